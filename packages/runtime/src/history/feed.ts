import { type Cursor, type PublishedEvent, type PublishedRefusal, ReadResponse } from "@mcptt/proto/history";
import { type Database, lockKey } from "../database/database.ts";
import { required } from "../required.ts";
import type { DomainEvent, StreamType } from "../streams/aggregate.ts";
import { PostgresStore } from "../streams/postgres-store.ts";
import { replay } from "../streams/replay.ts";

/** A page ends with the commit that holds this row. */
const PAGE_ROWS = 2000;
const RESTATED_AT_ONCE = 200;
const DAY = 86_400_000;
export const NO_TIMEOUT = { query_timeout: DAY };

/** What a service tells management of one kind of stream. */
export interface Publication<State = unknown, Event extends DomainEvent = DomainEvent> {
  type: StreamType<State, Event>;
  events: Event["$case"][];
  /** Events that would lead to what matters in `state`, for a stream whose first ones retention has deleted. */
  restate(state: State): Event[];
}

const BEGINNING: Cursor = { next: Number.MIN_SAFE_INTEGER, open: [], restateAfter: "" };

const SURVEY = `
SELECT pg_current_snapshot()::text AS snapshot,
  greatest((SELECT max(xid) FROM events), (SELECT max(xid) FROM refusals)) AS newest,
  least((SELECT xid FROM events WHERE xid >= $1 ORDER BY xid OFFSET $2 LIMIT 1),
        (SELECT xid FROM refusals WHERE xid >= $1 ORDER BY xid OFFSET $2 LIMIT 1)) AS last`;

const IN_PAGE = "(xid = ANY ($1) OR xid >= $2 AND xid < $3) AND xid <> ALL ($4)";
const AT = "floor(date_part('epoch', at) * 1000) AS at";
// A stream's commit begins after its last one has ended, so its transactions rise with its versions.
const EVENTS = `
SELECT stream, ${AT}, data, false AS restated FROM events
WHERE ${IN_PAGE} AND type = ANY ($5) AND split_part(stream, '/', 1) = ANY ($6) ORDER BY xid, version`;
const REFUSALS = `
SELECT stream, ${AT}, call_id AS "callId", method, status, warning, step FROM refusals WHERE ${IN_PAGE} ORDER BY xid`;

const OLDEST_EVENTS = `
SELECT stream, snapshot <> '' AND version IS DISTINCT FROM 1 AS shortened, ${AT} FROM streams s
LEFT JOIN LATERAL (SELECT version, at FROM events WHERE stream = s.stream ORDER BY version LIMIT 1) e ON true
WHERE stream > $1 ORDER BY stream LIMIT $2`;

/**
 * Reads what has been committed, by transaction. Transactions do not commit in the order of their numbers, so a cursor
 * keeps those that were open when it passed them: none is skipped, and a long one holds nothing up.
 */
export class Feed {
  constructor(
    private readonly database: Database,
    private readonly publications: Publication[],
    private readonly retentionDays: number,
    private readonly pageRows: number = PAGE_ROWS,
  ) {}

  async read(cursor: Cursor = BEGINNING): Promise<ReadResponse> {
    const page = await this.readPage(cursor);
    if (page.more || page.lost || cursor.restateAfter === undefined) return page;
    const { events, restateAfter } = await this.restate(cursor.restateAfter);
    return {
      ...page,
      events: [...page.events, ...events],
      cursor: { ...(page.cursor ?? cursor), restateAfter },
      more: restateAfter !== undefined,
    };
  }

  private async readPage(cursor: Cursor): Promise<ReadResponse> {
    const { pool } = this.database;
    const { rows } = await pool.query<{ snapshot: string; newest: string | null; last: string | null }>(SURVEY, [
      cursor.next,
      this.pageRows - 1,
    ]);
    const { snapshot, newest, last } = required(rows[0]);
    const [, xmax, running = ""] = snapshot.split(":");
    if (cursor.next > Number(xmax)) return ReadResponse.create({ lost: true });
    const stillOpen = running.split(",").filter(Boolean).map(Number);
    const ended = cursor.open.filter((xid) => !stillOpen.includes(xid));
    const next = Math.max(cursor.next, Number(last ?? newest ?? Number.NEGATIVE_INFINITY) + 1);
    if (next === cursor.next && ended.length === 0) return ReadResponse.create();

    const open = stillOpen.filter((xid) => (xid >= cursor.next && xid < next) || cursor.open.includes(xid));
    const page = [ended, cursor.next, next, open];
    const types = this.publications.flatMap(({ events }) => events);
    const kinds = this.publications.map(({ type }) => type.kind);
    const events = await pool.query<PublishedEvent>(EVENTS, [...page, types, kinds]);
    const refusals = await pool.query<PublishedRefusal>(REFUSALS, page);
    return {
      cursor: { ...cursor, next, open },
      events: events.rows,
      refusals: refusals.rows.map((row) => ({ ...row, warning: row.warning ?? undefined })),
      more: last !== null,
      lost: false,
    };
  }

  private async restate(after: string): Promise<{ events: PublishedEvent[]; restateAfter: string | undefined }> {
    const { rows } = await this.database.pool.query<{ stream: string; shortened: boolean; at: number | null }>(
      OLDEST_EVENTS,
      [after, RESTATED_AT_ONCE],
    );
    const wanted = rows.flatMap(({ stream, shortened, at }) => {
      const publication = this.publications.find(({ type }) => stream.startsWith(`${type.kind}/`));
      if (!shortened || !publication) return [];
      return { stream, after: 0, at: at ?? Date.now() - this.retentionDays * DAY, ...publication };
    });
    const stored = await new PostgresStore(this.database).load(wanted);
    const events = wanted.flatMap(({ stream, at, type, restate }, index) => {
      const { state } = replay(type, { state: type.initial, version: 0 }, required(stored[index]));
      return restate(state).map((event) => ({
        stream,
        at,
        data: type.codec.encode({ event }).finish(),
        restated: true,
      }));
    });
    return { events, restateAfter: rows[RESTATED_AT_ONCE - 1]?.stream };
  }
}

const FROM_THE_FUTURE = `
SELECT newest FROM greatest((SELECT max(xid) FROM events), (SELECT max(xid) FROM refusals)) newest
WHERE newest >= pg_snapshot_xmax(pg_current_snapshot())::text::bigint`;

/** Rows restored from a dump carry another server's transaction numbers. Moves them, in order, below any of ours. */
export async function renumberRestoredRows(database: Database): Promise<void> {
  if ((await database.pool.query(FROM_THE_FUTURE)).rowCount === 0) return;
  const shift = (table: string): string => `UPDATE ${table} SET xid = xid - newest - 1 FROM future`;
  // The statements of one query are one transaction.
  const text = `SELECT pg_advisory_xact_lock(${lockKey(`renumber ${database.schema}`)});
    WITH future AS (${FROM_THE_FUTURE}), shifted AS (${shift("events")}) ${shift("refusals")}`;
  await database.pool.query({ text, ...NO_TIMEOUT });
}
