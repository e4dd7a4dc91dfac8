import { setTimeout as sleep } from "node:timers/promises";
import type { Erasure } from "@mcptt/proto/bus";
import { CallEvent } from "@mcptt/proto/controlling_events";
import { CallLog } from "@mcptt/proto/history";
import { mentions, NO_TIMEOUT, redactEncoded, redactor } from "@mcptt/runtime";
import { participantsOf } from "../history/attendance.ts";
import { readLog } from "../history/call-log.ts";
import { HttpProblem } from "../http/problem.ts";
import { asUnavailable, type Sql } from "../sql.ts";
import { announce, toJson } from "../views/storage.ts";
import type { Views } from "../views/views.ts";

const LEAVING_TIME = 10_000;
const LOOK_PAUSE = 200;
const ROWS_AT_ONCE = 200;

async function isPresent(sql: Sql, user: string): Promise<boolean> {
  const periods = await sql("SELECT FROM periods WHERE user_id = $1 AND until IS NULL AND kind <> 'alerts'", user);
  const calls = await sql<{ id: string }>(
    "SELECT id FROM calls WHERE ended_at IS NULL AND id IN (SELECT call_id FROM call_logs WHERE users @> ARRAY[$1])",
    user,
  );
  for (const { id } of calls) {
    if (participantsOf(await readLog(sql, id)).some((one) => one.user === user && !one.leftAt)) return true;
  }
  return periods.length > 0;
}

/** A deleted user is signed out, and leaves its groups and calls, by messages that must still find it by name. */
export async function untilGone(views: Views, sql: Sql, user: string): Promise<void> {
  for (const giveUpAt = Date.now() + LEAVING_TIME; Date.now() < giveUpAt; await sleep(LOOK_PAUSE)) {
    await views.catchUp();
    if (!(await isPresent(sql, user))) return;
  }
  throw new HttpProblem(503, `${user} is still signed in, affiliated or in a call.`);
}

/** Leaves the views as a rebuild from the erased services would. */
export async function eraseFromViews(views: Views, erasure: Erasure): Promise<void> {
  const { identities } = erasure;
  const redact = redactor(erasure);
  const inJson = (column: string): string => mentions(`convert_to(${column}::text, 'UTF8')`);

  /** The search may be long, so it holds no lock. */
  async function rewrite<Found>(search: string, change: (sql: Sql, found: Found) => Promise<unknown>): Promise<void> {
    const query = { text: search, values: [identities], ...NO_TIMEOUT };
    const { rows } = await views.database.pool.query(query).catch(asUnavailable);
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      await views.write(async (sql) => {
        for (const row of rows.slice(start, start + ROWS_AT_ONCE)) await change(sql, row);
      });
    }
  }

  await views.catchUp();
  await views.write(async (sql) => {
    await sql("DELETE FROM refusals WHERE subject = ANY ($1)", identities);
    await sql("DELETE FROM periods WHERE kind = 'sign-ins' AND user_id = ANY ($1)", identities);
  });
  await rewrite<{ kind: string; id: string }>(
    `SELECT kind, id FROM periods WHERE ${inJson("detail")}`,
    async (sql, key) => {
      const it = "kind = $1 AND id = $2";
      for (const row of await sql(`SELECT user_id, detail FROM periods WHERE ${it}`, key.kind, key.id)) {
        const { user_id, detail } = redact(row);
        await sql(
          `UPDATE periods SET user_id = $3, detail = $4 WHERE ${it}`,
          key.kind,
          key.id,
          user_id,
          toJson(detail),
        );
      }
    },
  );
  await rewrite<{ id: string }>(`SELECT id FROM calls WHERE ${inJson("state")}`, async (sql, { id }) => {
    for (const { state } of await sql("SELECT state FROM calls WHERE id = $1", id)) {
      await sql("UPDATE calls SET state = $2 WHERE id = $1", id, toJson(redact(state)));
    }
  });
  await rewrite<{ call_id: string; turn: string; users: string[]; log: Buffer }>(
    `SELECT * FROM call_logs WHERE ${mentions("log")}`,
    (sql, { call_id, turn, users, log }) => {
      const events = CallLog.decode(log).events.map((event) => ({
        ...event,
        data: redactEncoded(CallEvent, event.data, redact) ?? event.data,
      }));
      const text = "UPDATE call_logs SET users = $3, log = $4 WHERE call_id = $1 AND turn = $2";
      return sql(text, call_id, turn, redact(users), CallLog.encode({ events }).finish());
    },
  );
  await views.write((sql) => announce(sql, "everything"));
}
