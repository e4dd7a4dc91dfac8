import { type CommonSettings, type Database, Unavailable } from "@mcptt/runtime";
import type { Writing } from "../fleet/reconcile.ts";
import { Rejected } from "../fleet/rejected.ts";
import { writeFleet } from "../fleet/store.ts";
import { FleetError, MAX_PROBLEMS } from "../fleet-file/errors.ts";
import { fleetProblem, HttpProblem } from "../http/problem.ts";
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

/** Takes this replica's changes in turn, so that a burst of them holds one connection to Postgres. */
export class FleetWriter {
  readonly #database: Database;
  readonly #settings: CommonSettings;
  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;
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
        return await writeFleet(this.#database, (sql) => work({ sql, author, settings: this.#settings }), options);
      } catch (error) {
        if (error instanceof Unavailable) this.#outage = error;
        throw refusal(error, options);
      } finally {
        this.#waiting--;
      }
    });
    this.#last = turn.catch(() => {});
    return turn;
  }
}
