import type { Alias } from "@mcptt/proto/directory";
import type { Group } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import type { FleetUser } from "../fleet-file/fleet.ts";
import { checkIntegrity, referencesIn } from "./integrity.ts";
import { type Difference, reconcile, reconcileUsers, type Writing } from "./reconcile.ts";
import { regroup } from "./regroup.ts";
import { record } from "./store.ts";
import { aliases, groups, membersOf, users } from "./subjects.ts";

// Adding or replacing some entries, at a cost that does not grow with the rest of the fleet.

/** A stored password stays, unless the entry gives another or says `hasPassword: false`. */
export async function putUsers(writing: Writing, given: FleetUser[]): Promise<Difference> {
  const wanted = new Map(given.map((user) => [users.idOf(user), { ...user, hasPassword: user.hasPassword ?? true }]));
  const { difference, objections } = await reconcileUsers(writing, wanted);
  const references = given.flatMap(({ profile }) => {
    const { id, privateCallList, implicitAffiliations } = required(profile);
    return [
      ...referencesIn(id, "privateCallList", privateCallList, "users", "aliases"),
      ...referencesIn(id, "implicitAffiliations", implicitAffiliations, "groups"),
    ];
  });
  await checkIntegrity(writing, "users", [...difference.added, ...difference.changed], references, objections);
  return difference;
}

/** `before` is the stored group. Members that `given` shares with it are neither compared nor checked again. */
export async function putGroup(writing: Writing, given: Group, before: Group | undefined): Promise<void> {
  const group = await regroup(writing, given, before);
  const { id, members, constituents, regroupedInto } = required(group.document);
  const changes = groups.decide(before, group);
  if (changes.length === 0) return;
  await record(writing.sql, groups, [{ id, before, changes }], writing.author);
  const known = membersOf(before);
  const newcomers = members.map((member) => member.id).filter((member) => !known.has(member));
  await checkIntegrity(
    writing,
    "groups",
    [id],
    [
      ...referencesIn(id, "members", newcomers, "users"),
      ...referencesIn(id, "constituents", constituents, "groups"),
      ...referencesIn(id, "regroupedInto", regroupedInto ? [regroupedInto] : [], "groups"),
    ],
  );
}

export async function putAlias(writing: Writing, alias: Alias): Promise<void> {
  await reconcile(writing, aliases, new Map([[alias.id, alias]]));
  await checkIntegrity(writing, "aliases", [alias.id], referencesIn(alias.id, "users", alias.users, "users"));
}
