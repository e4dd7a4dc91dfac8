import type * as directory from "@mcptt/proto/directory";
import type { Group, User } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";

// Stored states, turned back into the entries of a fleet file.

export type UserEntry = directory.UserProfile & { name: string; hasPassword: boolean };
export type MemberEntry = Omit<directory.Member, "alsoAllowed">;
export type AliasEntry = directory.Alias;

type Timer = "hangTime" | "maxTalkTime" | "maxDuration" | "requiredTimeout" | "emergencyTimeLimit";
type Respelt = `${Timer}Ms` | "inviteMembers" | "abandonWithoutRequired" | "members";
export interface GroupEntry extends Omit<directory.Group, Respelt>, Record<Timer, number> {
  name: string;
  kind: "prearranged" | "chat";
  withoutRequired: "proceed" | "abandon";
  members: MemberEntry[];
}

export function userEntry({ name, profile }: User, hasPassword: boolean): UserEntry {
  const { id, publicId, ...rest } = required(profile);
  return { id, name, publicId, hasPassword, ...rest };
}

export function groupEntry({ name, document }: Group): GroupEntry {
  const {
    id,
    inviteMembers,
    abandonWithoutRequired,
    hangTimeMs,
    maxTalkTimeMs,
    maxDurationMs,
    requiredTimeoutMs,
    emergencyTimeLimitMs,
    members,
    ...same
  } = required(document);
  return {
    id,
    name,
    kind: inviteMembers ? "prearranged" : "chat",
    hangTime: hangTimeMs / 1000,
    maxTalkTime: maxTalkTimeMs / 1000,
    maxDuration: maxDurationMs / 1000,
    requiredTimeout: requiredTimeoutMs / 1000,
    emergencyTimeLimit: emergencyTimeLimitMs / 1000,
    withoutRequired: abandonWithoutRequired ? "abandon" : "proceed",
    ...same,
    members,
  };
}
