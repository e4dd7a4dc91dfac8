import { Tally } from "@mcptt/runtime";

const MAX_FAILURES = 10;
const WINDOW_MS = 60_000;

/** Counts wrong passwords by source and user together: neither a NAT's other radios nor the user elsewhere suffer. */
export class FailedAttempts {
  readonly #failures = new Tally(WINDOW_MS);
  readonly #most: number;

  constructor(most = MAX_FAILURES) {
    this.#most = most;
  }

  /** Seconds until this source may try this user again; 0 when it may now. */
  wait(source: string, user: string, now: number): number {
    const key = `${source} ${user}`;
    return this.#failures.count(key, now) < this.#most ? 0 : Math.ceil(this.#failures.timeLeft(key, now) / 1000);
  }

  record(source: string, user: string, now: number): void {
    this.#failures.add(`${source} ${user}`, now);
  }
}
