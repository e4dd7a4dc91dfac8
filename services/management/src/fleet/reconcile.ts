import type { CommonSettings } from "@mcptt/runtime";
import type { FleetUser } from "../fleet-file/fleet.ts";
import { replaceCredentials } from "../sign-in/credentials.ts";
import type { Sql } from "../sql.ts";
import { type Detail, detailsOf } from "./details.ts";
import type { Objection } from "./rejected.ts";
import { load, record, type Update } from "./store.ts";
import { type Change, type Subject, users } from "./subjects.ts";

/** Rows that are handled between two queries: few enough that sign-ins go on during a large load. */
const BATCH_WEIGHT = 4000;

/** One transaction of `writeFleet`. */
export interface Writing {
  sql: Sql;
  settings: CommonSettings;
  author: string;
  /** Told how many more of the wanted entries have been dealt with. */
  advance?(entries: number): void;
  /** Collects how each changed entry changes. */
  details?: Detail[];
}

export interface Difference {
  added: string[];
  changed: string[];
  removed: string[];
}

/** By id. `undefined` removes an entry. */
export type Wanted<State> = Map<string, State | undefined>;

export function* batches<Item>(items: Item[], weightOf: (item: Item) => number = () => 1): Generator<Item[]> {
  let [start, weight] = [0, 0];
  for (const [index, item] of items.entries()) {
    weight += weightOf(item);
    if (weight < BATCH_WEIGHT && index < items.length - 1) continue;
    yield items.slice(start, index + 1);
    [start, weight] = [index + 1, 0];
  }
}

/** Records what turns the stored entries into the wanted ones. `alongside` stores what is kept outside the events. */
export async function reconcile<State, Given extends State>(
  { sql, author, advance, details }: Writing,
  subject: Subject<State>,
  wanted: Wanted<Given>,
  alongside?: (batch: Wanted<Given>) => Promise<Map<string, Change>>,
): Promise<Difference> {
  const difference: Difference = { added: [], changed: [], removed: [] };
  for (const batch of batches([...wanted], ([, state]) => 1 + ((state && subject.weightOf?.(state)) ?? 0))) {
    const ids = batch.map(([id]) => id);
    const stored = new Map((await load(sql, subject, ids)).map((state) => [subject.idOf(state), state]));
    const others = await alongside?.(new Map(batch));
    const updates: Update<State>[] = [];
    for (const [id, state] of batch) {
      const before = stored.get(id);
      const changes = subject.decide(before, state);
      const other = others?.get(id);
      if (other && state) changes.push(other);
      if (changes.length === 0) continue;
      updates.push({ id, before, changes });
      difference[!before ? "added" : state ? "changed" : "removed"].push(id);
      if (before && details) for (const detail of detailsOf(id, before, changes)) details.push(detail);
    }
    await record(sql, subject, updates, author);
    advance?.(batch.filter(([, state]) => state).length);
  }
  return difference;
}

export interface ReconciledUsers {
  difference: Difference;
  /** Those who were to keep a password, and have none. */
  withoutPassword: string[];
  objections: Objection[];
}

export async function reconcileUsers(writing: Writing, wanted: Wanted<FleetUser>): Promise<ReconciledUsers> {
  const withoutPassword: string[] = [];
  const objections: Objection[] = [];
  const reason = "password: give it again, because it is stored hashed with the old publicId and domain";
  const difference = await reconcile(writing, users, wanted, async (batch) => {
    const { changes, missing, unfit } = await replaceCredentials(writing.sql, batch, writing.settings.MCPTT_DOMAIN);
    withoutPassword.push(...missing);
    objections.push(...unfit.map((id) => ({ id, reason })));
    return changes;
  });
  return { difference, withoutPassword, objections };
}
