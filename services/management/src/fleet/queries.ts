import { FleetEvent } from "@mcptt/proto/fleet";
import { required } from "@mcptt/runtime";
import type { Sql } from "../sql.ts";
import { searchable } from "./store.ts";
import type { Change, Kind, Subject } from "./subjects.ts";

/** A page ends early once it holds this much, as stored: a group may have any number of members. */
const PAGE_BYTES = 1024 * 1024;

/** The column `body`, or null in the rows that do not fit the page. */
const fittingBody = (order: string): string =>
  `CASE WHEN sum(length(body)) OVER (ORDER BY ${order}) - length(body) < ${PAGE_BYTES} THEN body END AS body`;

export interface Slice<Item> {
  items: Item[];
  more: boolean;
}

function sliceOf<Row extends { body: Buffer | null }, Item>(
  rows: Row[],
  limit: number,
  itemOf: (body: Buffer, row: Row) => Item,
): Slice<Item> {
  const items = rows.slice(0, limit).flatMap((row) => (row.body ? [itemOf(row.body, row)] : []));
  return { items, more: items.length < rows.length };
}

export interface Versioned<State> {
  state: State;
  version: number;
}

export async function find<State>(
  sql: Sql,
  { kind, codec }: Subject<State>,
  id: string,
): Promise<Versioned<State> | undefined> {
  const [row] = await sql<{ body: Buffer; version: string }>(
    "SELECT body, version FROM documents WHERE kind = $1 AND id = $2",
    kind,
    id,
  );
  return row && { state: codec.decode(row.body), version: Number(row.version) };
}

export async function versionOf<State>(sql: Sql, { kind }: Subject<State>, id: string): Promise<number> {
  const [row] = await sql<{ version: string }>("SELECT version FROM documents WHERE kind = $1 AND id = $2", kind, id);
  return Number(required(row).version);
}

/** In the order of their ids. */
export async function list<State>(
  sql: Sql,
  { kind, codec }: Subject<State>,
  { limit, cursor = "", q = "" }: { limit: number; cursor?: string | undefined; q?: string | undefined },
): Promise<Slice<State>> {
  const rows = await sql<{ body: Buffer | null }>(
    `SELECT ${fittingBody("id")} FROM (
       SELECT id, body FROM documents WHERE kind = $1 AND id > $2 AND ($3 = '' OR strpos(search, $3) > 0)
       ORDER BY id LIMIT $4
     ) page ORDER BY id`,
    kind,
    cursor,
    searchable(q),
    limit + 1,
  );
  return sliceOf(rows, limit, (body) => codec.decode(body));
}

/**
 * The ids of the other entries that may mention `id`. Protobuf stores text as it is, so Postgres can look for it, and
 * loading a fleet need not keep an index of every mention.
 */
export async function mentioning<State>(sql: Sql, { kind }: Subject<State>, id: string): Promise<string[]> {
  const rows = await sql<{ id: string }>(
    "SELECT id FROM documents WHERE kind = $1 AND id <> $2 AND position($3::bytea IN body) > 0 ORDER BY id",
    kind,
    id,
    Buffer.from(id),
  );
  return rows.map((row) => row.id);
}

export interface Recorded {
  position: number;
  at: Date;
  author: string;
  kind: Kind;
  id: string;
  change: Change;
}

export interface EventFilter {
  limit: number;
  cursor?: number | undefined;
  id?: string | undefined;
  author?: string | undefined;
}

/** Newest first. */
export async function listEvents(sql: Sql, { limit, cursor, id, author }: EventFilter): Promise<Slice<Recorded>> {
  const rows = await sql<Omit<Recorded, "position" | "change"> & { position: string; body: Buffer | null }>(
    `SELECT position, recorded_at AS at, author, kind, id, ${fittingBody("position DESC")} FROM (
       SELECT * FROM events
       WHERE position < $1 AND ($2::text IS NULL OR id = $2) AND ($3::text IS NULL OR author = $3)
       ORDER BY position DESC LIMIT $4
     ) page ORDER BY position DESC`,
    cursor ?? Number.MAX_SAFE_INTEGER,
    id,
    author,
    limit + 1,
  );
  return sliceOf(rows, limit, (body, { position, at, author, kind, id }) => ({
    position: Number(position),
    at,
    author,
    kind,
    id,
    change: required(FleetEvent.decode(body).kind),
  }));
}
