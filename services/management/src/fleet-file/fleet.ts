import type { Alias } from "@mcptt/proto/directory";
import type { Group, User } from "@mcptt/proto/fleet";
import type { Partner } from "@mcptt/runtime";
import { parseUri } from "@mcptt/sip";

export const IDENTITY_NAMES = [
  "participating",
  "pre-established",
  "terminating",
  "controlling",
  "private-call",
  "first-to-answer",
  "ambient-listening",
] as const;

export type IdentityName = (typeof IDENTITY_NAMES)[number];

export interface FleetUser extends User {
  password: string | undefined;
  /** Without `password`: whether the stored one stays. */
  hasPassword: boolean | undefined;
}

/** What a valid fleet file says, with defaults filled in and identities in canonical form. */
export interface Fleet {
  domain: string;
  /** Only those that the file sets. */
  identities: Partial<Record<IdentityName, string>>;
  users: FleetUser[];
  groups: Group[];
  aliases: Alias[];
  partners: Partner[];
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text).replaceAll("\0", "%00");
  } catch {
    return text;
  }
}

/** The names that a user may sign in with: the public identity's user part, with and without its host. */
export function usernamesOf(publicId: string, domain: string): string[] {
  const { user, host } = parseUri(publicId);
  return [...new Set([unescaped(user), user])].flatMap((name) => [name, `${name}@${host || domain}`]);
}
