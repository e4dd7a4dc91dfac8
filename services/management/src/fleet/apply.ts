import type { Fleet } from "../fleet-file/fleet.ts";
import { type Difference, reconcile, reconcileUsers, type Wanted, type Writing } from "./reconcile.ts";
import { Rejected } from "./rejected.ts";
import { lastPosition, storedIds } from "./store.ts";
import { aliases, groups, type Kind, type Subject, users } from "./subjects.ts";

export interface Applied extends Record<Kind, Difference> {
  position: number;
  /** Users with `hasPassword` for whom none is stored, as when an export is applied to another cluster. */
  withoutPassword?: string[];
}

/** Makes the stored fleet equal to `fleet`. */
export async function applyFleet(writing: Writing, fleet: Fleet): Promise<Applied> {
  const only = async <State, Given extends State>(subject: Subject<State>, listed: Given[]): Promise<Wanted<Given>> => {
    const wanted: Wanted<Given> = new Map(listed.map((state) => [subject.idOf(state), state]));
    for (const id of await storedIds(writing.sql, subject)) if (!wanted.has(id)) wanted.set(id, undefined);
    return wanted;
  };
  const { difference, withoutPassword, objections } = await reconcileUsers(writing, await only(users, fleet.users));
  if (objections.length > 0) throw new Rejected("invalid", objections);
  return {
    users: difference,
    groups: await reconcile(writing, groups, await only(groups, fleet.groups)),
    aliases: await reconcile(writing, aliases, await only(aliases, fleet.aliases)),
    position: await lastPosition(writing.sql),
    ...(withoutPassword.length > 0 && { withoutPassword }),
  };
}
