import type { Sql } from "../sql.ts";

const some = (table: string, which: string): string =>
  `DELETE FROM ${table} WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE ${which} LIMIT 2000))`;

const EXPIRE = [
  `WITH gone AS (${some("calls", "started_at < $1 AND ended_at < $1")} RETURNING id),
     logs AS (DELETE FROM call_logs WHERE call_id = ANY (ARRAY(SELECT id FROM gone))) SELECT FROM gone`,
  `${some("periods", "until < $1")} RETURNING 1`,
  `${some("refusals", "at < $1")} RETURNING 1`,
];

/** Deletes what was over before `horizon`. What still stands stays, however old. */
export async function expireViews(sql: Sql, horizon: Date): Promise<void> {
  for (const text of EXPIRE) while ((await sql(text, horizon)).length > 0);
  await sql("DELETE FROM view_changes WHERE at < now() - interval '1 minute'");
}
