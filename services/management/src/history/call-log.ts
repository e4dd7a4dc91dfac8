import { CallEvent } from "@mcptt/proto/controlling_events";
import { CallLog } from "@mcptt/proto/history";
import type { Sql } from "../sql.ts";
import type { Event } from "../views/call-state.ts";

const PARTS_AT_ONCE = 500;

export interface Logged {
  at: number;
  event: Event;
}

/** A call's events, oldest first. A floor event has the time at which it happened, and any other that of its commit. */
export async function readLog(sql: Sql, id: string): Promise<Logged[]> {
  const logged: Logged[] = [];
  for (let after: string | undefined = "0"; after; ) {
    const parts: { turn: string; log: Buffer }[] = await sql(
      "SELECT turn, log FROM call_logs WHERE call_id = $1 AND turn > $2 ORDER BY turn LIMIT $3",
      ...[id, after, PARTS_AT_ONCE],
    );
    for (const { at, data } of parts.flatMap(({ log }) => CallLog.decode(log).events)) {
      const { event } = CallEvent.decode(data);
      // What came before it was restated.
      if (event?.$case === "callStarted") logged.length = 0;
      if (event) logged.push({ at: "cause" in event.value ? event.value.at : at, event });
    }
    after = parts[PARTS_AT_ONCE - 1]?.turn;
  }
  return logged;
}
