import { WatchResponse } from "@mcptt/proto/directory";
import { type Service, Unavailable } from "@mcptt/runtime";
import { lastPosition } from "../fleet/store.ts";
import type { Kind } from "../fleet/subjects.ts";
import type { Sql } from "../sql.ts";

const POLL_MS = 100;
/** Beyond this many events, watchers are told to forget everything. */
const MAX_NAMED_EVENTS = 10_000;

/**
 * Follows the event table, so it sees every replica's writes. It polls by position: unlike LISTEN, that misses
 * nothing while Postgres restarts, and so watchers keep their caches through an outage.
 */
export class ChangeFeed {
  readonly #sql: Sql;
  readonly #watchers = new Set<(change: WatchResponse) => void>();
  #position: number;
  #reachable = true;

  private constructor(sql: Sql, position: number) {
    this.#sql = sql;
    this.#position = position;
  }

  static async start(service: Service, sql: Sql): Promise<ChangeFeed> {
    const feed = new ChangeFeed(sql, await lastPosition(sql));
    let stopped = false;
    const poll = async (): Promise<void> => {
      if (stopped) return;
      await feed.#catchUp().catch((err: unknown) => {
        if (!(err instanceof Unavailable)) throw err;
        if (feed.#reachable) service.log.warn({ err }, "cannot follow the fleet's changes");
        feed.#reachable = false;
      });
      setTimeout(poll, POLL_MS);
    };
    void poll();
    service.onStop(() => {
      stopped = true;
    });
    service.readyWhen(() => feed.#reachable);
    service.status("position", () => feed.#position);
    return feed;
  }

  /** Returns the way to stop. */
  watch(send: (change: WatchResponse) => void): () => void {
    send(WatchResponse.create({ reset: true, position: this.#position }));
    this.#watchers.add(send);
    return () => this.#watchers.delete(send);
  }

  async #catchUp(): Promise<void> {
    const position = await lastPosition(this.#sql);
    this.#reachable = true;
    if (position === this.#position) return;
    // The position falls when a backup is restored.
    const reset = position < this.#position || position - this.#position > MAX_NAMED_EVENTS;
    const change = WatchResponse.create({ reset, position });
    const changed = reset
      ? []
      : await this.#sql<{ kind: Kind; id: string; public_ids: string[] }>(
          "SELECT DISTINCT kind, id, public_ids FROM events WHERE position > $1 AND position <= $2",
          this.#position,
          position,
        );
    for (const { kind, id, public_ids } of changed) {
      change[kind].push(id);
      change.publicIds.push(...public_ids);
    }
    this.#position = position;
    for (const send of this.#watchers) send(change);
  }
}
