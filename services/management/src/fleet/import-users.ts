import { required } from "@mcptt/runtime";
import type { FleetUser } from "../fleet-file/fleet.ts";
import type { UserSheet } from "../fleet-file/users-csv.ts";
import { putUsers } from "./amend.ts";
import { batches, type Difference, type Writing } from "./reconcile.ts";
import { load } from "./store.ts";
import { users } from "./subjects.ts";

/** Adds the sheet's new users. Of a stored one, it changes only the keys that the sheet has a column for. */
export async function importUsers(writing: Writing, { columns, rows }: UserSheet): Promise<Difference> {
  const given = new Set<string>(columns);
  const merged: FleetUser[] = [];
  for (const batch of batches(rows.map(({ user }) => user))) {
    const found = await load(writing.sql, users, batch.map(users.idOf));
    const stored = new Map(found.map((user) => [users.idOf(user), user]));
    for (const user of batch) {
      const old = stored.get(users.idOf(user));
      const kept = Object.entries(old?.profile ?? {}).filter(([key]) => !given.has(key));
      const name = old && !given.has("name") ? old.name : user.name;
      merged.push({ ...user, name, profile: { ...required(user.profile), ...Object.fromEntries(kept) } });
    }
  }
  return putUsers(writing, merged);
}
