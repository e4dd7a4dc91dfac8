import { CallEvent } from "@mcptt/proto/controlling_events";
import { CallLog, type PublishedEvent } from "@mcptt/proto/history";
import { Placer } from "@mcptt/runtime";
import type { Sql } from "../sql.ts";
import { applyToCall, type CallState, type Event, newCallState } from "./call-state.ts";
import { emergencySteps } from "./emergencies.ts";
import { type Step, takeSteps } from "./periods.ts";
import { iso, type Touched, toJson, toKey } from "./storage.ts";

export type StoredCallState = Omit<CallState, "joined"> & { joined: string[] };

export interface CallRow {
  id: string;
  stream: string;
  started_at: Date;
  ended_at: Date | null;
  state: StoredCallState;
}

/** A call while a page is applied. */
interface Call extends Omit<CallRow, "state"> {
  state: CallState;
  /** The page has restated it from nothing. */
  restated?: boolean;
  users: Set<string>;
  log: PublishedEvent[];
}

const SAVE = `
WITH n AS (
  SELECT * FROM json_to_recordset($1)
    n (id text, stream text, started_at timestamptz, ended_at timestamptz, state jsonb, users text[], start int, length int)
), logged AS (
  INSERT INTO call_logs SELECT id, $2, users, substr($3::bytea, start, length) FROM n
)
INSERT INTO calls SELECT id, stream, started_at, ended_at, state FROM n
ON CONFLICT (id) DO UPDATE SET started_at = excluded.started_at, ended_at = excluded.ended_at, state = excluded.state`;

/** In hex, so that it begins with no dash on a command line. */
const idOfSession = (session: string): string => Buffer.from(session, "base64url").toString("hex");

function seatedBy({ $case, value }: Event): string[] {
  if ($case === "memberCalled") return [value.seat?.user ?? ""];
  return $case === "membersInvited" ? value.seats.map(({ user }) => user) : [];
}

async function liveCalls(sql: Sql, events: PublishedEvent[]): Promise<Map<string, Call>> {
  const streams = [...new Set(events.map(({ stream }) => stream))];
  const rows = await sql<CallRow>("SELECT * FROM calls WHERE ended_at IS NULL AND stream = ANY ($1)", streams);
  return new Map(
    rows.map((row) => {
      const state = { ...row.state, joined: new Set(row.state.joined) };
      return [row.stream, { ...row, state, users: new Set(), log: [] }];
    }),
  );
}

async function save(sql: Sql, calls: Call[], turn: string): Promise<void> {
  const logs = new Placer();
  const rows = calls.map(({ state, users, log, started_at, ended_at, id, stream }) => ({
    id,
    stream,
    started_at: iso(started_at),
    ended_at: ended_at && iso(ended_at),
    state: { ...state, joined: [...state.joined] },
    users: Array.from(users, toKey),
    ...logs.place(CallLog.encode({ events: log }).finish()),
  }));
  await sql(SAVE, toJson(rows), turn, logs.bytes());
}

/** Applies a page of the controlling function's events. A call's own are kept as they came, and read when asked for. */
export async function projectCalls(sql: Sql, events: PublishedEvent[], turn: string): Promise<Touched> {
  const live = await liveCalls(sql, events);
  const touched = new Map<string, Call>();
  const steps: Step[] = [];
  for (const published of events) {
    const { stream, at, restated } = published;
    const { event } = CallEvent.decode(published.data);
    if (!event) continue;
    if (event.$case === "callStarted" && !(restated && live.has(stream))) {
      const [id, state] = [idOfSession(event.value.session), newCallState(event.value)];
      const earlier = live.get(stream);
      if (earlier) touched.set(earlier.id, { ...earlier, ended_at: new Date(at) });
      live.set(stream, {
        id,
        stream,
        started_at: new Date(at),
        ended_at: null,
        state,
        restated,
        users: new Set(),
        log: [],
      });
    }
    const call = live.get(stream);
    steps.push(...emergencySteps(stream, at, event, call));
    if (!call || (restated && !call.restated)) continue;
    applyToCall(call.state, event);
    for (const user of seatedBy(event)) call.users.add(user);
    call.log.push({ ...published, stream: "" });
    touched.set(call.id, call);
    if (event.$case !== "callEnded") continue;
    call.ended_at = new Date(at);
    live.delete(stream);
  }
  if (touched.size > 0) await save(sql, [...touched.values()], turn);
  return { calls: [...touched.keys()], periods: await takeSteps(sql, steps) };
}
