import type pg from "pg";
import type { Database } from "../database/database.ts";
import { Placer } from "../database/placer.ts";
import type { JournalPlace, Lease, PartitionWrite, Store, StoredStream } from "./store.ts";

/**
 * One statement, so a frozen client can hold no lock. FOR SHARE makes a take-over wait for a commit that has passed
 * the fence.
 */
const COMMIT = `
WITH held AS (
  SELECT p.id, w.position, w.start, w.length, w.sent_length
  FROM unnest($2::int[], $3::bigint[], $4::bigint[], $5::int[], $6::int[], $15::int[])
    w (id, epoch, position, start, length, sent_length)
  JOIN partitions p USING (id, epoch) FOR SHARE OF p
), journal_written AS (
  INSERT INTO journal SELECT id, position, substr($1::bytea, start, length), substr($1::bytea, start + length, sent_length)
  FROM held
), events_written AS (
  INSERT INTO events (stream, version, type, data)
  SELECT stream, version, type, substr($1::bytea, start, length)
  FROM unnest($7::int[], $8::text[], $9::bigint[], $10::text[], $11::int[], $12::int[]) e (id, stream, version, type, start, length)
  WHERE id IN (SELECT id FROM held)
), streams_written AS (
  INSERT INTO streams AS old (stream, partition, snapshot, snapshot_version, wake_at, keys)
  SELECT stream, id, substr($1::bytea, start, length), coalesce(version, 0), wake_at, keys
  FROM json_to_recordset($13::json) s (id int, stream text, version bigint, start int, length int, wake_at bigint, keys text[])
  WHERE id IN (SELECT id FROM held)
  ON CONFLICT (stream) DO UPDATE SET wake_at = excluded.wake_at, keys = excluded.keys,
    snapshot = coalesce(excluded.snapshot, old.snapshot),
    snapshot_version = greatest(excluded.snapshot_version, old.snapshot_version)
), refusals_written AS (
  INSERT INTO refusals (stream, call_id, method, status, warning, step)
  SELECT stream, call_id, method, status, warning, step
  FROM json_to_recordset($14::json) r (id int, stream text, call_id text, method text, status int, warning int, step text)
  WHERE id IN (SELECT id FROM held)
)
SELECT id FROM held`;

const LOAD = `
SELECT s.wake_at, s.keys, s.snapshot_version, CASE WHEN s.snapshot_version > w.after THEN s.snapshot END AS snapshot,
  ARRAY(SELECT data FROM events e WHERE e.stream = w.stream AND e.version > greatest(w.after, s.snapshot_version)
        ORDER BY e.version) AS events,
  (SELECT streams FROM erased) AS erased
FROM unnest($1::text[], $2::bigint[]) WITH ORDINALITY w (stream, after, place)
LEFT JOIN LATERAL (SELECT * FROM streams WHERE stream = w.stream LIMIT 1) s ON true
ORDER BY w.place`;

const ENVELOPES = `
SELECT coalesce((SELECT envelopes FROM journal j WHERE j.partition = w.partition AND j.position = w.position), '') AS envelopes
FROM unnest($1::int[], $2::bigint[]) WITH ORDINALITY w (partition, position, place) ORDER BY w.place`;

const TRIM = `
WITH held AS (
  SELECT id, below FROM unnest($1::int[], $2::bigint[], $3::bigint[]) t (id, epoch, below)
  JOIN partitions p USING (id, epoch) FOR SHARE OF p
)
DELETE FROM journal USING held WHERE partition = id AND position < below`;

const ERASE = `
WITH held AS (SELECT FROM partitions WHERE id = $1 AND epoch = $2 FOR SHARE),
  events_gone AS (DELETE FROM events USING held WHERE stream = $3),
  stream_gone AS (DELETE FROM streams USING held WHERE stream = $3)
UPDATE erased SET streams = erased.streams + 1 FROM held RETURNING 1`;

const FIND = `
SELECT ARRAY(SELECT stream FROM streams WHERE keys @> ARRAY[w.key] AND keys IS NOT NULL) AS streams
FROM unnest($1::text[]) WITH ORDINALITY w (key, place) ORDER BY w.place`;

const EXPIRE_EVENTS = `
DELETE FROM events WHERE ctid = ANY (ARRAY(
  SELECT e.ctid FROM events e JOIN streams s USING (stream)
  WHERE e.at < $1 AND e.version <= s.snapshot_version LIMIT 10000))`;
const EXPIRE_STREAMS = `
DELETE FROM streams WHERE ctid = ANY (ARRAY(
  SELECT ctid FROM streams s WHERE snapshot = '' AND NOT EXISTS (SELECT FROM events WHERE stream = s.stream) LIMIT 10000))`;
const EXPIRE_REFUSALS =
  "DELETE FROM refusals WHERE ctid = ANY (ARRAY(SELECT ctid FROM refusals WHERE at < $1 LIMIT 10000))";

interface LoadRow {
  wake_at: string | null;
  keys: string[] | null;
  snapshot_version: string | null;
  snapshot: Buffer | null;
  events: Buffer[];
  erased: string;
}

/** Postgres text holds neither NUL nor half a surrogate pair, and one bad value would fail everybody's commit. */
const storable = (text: string): string => Buffer.from(text).toString().replaceAll("\0", "\ufffd");

/** An array parameter. The driver would quote and escape each number. */
const numbers = <Row>(rows: Row[], pick: (row: Row) => number): string => `{${rows.map(pick).join()}}`;

export class PostgresStore implements Store {
  constructor(private readonly database: Database) {}

  async load(wanted: { stream: string; after: number }[]): Promise<StoredStream[]> {
    const values = [wanted.map((w) => w.stream), numbers(wanted, (w) => w.after)];
    return (await this.query<LoadRow>("load", LOAD, values)).map((row) => ({
      snapshot: row.snapshot ? { version: Number(row.snapshot_version), data: row.snapshot } : undefined,
      events: row.events,
      wakeAt: row.wake_at === null ? undefined : Number(row.wake_at),
      keys: row.keys ?? [],
      erased: Number(row.erased),
    }));
  }

  async commit(writes: PartitionWrite[]): Promise<number[]> {
    const placer = new Placer();
    const { place } = placer;
    const journal = writes.map((write) => ({ ...place(write.journal), sentLength: place(write.envelopes).length }));
    const events = writes.flatMap(({ partition, events }) =>
      events.map(({ stream, version, type, data }) => ({ partition, stream, version, type, at: place(data) })),
    );
    const streams = writes.flatMap(({ partition, streams }) =>
      streams.map(({ stream, snapshot, wakeAt, keys }) => ({
        id: partition,
        stream,
        wake_at: wakeAt,
        keys: keys.length > 0 ? keys.map(storable) : undefined,
        ...(snapshot && { version: snapshot.version, ...place(snapshot.data) }),
      })),
    );
    const refusals = writes.flatMap(({ partition, refusals }) =>
      refusals.map(({ stream, callId, method, status, warning, step }) => {
        return {
          id: partition,
          stream,
          call_id: storable(callId),
          method: storable(method),
          status,
          warning,
          step: storable(step),
        };
      }),
    );
    const held = await this.query<{ id: number }>("commit", COMMIT, [
      placer.bytes(),
      numbers(writes, (w) => w.partition),
      numbers(writes, (w) => w.epoch),
      numbers(writes, (w) => w.position),
      numbers(journal, (j) => j.start),
      numbers(journal, (j) => j.length),
      numbers(events, (e) => e.partition),
      events.map((e) => e.stream),
      numbers(events, (e) => e.version),
      events.map((e) => e.type),
      numbers(events, (e) => e.at.start),
      numbers(events, (e) => e.at.length),
      JSON.stringify(streams),
      JSON.stringify(refusals),
      numbers(journal, (j) => j.sentLength),
    ]);
    return held.map(({ id }) => id);
  }

  async journal(partitions: number[]): Promise<(JournalPlace & { entry: Uint8Array })[]> {
    const text =
      "SELECT partition, position, entry FROM journal WHERE partition = ANY ($1) ORDER BY partition, position";
    const rows = await this.query<{ partition: number; position: string; entry: Buffer }>("journal", text, [
      partitions,
    ]);
    return rows.map((row) => ({ ...row, position: Number(row.position) }));
  }

  async envelopes(places: JournalPlace[]): Promise<Uint8Array[]> {
    const values = [numbers(places, (p) => p.partition), numbers(places, (p) => p.position)];
    return (await this.query<{ envelopes: Buffer }>(undefined, ENVELOPES, values)).map((row) => row.envelopes);
  }

  async trimJournal(trims: (Lease & { below: number })[]): Promise<void> {
    const values = [numbers(trims, (t) => t.partition), numbers(trims, (t) => t.epoch), numbers(trims, (t) => t.below)];
    await this.query(undefined, TRIM, values);
  }

  async erase({ partition, epoch }: Lease, stream: string): Promise<boolean> {
    return (await this.query(undefined, ERASE, [partition, epoch, stream])).length > 0;
  }

  async due(partitions: number[], time: number, limit: number): Promise<string[]> {
    const text = "SELECT stream FROM streams WHERE wake_at < $2 AND partition = ANY ($1) ORDER BY wake_at LIMIT $3";
    return (await this.query<{ stream: string }>(undefined, text, [partitions, time, limit])).map((row) => row.stream);
  }

  async find(keys: string[]): Promise<string[][]> {
    return (await this.query<{ streams: string[] }>(undefined, FIND, [keys.map(storable)])).map((row) => row.streams);
  }

  /** Retention: deletes refusals from before `time`, events from before it that a snapshot covers, and finished streams that have none left. */
  async expire(time: Date): Promise<void> {
    for (const text of [EXPIRE_EVENTS, EXPIRE_REFUSALS]) {
      while ((await this.database.pool.query(text, [time])).rowCount);
    }
    while ((await this.database.pool.query(EXPIRE_STREAMS)).rowCount);
  }

  /** A name makes it a prepared statement. */
  private async query<Row extends pg.QueryResultRow>(
    name: string | undefined,
    text: string,
    values: unknown[],
  ): Promise<Row[]> {
    return (await this.database.pool.query<Row>({ name, text, values })).rows;
  }
}
