import { LRUCache } from "lru-cache";

const MAX_FAILURES = 10;
const WINDOW_MS = 60_000;
const MAX_TRACKED = 100_000;

/** Counts wrong passwords by source and user together: neither a NAT's other radios nor the user elsewhere suffer. */
export class FailedAttempts {
  readonly #windows = new LRUCache<string, { failures: number; endsAt: number }>({ max: MAX_TRACKED });
  readonly #most: number;

  constructor(most = MAX_FAILURES) {
    this.#most = most;
  }

  /** Seconds until this source may try this user again; 0 when it may now. */
  wait(source: string, user: string, now: number): number {
    const window = this.#windows.get(`${source} ${user}`);
    return window && window.failures >= this.#most ? Math.max(0, Math.ceil((window.endsAt - now) / 1000)) : 0;
  }

  record(source: string, user: string, now: number): void {
    const key = `${source} ${user}`;
    const window = this.#windows.get(key);
    if (window && now < window.endsAt) window.failures++;
    else this.#windows.set(key, { failures: 1, endsAt: now + WINDOW_MS });
  }
}
