import { type Database, lockKey } from "@mcptt/runtime";
import { asUnavailable, type Sql, sqlOn } from "../sql.ts";

const WRITE_LOCK = lockKey("management views");
const MAX_KEY_LENGTH = 300;

/** The views can be made again, so their commits wait for no disk. A frozen writer loses the lock. */
const BEGIN = `BEGIN; SET LOCAL synchronous_commit = off; SET LOCAL idle_in_transaction_session_timeout = '5s';
  SELECT pg_advisory_xact_lock(${WRITE_LOCK})`;

/** Runs `work` in a transaction that is the views' only writer. */
export async function writeViews<Result>({ pool }: Database, work: (sql: Sql) => Promise<Result>): Promise<Result> {
  const connection = await pool.connect().catch(asUnavailable);
  const sql = sqlOn(connection);
  try {
    await sql(BEGIN);
    const result = await work(sql);
    await sql("COMMIT");
    connection.release();
    return result;
  } catch (error) {
    // Closing rolls back.
    connection.release(true);
    throw error;
  }
}

/** Postgres holds no NUL, and one value that it refused would stop the feed for good. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(/\\(?:\\|u0000)/g, (found) => (found === "\\\\" ? found : "\ufffd"));

/** The same for what is indexed, which must also be short. */
export const toKey = (text: string): string =>
  Buffer.from(text.slice(0, MAX_KEY_LENGTH)).toString().replaceAll("\0", "\ufffd");

export const iso = (time: number | Date): string => new Date(time).toISOString();

/** The ID of KIND/ID. */
export const idOf = (stream: string): string => stream.slice(stream.indexOf("/") + 1);
export const groupOf = (stream: string): string | undefined => (stream.startsWith("group/") ? idOf(stream) : undefined);

/** What a write has touched. */
export interface Touched {
  calls: string[];
  periods: string[];
}

export async function announce(sql: Sql, touched: Touched | "everything"): Promise<void> {
  if (touched === "everything") await sql("INSERT INTO view_changes (everything) VALUES (true)");
  else if (touched.calls.length + touched.periods.length > 0)
    await sql("INSERT INTO view_changes (calls, periods) VALUES ($1, $2)", touched.calls, touched.periods);
}
