import { setTimeout as sleep } from "node:timers/promises";
import type { Service } from "@mcptt/runtime";
import { repeat } from "./repeat.ts";
import { SOURCES, type Source } from "./sources.ts";
import type { Views } from "./views.ts";

const TICK = 200;
/** Milliseconds between pages. The longer, the more events share the cost of one. */
const PAUSES: Record<Source, { watched: number; unwatched: number }> = {
  controlling: { watched: TICK, unwatched: 2000 },
  affiliation: { watched: 400, unwatched: 2000 },
  participating: { watched: 1000, unwatched: 4000 },
  "sip-edge": { watched: 10_000, unwatched: 10_000 },
  xcap: { watched: 10_000, unwatched: 10_000 },
};
/** A service that is down delays a request by this much, and no more. */
const MAX_REQUEST_DELAY = 500;

/** Decides when the views read: at leisure, but often while a live feed is open, and at once for a request. */
export class Follower {
  readonly #rounds = new Map<Source, { beganAt: number; running?: Promise<void> }>();

  constructor(private readonly views: Views) {}

  start(service: Service, isWatched: () => boolean): void {
    for (const source of SOURCES) {
      let lookedAt = 0;
      repeat(service, `follow ${source}`, TICK, () => {
        const pause = PAUSES[source][isWatched() ? "watched" : "unwatched"];
        if (Date.now() - lookedAt < pause) return undefined;
        lookedAt = Date.now();
        return this.#round(source, pause);
      });
    }
  }

  /** Whatever goes wrong here is logged by the next leisurely round. */
  async freshen(...sources: Source[]): Promise<void> {
    const due = sources.filter((source) => Date.now() - (this.#rounds.get(source)?.beganAt ?? 0) >= TICK / 2);
    const rounds = Promise.allSettled(due.map((source) => this.#round(source, 0)));
    await Promise.race([rounds, sleep(MAX_REQUEST_DELAY, undefined, { ref: false })]);
  }

  #round(source: Source, courtesy: number): Promise<void> {
    const { running } = this.#rounds.get(source) ?? {};
    if (running) return running;
    const beganAt = Date.now();
    const round = this.views.follow(source, courtesy).finally(() => this.#rounds.set(source, { beganAt }));
    this.#rounds.set(source, { beganAt, running: round });
    return round;
  }
}
