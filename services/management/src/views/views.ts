import { Cursor, HistoryServiceService } from "@mcptt/proto/history";
import { type Database, newId, required } from "@mcptt/runtime";
import { type Sql, sqlOn } from "../sql.ts";
import { project } from "./project.ts";
import { SOURCES, type Source, type Sources } from "./sources.ts";
import { announce, writeViews } from "./storage.ts";

interface FeedRow {
  cursor: Buffer | null;
  turn: string;
  behind: boolean;
  taken: boolean;
}

const FEED = `
SELECT cursor, turn, behind, reader <> $2 AND read_at > now() - $3 * interval '1 ms' AS taken FROM feeds WHERE service = $1`;
const ADVANCE = `
UPDATE feeds SET cursor = $3, behind = $4, reader = $5, read_at = now(), turn = turn + 1
WHERE service = $1 AND turn = $2 RETURNING turn`;

/**
 * Keeps the views up with the other services. A page and the cursor after it are one transaction, which holds only if
 * nobody has moved the cursor meanwhile: so any replica may follow, and stop at any moment.
 */
export class Views {
  readonly #me = newId();
  readonly #sql: Sql;
  /** One write at a time leaves the other connections to sign-ins. */
  #writing: Promise<unknown> = Promise.resolve();

  constructor(
    readonly database: Database,
    readonly sources: Sources,
  ) {
    this.#sql = sqlOn(database.pool);
  }

  /**
   * Resolves when the views hold all that the service had committed. To save doing the work twice, it leaves that to
   * another replica that has written a page within `courtesy` milliseconds.
   */
  async follow(source: Source, courtesy = 0): Promise<void> {
    while (await this.#takePage(source, courtesy));
  }

  async catchUp(): Promise<void> {
    for (const source of SOURCES) await this.follow(source);
  }

  /** Says whether there may be more. */
  async #takePage(source: Source, courtesy: number): Promise<boolean> {
    const feed = required((await this.#sql<FeedRow>(FEED, source, this.#me, courtesy))[0]);
    if (courtesy > 0 && feed.taken) return false;
    const cursor = feed.cursor ? Cursor.decode(feed.cursor) : undefined;
    const page = await this.sources[source].call(HistoryServiceService.read, { cursor });
    if (!page.cursor && !page.lost && !feed.behind) return false;
    const next = page.cursor ? Cursor.encode(page.cursor).finish() : feed.cursor;
    return this.write(async (sql) => {
      const [won] = await sql<{ turn: string }>(ADVANCE, source, feed.turn, next, page.more, this.#me);
      if (won) await (page.lost ? clear(sql) : project(sql, source, page, won.turn));
      return !won || page.more || page.lost;
    });
  }

  /** Empties the views. Following fills them again. */
  rebuild(): Promise<void> {
    return this.write(clear);
  }

  write<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    const written = this.#writing.then(() => writeViews(this.database, work));
    this.#writing = written.catch(() => {});
    return written;
  }
}

async function clear(sql: Sql): Promise<void> {
  await sql("TRUNCATE periods, calls, call_logs, refusals");
  await sql("UPDATE feeds SET cursor = NULL, behind = true, turn = turn + 1");
  await announce(sql, "everything");
}
