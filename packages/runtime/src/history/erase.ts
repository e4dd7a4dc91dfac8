import { Batch } from "@mcptt/proto/bus";
import type { EraseRequest } from "@mcptt/proto/history";
import type pg from "pg";
import type { Signaller } from "../bus/signaller.ts";
import { required } from "../required.ts";
import type { AnyAggregate } from "../streams/aggregate.ts";
import { NO_TIMEOUT } from "./feed.ts";
import { type Codec, mentions, redactEncoded, redactor } from "./redact.ts";

const REWRITTEN_AT_ONCE = 1000;

const IS_OWN = "substr(stream, strpos(stream, '/') + 1) = ANY ($1)";
const CONCERNED = `
SELECT stream, ${IS_OWN} AS own FROM events WHERE ${IS_OWN} OR ${mentions("data")}
UNION SELECT stream, ${IS_OWN} FROM streams
WHERE ${IS_OWN} OR ${mentions("snapshot")} OR ${mentions("convert_to(array_to_string(keys, ' '), 'UTF8')")}`;

/** No state is ever rebuilt from an event that a snapshot covers, so such a one can be changed under the owner. */
const COVERED_EVENTS = `
SELECT version, data FROM events JOIN streams USING (stream)
WHERE stream = $2 AND version > $3 AND version <= snapshot_version AND ${mentions("data")} ORDER BY version LIMIT $4`;
const REWRITE_EVENTS = `
UPDATE events e SET data = n.data FROM unnest($2::bigint[], $3::bytea[]) n (version, data)
WHERE stream = $1 AND e.version = n.version`;

/**
 * One pass over a service's tables; returns how much it changed. Each stream's owner deletes it if it is the user's
 * own, and else takes a snapshot under the pseudonym, so that its memory cannot bring the user back.
 */
export async function erase(
  connection: pg.Client,
  signaller: Signaller,
  aggregates: AnyAggregate[],
  request: EraseRequest,
): Promise<number> {
  const erasure = required(request.erasure);
  const redact = redactor(erasure);
  const query = <Row extends pg.QueryResultRow>(text: string, ...values: unknown[]): Promise<pg.QueryResult<Row>> =>
    connection.query<Row>({ text, values, ...NO_TIMEOUT });

  async function rewriteEvents(stream: string): Promise<number> {
    const { codec } = required(aggregates.find(({ kind }) => stream.startsWith(`${kind}/`)));
    let [changed, after] = [0, "0"];
    for (;;) {
      const { rows } = await query<{ version: string; data: Buffer }>(
        COVERED_EVENTS,
        ...[erasure.identities, stream, after, REWRITTEN_AT_ONCE],
      );
      const rewritten = rows.flatMap(({ version, data }) => {
        const redacted = redactEncoded(codec as Codec<unknown>, data, redact);
        return redacted ? { version, data: redacted } : [];
      });
      const columns = [rewritten.map(({ version }) => version), rewritten.map(({ data }) => data)];
      if (rewritten.length > 0) await query(REWRITE_EVENTS, stream, ...columns);
      changed += rewritten.length;
      if (rows.length < REWRITTEN_AT_ONCE) return changed;
      after = required(rows.at(-1)).version;
    }
  }

  async function rewriteJournal(): Promise<number> {
    const { rows } = await query<{ partition: number; position: string; envelopes: Buffer }>(
      `SELECT partition, position, envelopes FROM journal WHERE ${mentions("envelopes")}`,
      erasure.identities,
    );
    let changed = 0;
    for (const { partition, position, envelopes } of rows) {
      const redacted = redactEncoded(Batch, envelopes, redact);
      if (!redacted) continue;
      await query(
        "UPDATE journal SET envelopes = $3 WHERE partition = $1 AND position = $2",
        partition,
        position,
        redacted,
      );
      changed++;
    }
    return changed;
  }

  const { rows } = await query<{ stream: string; own: boolean }>(CONCERNED, erasure.identities);
  const streams = rows.map(({ stream }) => stream);
  // A stream must have let go of the user while it still knows the name.
  await signaller.tellAll(streams, { $case: "documentsChanged", value: { position: request.position } });
  await signaller.tellAll(streams, { $case: "erasure", value: erasure });
  let changed = 0;
  for (const { stream, own } of rows) changed += own ? 1 : await rewriteEvents(stream);
  const { rowCount } = await query(`DELETE FROM refusals WHERE ${IS_OWN}`, erasure.identities);
  return changed + (rowCount ?? 0) + (await rewriteJournal());
}
