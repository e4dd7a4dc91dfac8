import { SipError } from "@mcptt/sip";

export const MAX_CLIENTS_PER_USER = 32;
/** Groups that a user has given up, and whose owners have yet to answer. */
export const MAX_GROUPS_BEING_LEFT = 256;

const MAX_LENGTHS = { "client ID": 256, "group ID": 256, "p-id": 512 } as const;

/** For text from a body that is going to be stored. */
export function bounded(what: keyof typeof MAX_LENGTHS, text: string): string {
  if (text.length > MAX_LENGTHS[what]) throw new SipError(400, `A ${what} is over ${MAX_LENGTHS[what]} characters`);
  return text;
}
