import type { Writable } from "node:stream";
import type { WatchResponse } from "@mcptt/proto/directory";
import type { Sql } from "../sql.ts";
import { PERIOD_KINDS } from "../views/periods.ts";
import { findCalls, showCall } from "./call-summaries.ts";
import { type PeriodRow, showPeriod } from "./periods.ts";

export const MAX_LISTENERS = 200;
/** When more has changed at once, it is cheaper to fetch the lists again. */
const MAX_ITEMS = 2000;
const MAX_UNREAD_BYTES = 4 * 1024 * 1024;
const RESET_PAUSE = 1000;
const HEARTBEAT = 15_000;
/** Changes are kept for a minute. */
const MAX_ABSENCE = 30_000;

const FLEET_KINDS = ["users", "groups", "aliases"] as const;

const frame = (event: string, data: object): string => `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
const RESET = frame("reset", {});

interface ChangeRow {
  position: string;
  calls: string[];
  periods: string[];
  everything: boolean;
}

/** Tells listeners the present state of whatever has changed since the last tick. Its queries do not grow with them. */
export class LiveFeed {
  /** True for those who have had their first reset. */
  readonly #listeners = new Map<Writable, boolean>();
  #fleet: WatchResponse[] = [];
  /** Unset when listeners must start afresh. */
  #position: string | undefined;
  #readAt = 0;
  #resetAt = 0;
  #sentAt = 0;

  constructor(private readonly sql: Sql) {}

  get size(): number {
    return this.#listeners.size;
  }

  add(listener: Writable): void {
    this.#listeners.set(listener, false);
    listener.once("close", () => this.#listeners.delete(listener));
  }

  noteFleetChange(change: WatchResponse): void {
    if (this.size > 0) this.#fleet.push(change);
  }

  close(): void {
    for (const listener of this.#listeners.keys()) listener.destroy();
  }

  async tick(): Promise<void> {
    const fleet = this.#fleet.splice(0);
    const position = Date.now() - this.#readAt < MAX_ABSENCE ? this.#position : undefined;
    // If a query fails, what it would have told is made up for by a reset.
    this.#position = undefined;
    if (this.size === 0) return;
    const news = position === undefined ? undefined : await this.#newsAfter(position, fleet);
    if (news === undefined && !(await this.#startAfresh())) return;
    this.#readAt = Date.now();
    this.#send(news ?? RESET);
  }

  async #startAfresh(): Promise<boolean> {
    if (Date.now() - this.#resetAt < RESET_PAUSE) return false;
    const [last] = await this.sql<ChangeRow>("SELECT coalesce(max(position), 0) AS position FROM view_changes");
    this.#position = last?.position;
    this.#resetAt = Date.now();
    return true;
  }

  /** `undefined` when there is too much to tell. */
  async #newsAfter(position: string, fleet: WatchResponse[]): Promise<string | undefined> {
    const changes = await this.sql<ChangeRow>(
      "SELECT * FROM view_changes WHERE position > $1 ORDER BY position",
      position,
    );
    const distinct = <Change>(all: Change[], ids: (one: Change) => string[]): string[] => [
      ...new Set(all.flatMap(ids)),
    ];
    const calls = distinct(changes, (one) => one.calls);
    const periods = distinct(changes, (one) => one.periods);
    const subjects = FLEET_KINDS.map((kind) => [kind, distinct(fleet, (one) => one[kind])] as const);
    const count = subjects.reduce((sum, [, ids]) => sum + ids.length, 0);
    const everything = changes.some((one) => one.everything) || fleet.some((one) => one.reset);
    if (everything || calls.length + periods.length + count > MAX_ITEMS) return undefined;

    const frames = count > 0 ? [frame("fleet", Object.fromEntries(subjects))] : [];
    if (periods.length > 0) {
      const text = "SELECT * FROM periods WHERE kind = ANY ($1) AND id = ANY ($2) ORDER BY id";
      const rows = await this.sql<PeriodRow>(text, PERIOD_KINDS, periods);
      for (const kind of PERIOD_KINDS) {
        const items = rows.filter((row) => row.kind === kind).map(showPeriod);
        if (items.length > 0) frames.push(frame(kind, { items }));
      }
    }
    if (calls.length > 0) {
      const rows = await findCalls(this.sql, "WHERE id = ANY ($1) ORDER BY started_at", calls);
      frames.push(frame("calls", { items: rows.map(showCall) }));
    }
    this.#position = changes.at(-1)?.position ?? position;
    return frames.join("");
  }

  #send(news: string): void {
    // Proxies close a connection that is silent.
    const text = news || (Date.now() - this.#sentAt > HEARTBEAT ? ":\n\n" : "");
    if (text) this.#sentAt = Date.now();
    for (const [listener, started] of this.#listeners) {
      this.#listeners.set(listener, true);
      if (listener.writableLength > MAX_UNREAD_BYTES) listener.destroy();
      else if (text || !started) listener.write(started ? text : RESET);
    }
  }
}
