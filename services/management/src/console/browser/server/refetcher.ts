import type { ApiError } from "./api.ts";
import { RETRY_MS } from "./feed.ts";

const PAUSE_MS = 250;

/** Runs `fetch` now and whenever it is asked to, one run at a time, and again after a failure that may pass. */
export class Refetcher {
  readonly #fetch: () => Promise<void>;
  readonly #onFailure: (error: ApiError) => void;
  #wanted = false;
  #running = false;
  stopped = false;

  constructor(fetch: () => Promise<void>, onFailure: (error: ApiError) => void) {
    this.#fetch = fetch;
    this.#onFailure = onFailure;
    this.again();
  }

  again(): void {
    this.#wanted = true;
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    this.#running = true;
    while (this.#wanted && !this.stopped) {
      this.#wanted = false;
      let pause = PAUSE_MS;
      await this.#fetch().catch((error: ApiError) => {
        if (!this.stopped) this.#onFailure(error);
        if (error.status >= 400 && error.status < 500) return;
        this.#wanted = true;
        pause = RETRY_MS;
      });
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    this.#running = false;
  }
}
