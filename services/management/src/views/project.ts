import type { PublishedEvent, PublishedRefusal, ReadResponse } from "@mcptt/proto/history";
import type { Sql } from "../sql.ts";
import { projectCalls } from "./calls.ts";
import { type Step, takeSteps } from "./periods.ts";
import { affiliationSteps, signInSteps } from "./presence.ts";
import type { Source } from "./sources.ts";
import { announce, groupOf, idOf, iso, type Touched, toJson, toKey } from "./storage.ts";

type Projection = (sql: Sql, events: PublishedEvent[], turn: string) => Promise<Touched>;

const ofPeriods =
  (stepsOf: (event: PublishedEvent) => Step[]): Projection =>
  async (sql, events) => ({ calls: [], periods: await takeSteps(sql, events.flatMap(stepsOf)) });

const PROJECTIONS: Partial<Record<Source, Projection>> = {
  controlling: projectCalls,
  affiliation: ofPeriods(affiliationSteps),
  participating: ofPeriods(signInSteps),
};

function subjectOf(stream: string): object {
  if (stream.startsWith("registration/")) return { publicId: idOf(stream) };
  if (stream.startsWith("alias/")) return { alias: idOf(stream) };
  return stream.startsWith("user") ? { user: idOf(stream) } : { group: groupOf(stream) };
}

async function projectRefusals(sql: Sql, service: Source, refusals: PublishedRefusal[]): Promise<void> {
  const rows = refusals.map(({ stream, at, callId, method, status, warning, step }) => ({
    at: iso(at),
    subject: toKey(idOf(stream)),
    call_id: callId,
    detail: { ...subjectOf(stream), method, status, warning, step: step || undefined },
  }));
  await sql(
    `INSERT INTO refusals (service, at, subject, call_id, detail)
     SELECT $1, * FROM json_to_recordset($2) r (at timestamptz, subject text, call_id text, detail jsonb)`,
    service,
    toJson(rows),
  );
}

/** Call it within `writeViews`. */
export async function project(
  sql: Sql,
  source: Source,
  { events, refusals }: ReadResponse,
  turn: string,
): Promise<void> {
  const touched = events.length > 0 && (await PROJECTIONS[source]?.(sql, events, turn));
  if (touched) await announce(sql, touched);
  if (refusals.length > 0) await projectRefusals(sql, source, refusals);
}
