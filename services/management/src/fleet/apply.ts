import type { Fleet } from "../fleet-file/fleet.ts";
import { replaceCredentials } from "../sign-in/credentials.ts";
import type { Sql } from "../sql.ts";
import { lastPosition, load, record, storedIds, type Update } from "./store.ts";
import { aliases, type Change, groups, type Kind, type Subject, users } from "./subjects.ts";

/** Rows that are handled between two queries: few enough that sign-ins go on during a large load. */
const BATCH_WEIGHT = 4000;

export interface Difference {
  added: string[];
  changed: string[];
  removed: string[];
}

export type Applied = Record<Kind, Difference> & { position: number };

function* batches(ids: string[], weightOf: (id: string) => number): Generator<string[]> {
  let [start, weight] = [0, 0];
  for (const [index, id] of ids.entries()) {
    weight += weightOf(id);
    if (weight < BATCH_WEIGHT && index < ids.length - 1) continue;
    yield ids.slice(start, index + 1);
    [start, weight] = [index + 1, 0];
  }
}

interface Reconciliation<State, Wanted extends State> {
  subject: Subject<State>;
  listed: Wanted[];
  weightOf?(wanted: Wanted): number;
  /** Stores what is kept outside the events, and returns the changes that say so. */
  alongside?(batch: Map<string, Wanted | undefined>): Promise<Map<string, Change>>;
}

async function reconcile<State, Wanted extends State>(
  sql: Sql,
  author: string,
  { subject, listed, weightOf, alongside }: Reconciliation<State, Wanted>,
): Promise<Difference> {
  const wanted = new Map(listed.map((state) => [subject.idOf(state), state]));
  const existing = new Set(await storedIds(sql, subject));
  const weigh = (id: string): number => {
    const state = wanted.get(id);
    return 1 + ((state && weightOf?.(state)) ?? 0);
  };
  const difference: Difference = { added: [], changed: [], removed: [] };
  for (const ids of batches([...new Set([...wanted.keys(), ...existing])], weigh)) {
    const known = ids.filter((id) => existing.has(id));
    const stored = new Map((await load(sql, subject, known)).map((state) => [subject.idOf(state), state]));
    const others = await alongside?.(new Map(ids.map((id) => [id, wanted.get(id)])));
    const updates: Update<State>[] = [];
    for (const id of ids) {
      const before = stored.get(id);
      const changes = subject.decide(before, wanted.get(id));
      const other = others?.get(id);
      if (other && wanted.has(id)) changes.push(other);
      if (changes.length === 0) continue;
      updates.push({ id, before, changes });
      difference[!before ? "added" : wanted.has(id) ? "changed" : "removed"].push(id);
    }
    await record(sql, subject, updates, author);
  }
  return difference;
}

/** Makes the stored fleet equal to `fleet`. Call it within `writeFleet`. */
export async function applyFleet(sql: Sql, fleet: Fleet, author: string): Promise<Applied> {
  return {
    users: await reconcile(sql, author, {
      subject: users,
      listed: fleet.users,
      alongside: (batch) => replaceCredentials(sql, batch, fleet.domain),
    }),
    groups: await reconcile(sql, author, {
      subject: groups,
      listed: fleet.groups,
      weightOf: ({ document }) => document?.members.length ?? 0,
    }),
    aliases: await reconcile(sql, author, { subject: aliases, listed: fleet.aliases }),
    position: await lastPosition(sql),
  };
}
