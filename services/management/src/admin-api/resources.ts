import type { Alias } from "@mcptt/proto/directory";
import type { Group, User } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import type { z } from "zod";
import { putAlias, putGroup, putUsers } from "../fleet/amend.ts";
import { userEntries } from "../fleet/export.ts";
import type { Writing } from "../fleet/reconcile.ts";
import { aliases, groups, type Subject, users, withMembers } from "../fleet/subjects.ts";
import { type AliasEntry, type GroupEntry, groupEntry, type UserEntry, userEntry } from "../fleet-file/entries.ts";
import type { FleetUser } from "../fleet-file/fleet.ts";
import type { Sql } from "../sql.ts";
import type { EntryBody } from "./entry-body.ts";
import { aliasSchema, groupSchema, userSchema, writtenAlias, writtenGroup, writtenUser } from "./entry-schemas.ts";

/** What differs between the routes of users, groups and aliases. */
export interface Resource<State, Given extends State, Entry> {
  /** As in the names of its operations. */
  name: string;
  subject: Subject<State>;
  schema: z.ZodType<Entry>;
  written: z.ZodType;
  entriesOf(sql: Sql, states: State[]): Entry[] | Promise<Entry[]>;
  /** Keys that the body leaves out are those of `base`, or else have their defaults. */
  read(body: EntryBody, base?: State): Given;
  put(writing: Writing, given: Given, before: State | undefined): Promise<unknown>;
}

export const userResource: Resource<User, FleetUser, UserEntry> = {
  name: "User",
  subject: users,
  schema: userSchema,
  written: writtenUser,
  entriesOf: userEntries,
  read(body, base) {
    // RFC 7396: null removes.
    if (body.keys.password === null) Object.assign(body.keys, { password: undefined, hasPassword: "false" });
    return body.read("user", base && userEntry(base, true));
  },
  put: (writing, user) => putUsers(writing, [user]),
};

export const groupResource: Resource<Group, Group, GroupEntry> = {
  name: "Group",
  subject: groups,
  schema: groupSchema,
  written: writtenGroup,
  entriesOf: (_, states) => states.map(groupEntry),
  read(body, base) {
    if (body.keys.members === null) body.keys.members = [];
    const group = body.read("group", base ? groupEntry(withMembers(base, [])) : { members: [] });
    // Members that stay are not read again: there may be very many.
    return base && !body.keys.members ? withMembers(group, required(base.document).members) : group;
  },
  put: putGroup,
};

export const aliasResource: Resource<Alias, Alias, AliasEntry> = {
  name: "Alias",
  subject: aliases,
  schema: aliasSchema,
  written: writtenAlias,
  entriesOf: (_, states) => states,
  read: (body, base) => body.read("alias", base),
  put: putAlias,
};
