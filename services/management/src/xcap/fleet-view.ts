import type { Group } from "@mcptt/proto/directory";
import type { User } from "@mcptt/proto/fleet";
import { batched, required } from "@mcptt/runtime";
import { LRUCache } from "lru-cache";
import { lastPosition, load, type Membership, membershipsOf } from "../fleet/store.ts";
import { groups, users } from "../fleet/subjects.ts";
import type { Sql } from "../sql.ts";

/** A group counts as its members and itself. */
const MAX_CACHED_MEMBERS = 200_000;

export interface ViewedGroup {
  name: string;
  document: Group;
  members: ReadonlySet<string>;
}

/** The fleet as of one moment or later. It gives the same object for a group each time, as long as there is room. */
export interface FleetView {
  user(id: string): Promise<User | undefined>;
  group(id: string): Promise<ViewedGroup | undefined>;
  memberships(user: string): Promise<Membership[]>;
}

/** All of a group's members ask for it together, so it is read once for each state of the fleet. */
export function fleetViews(sql: Sql): () => Promise<FleetView> {
  const user = batched(async (ids: string[]) => {
    const found = new Map((await load(sql, users, ids)).map((one) => [users.idOf(one), one]));
    return ids.map((id) => found.get(id));
  });
  const memberships = batched((ids: string[]) => membershipsOf(sql, ids));

  function newView(): FleetView {
    const cache = new LRUCache<string, ViewedGroup>({
      maxSize: MAX_CACHED_MEMBERS,
      sizeCalculation: ({ members }) => members.size + 1,
    });
    const fetch = batched(async (ids: string[]) => {
      const found = new Map(ids.map((id) => [id, cache.get(id)]));
      const missing = [...found.keys()].filter((id) => !found.get(id));
      for (const stored of await load(sql, groups, missing)) {
        const document = required(stored.document);
        const viewed = { name: stored.name, document, members: new Set(document.members.map(({ id }) => id)) };
        found.set(document.id, viewed);
        cache.set(document.id, viewed);
      }
      return ids.map((id) => found.get(id));
    });
    return { user, memberships, group: async (id) => cache.get(id) ?? fetch(id) };
  }

  let latest = { position: -1, view: newView() };
  const current = batched(async (askers: undefined[]) => {
    const position = await lastPosition(sql);
    if (position !== latest.position) latest = { position, view: newView() };
    return askers.map(() => latest.view);
  });
  return () => current(undefined);
}
