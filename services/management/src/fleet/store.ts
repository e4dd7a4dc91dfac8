import { setTimeout as sleep } from "node:timers/promises";
import { FleetEvent } from "@mcptt/proto/fleet";
import { type Database, lockKey } from "@mcptt/runtime";
import { asUnavailable, type Sql, sqlOn, storable } from "../sql.ts";
import type { Change, Kind, Subject } from "./subjects.ts";

const WRITE_LOCK = lockKey("management fleet");
const LOCK_RETRY_MS = 50;

/** What one user, group or alias goes through in a transaction. */
export interface Update<State> {
  id: string;
  before: State | undefined;
  changes: Change[];
}

/** Runs `work` in a transaction that is the fleet's only writer. If it throws, close the connection to roll back. */
export async function asOnlyWriter<Result>(
  sql: Sql,
  work: (sql: Sql) => Promise<Result>,
  { dryRun = false } = {},
): Promise<Result> {
  // A frozen writer must not hold the lock for ever.
  await sql("BEGIN; SET LOCAL idle_in_transaction_session_timeout = '30s'");
  // Waiting inside Postgres would run into the query time-out behind a long write.
  while (!(await sql("SELECT pg_try_advisory_xact_lock($1) AS held", WRITE_LOCK))[0]?.held) {
    await sleep(LOCK_RETRY_MS);
  }
  const result = await work(sql);
  await sql(dryRun ? "ROLLBACK" : "COMMIT");
  return result;
}

/** The same on a connection of its own. */
export async function writeFleet<Result>(database: Database, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  const connection = await database.connect().catch(asUnavailable);
  return asOnlyWriter(sqlOn(connection), work).finally(() => connection.end());
}

export async function lastPosition(sql: Sql): Promise<number> {
  const [row] = await sql<{ position: string }>("SELECT position FROM last_event");
  return Number(row?.position);
}

export async function storedIds<State>(sql: Sql, { kind }: Subject<State>): Promise<string[]> {
  return (await sql<{ id: string }>("SELECT id FROM documents WHERE kind = $1", kind)).map(({ id }) => id);
}

export async function load<State>(
  sql: Sql,
  { kind, codec }: Subject<State>,
  ids: string[],
  publicIds: string[] = [],
): Promise<State[]> {
  if (ids.length + publicIds.length === 0) return [];
  const rows = await sql<{ body: Buffer }>(
    "SELECT body FROM documents WHERE kind = $1 AND (id = ANY($2) OR public_id = ANY($3))",
    kind,
    storable(ids),
    storable(publicIds),
  );
  return rows.map(({ body }) => codec.decode(body));
}

/** Folded here, because what Postgres folds depends on its locale. */
export const searchable = (text: string): string => text.normalize("NFKC").toLowerCase();

export interface Membership {
  kind: Kind;
  id: string;
}

/** For each user, the groups and aliases that list it, in order of their IDs. */
export async function membershipsOf(sql: Sql, users: string[]): Promise<Membership[][]> {
  const rows = await sql<{ found: Membership[] }>(
    `SELECT ARRAY(SELECT json_build_object('kind', kind, 'id', id) FROM documents
                  WHERE members @> ARRAY[u.member] AND members IS NOT NULL ORDER BY id COLLATE "C") AS found
     FROM unnest($1::text[]) WITH ORDINALITY AS u (member, place) ORDER BY place`,
    users,
  );
  return rows.map(({ found }) => found);
}

/** Appends the events and brings the projection up to date with them. */
export async function record<State>(
  sql: Sql,
  subject: Subject<State>,
  updates: Update<State>[],
  author: string,
): Promise<void> {
  if (updates.length === 0) return;
  const publicIdOf = (state: State | undefined): string | undefined => state && subject.publicIdOf?.(state);
  const results = updates.map((update) => ({ ...update, after: subject.evolve(update.before, update.changes) }));
  const events = results.flatMap((result) => result.changes.map((kind) => ({ ...result, kind })));
  await sql(
    `WITH added AS (
       INSERT INTO events (kind, author, id, public_ids, body)
       SELECT $1, $2, id, array_remove(ARRAY[before, nullif(after, before)], NULL), body
       FROM unnest($3::text[], $4::text[], $5::text[], $6::bytea[]) WITH ORDINALITY AS e (id, before, after, body, n)
       ORDER BY n RETURNING position
     )
     UPDATE last_event SET position = (SELECT max(position) FROM added)`,
    subject.kind,
    author,
    events.map(({ id }) => id),
    events.map(({ before }) => publicIdOf(before)),
    events.map(({ after }) => publicIdOf(after)),
    events.map(({ kind }) => FleetEvent.encode({ kind }).finish()),
  );
  const gone = results.flatMap(({ id, after }) => (after ? [] : [id]));
  if (gone.length > 0) await sql("DELETE FROM documents WHERE kind = $1 AND id = ANY($2)", subject.kind, gone);
  const kept = results.flatMap(({ after }) => (after ? [after] : []));
  await sql(
    `INSERT INTO documents (kind, version, id, public_id, search, body, members)
     SELECT $1, (SELECT position FROM last_event), id, public_id, search, body, string_to_array(members, ' ')
     FROM unnest($2::text[], $3::text[], $4::text[], $5::bytea[], $6::text[]) AS d (id, public_id, search, body, members)
     ON CONFLICT (id, kind) DO UPDATE SET version = excluded.version, public_id = excluded.public_id,
       search = excluded.search, body = excluded.body, members = excluded.members`,
    subject.kind,
    kept.map(subject.idOf),
    kept.map(publicIdOf),
    kept.map((state) => searchable([subject.idOf(state), publicIdOf(state), subject.nameOf?.(state)].join("\n"))),
    kept.map((state) => subject.codec.encode(state).finish()),
    // No URI has a space.
    kept.map((state) => subject.membersOf?.(state).join(" ")),
  );
}
