import { SipError } from "@mcptt/sip";

export const MAX_CLIENTS_PER_USER = 32;
export const MAX_ALIASES_PER_USER = 64;
/** Groups that a user has given up, and whose owners have yet to answer. */
export const MAX_GROUPS_BEING_LEFT = 256;
/** For the entries of all a user's clients. Even with every character escaped, a NOTIFY then fits the bus. */
export const MAX_LISTING_SIZE = 131_072;

export const sizeOfListing = (groups: string[]): number => groups.reduce((sum, { length }) => sum + length + 64, 0);

const MAX_LENGTHS = { "client ID": 256, "group ID": 256, "p-id": 512 } as const;

/** For text from a body that is going to be stored. */
export function bounded(what: keyof typeof MAX_LENGTHS, text: string): string {
  if (text.length > MAX_LENGTHS[what]) throw new SipError(400, `A ${what} is over ${MAX_LENGTHS[what]} characters`);
  return text;
}
