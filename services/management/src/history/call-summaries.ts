import type { Sql } from "../sql.ts";
import type { Speaker } from "../views/call-state.ts";
import type { CallRow } from "../views/calls.ts";
import { groupOf, iso } from "../views/storage.ts";
import type { CallSummary } from "./schemas.ts";

export type FoundCall = CallRow & { priority: CallSummary["priority"] | null };

/** "emergency" sorts before "imminent-peril". */
const PRIORITY = `
SELECT min(detail ->> 'level') FROM periods WHERE kind = 'emergencies' AND subject = stream
  AND (until IS NULL OR ended_at IS NOT NULL AND until > started_at) AND (ended_at IS NULL OR since <= ended_at)`;

/** `rest` is the query from its WHERE on. */
export const findCalls = (sql: Sql, rest: string, ...values: unknown[]): Promise<FoundCall[]> =>
  sql<FoundCall>(`SELECT *, (${PRIORITY}) AS priority FROM calls ${rest}`, ...values);

const showSpeaker = ({ user, since }: Speaker): CallSummary["talkers"][number] => ({ user, since });

export const showCall = ({ id, stream, started_at, ended_at, state, priority }: FoundCall): CallSummary => ({
  id,
  kind: state.kind as CallSummary["kind"],
  group: groupOf(stream),
  initiator: state.initiator,
  called: state.called,
  live: !ended_at,
  startedAt: iso(started_at),
  endedAt: ended_at ? iso(ended_at) : undefined,
  endReason: state.endReason,
  endedBy: state.endedBy,
  priority: priority ?? undefined,
  joined: state.joined.length,
  talkers: state.talkers.map(showSpeaker),
  queue: state.queue.map(showSpeaker),
});
