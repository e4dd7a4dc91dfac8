import { type CommonSettings, type Database, Unavailable } from "@mcptt/runtime";
import type pg from "pg";
import type { Writing } from "../fleet/reconcile.ts";
import { Rejected } from "../fleet/rejected.ts";
import { asOnlyWriter } from "../fleet/store.ts";
import { FleetError, MAX_PROBLEMS } from "../fleet-file/errors.ts";
import { fleetProblem, HttpProblem } from "../http/problem.ts";
import { asUnavailable, sqlOn } from "../sql.ts";
import type { Caller } from "./callers.ts";

const MAX_WAITING = 256;

export interface WriteOptions {
  dryRun?: boolean;
  /** The line of the request on which an entry stands. */
  lineOf?(id: string): number | undefined;
}

function refusal(error: unknown, { lineOf }: WriteOptions): unknown {
  if (!(error instanceof Rejected)) return error;
  const problems = error.objections
    .map(({ id, reason }) => ({ line: lineOf?.(id), reason: `${id}: ${reason}` }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const listed = problems.slice(0, MAX_PROBLEMS);
  const status = error.kind === "conflict" ? 409 : 422;
  return fleetProblem(status, new FleetError("request", listed, problems.length - listed.length));
}

/** Takes this replica's changes in turn, on one connection that it keeps: a long load takes none from sign-ins. */
export class FleetWriter {
  readonly #database: Database;
  readonly #settings: CommonSettings;
  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #connection: pg.Client | undefined;
  #outage: Unavailable | undefined;

  constructor(database: Database, settings: CommonSettings) {
    this.#database = database;
    this.#settings = settings;
  }

  /** Runs `work` as one transaction, and turns the fleet's refusals into HTTP's. */
  write<Result>(
    { name: author }: Caller,
    work: (writing: Writing) => Promise<Result>,
    options: WriteOptions = {},
  ): Promise<Result> {
    if (this.#waiting >= MAX_WAITING) throw new HttpProblem(503, "Too many changes are waiting.");
    this.#waiting++;
    const earlierOutage = this.#outage;
    const turn = this.#last.then(async () => {
      try {
        // Those who waited behind a time-out do not each wait for their own.
        if (this.#outage !== earlierOutage) throw this.#outage;
        return await asOnlyWriter(
          sqlOn(await this.#connect()),
          (sql) => work({ sql, author, settings: this.#settings }),
          options,
        );
      } catch (error) {
        await this.#connection?.end();
        this.#connection = undefined;
        if (error instanceof Unavailable) this.#outage = error;
        throw refusal(error, options);
      } finally {
        this.#waiting--;
      }
    });
    this.#last = turn.catch(() => {});
    return turn;
  }

  async #connect(): Promise<pg.Client> {
    if (this.#connection) return this.#connection;
    const connection = await this.#database.connect().catch(asUnavailable);
    this.#connection = connection.on("end", () => {
      if (this.#connection === connection) this.#connection = undefined;
    });
    return connection;
  }
}
