import { required } from "@mcptt/runtime";
import {
  type AliasEntry,
  type GroupEntry,
  groupEntry,
  type MemberEntry,
  type UserEntry,
  userEntry,
} from "./entries.ts";
import { entrySchemas } from "./schema.ts";
import { joiningScope } from "./scope.ts";

// Entries as a person would write them: without the keys that have their default.

export type Brief<Entry> = Partial<Entry> & { id: string };
export type BriefMember = string | Brief<MemberEntry>;
export type BriefGroup = Brief<Omit<GroupEntry, "members">> & { members: BriefMember[] };

function findDefaults(): { user: UserEntry; group: GroupEntry; member: MemberEntry; alias: AliasEntry } {
  const schemas = entrySchemas(joiningScope({ domain: "invalid", reserved: [] }));
  const group = groupEntry(schemas.group.parse({ id: "sip:g@invalid", kind: "chat", members: ["sip:u@invalid"] }));
  return {
    user: userEntry(schemas.user.parse({ id: "sip:u@invalid" }), false),
    group,
    member: required(group.members[0]),
    alias: schemas.alias.parse({ id: "sip:a@invalid" }),
  };
}

let found: ReturnType<typeof findDefaults> | undefined;
const defaults = (): ReturnType<typeof findDefaults> => (found ??= findDefaults());

function brief<Entry extends { id: string }>(entry: Entry, usual: Partial<Entry>): Brief<Entry> {
  const kept: Partial<Entry> = {};
  for (const key in entry) {
    const value = entry[key];
    if (Array.isArray(value) ? value.length > 0 : value !== usual[key]) kept[key] = value;
  }
  return { id: entry.id, ...kept };
}

export const briefUser = (user: UserEntry): Brief<UserEntry> => brief(user, { ...defaults().user, publicId: user.id });

export const briefAlias = (alias: AliasEntry): Brief<AliasEntry> => brief(alias, defaults().alias);

export function briefMember(member: MemberEntry): BriefMember {
  const entry = brief(member, defaults().member);
  return Object.keys(entry).length > 1 ? entry : member.id;
}

export const briefGroup = ({ members, ...settings }: GroupEntry): BriefGroup => ({
  ...brief<Omit<GroupEntry, "members">>(settings, { ...defaults().group, kind: undefined }),
  members: members.map(briefMember),
});
