import { setTimeout as delay } from "node:timers/promises";
import { type SessionUpdate, type Settings, SyncResult } from "@mcptt/proto/media";
import type { Log } from "../process/log.ts";
import type { MediaNode } from "./nodes.ts";

const RETRY_DELAY = 100;

/**
 * The changes since `base`, or the whole session without one; `undefined` when media would see no change.
 * `told` is what media last knew, even if it has restarted since.
 */
export type UpdateFor<Wanted> = (
  wanted: Wanted,
  base: Wanted | undefined,
  told: Wanted | undefined,
) => SessionUpdate | undefined;

export interface KeeperOptions<Wanted> {
  updateFor: UpdateFor<Wanted>;
  node: MediaNode;
  reporting: Pick<Settings, "reportTo" | "traceparent" | "node">;
  log: Log;
  /** The session as an earlier owner left it with media. */
  inherited: Wanted | undefined;
}

/** Keeps one session of one media process equal to its stream's committed state. */
export class SessionKeeper<Wanted> {
  /** The ports are gone for good, so the session must move. */
  portsLost = false;
  private applied: { wanted: Wanted; incarnation: string } | undefined;
  private told: Wanted | undefined;
  private waiting: (() => void)[] = [];
  private running = false;
  private stopped = false;

  constructor(
    public wanted: Wanted,
    private readonly options: KeeperOptions<Wanted>,
  ) {
    this.told = options.inherited;
  }

  /** Resolves once media has the wanted state, or has failed to take it; then it is retried behind the caller's back. */
  sync(): Promise<void> | undefined {
    if (!this.running && !this.nextUpdate()) return undefined;
    const attempted = new Promise<void>((resolve) => this.waiting.push(resolve));
    if (!this.running) void this.run();
    return attempted;
  }

  stop(): void {
    this.stopped = true;
  }

  private nextUpdate(): SessionUpdate | undefined {
    if (this.stopped || this.portsLost) return undefined;
    const base = this.applied?.incarnation === this.options.node.incarnation ? this.applied.wanted : undefined;
    return this.options.updateFor(this.wanted, base, this.told);
  }

  private async run(): Promise<void> {
    this.running = true;
    for (let update = this.nextUpdate(); update; update = this.nextUpdate()) {
      const { waiting } = this;
      this.waiting = [];
      const result = await this.attempt(update);
      if (result === SyncResult.SYNC_RESULT_NEEDS_WHOLE) {
        this.waiting.push(...waiting);
        continue;
      }
      for (const resolve of waiting) resolve();
      if (result === undefined) await delay(RETRY_DELAY);
    }
    this.running = false;
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private async attempt(update: SessionUpdate): Promise<SyncResult | undefined> {
    const { node, reporting, log } = this.options;
    const settings = update.settings && { ...update.settings, ...reporting };
    const sent = { wanted: this.wanted, incarnation: node.incarnation };
    const result = await node.sync({ ...update, settings }).catch((err: unknown) => {
      log.debug({ err, node: node.address }, "media did not take an update");
      return undefined;
    });
    this.applied = result === SyncResult.SYNC_RESULT_APPLIED ? sent : undefined;
    if (this.applied) this.told = sent.wanted;
    this.portsLost = result === SyncResult.SYNC_RESULT_PORTS_TAKEN;
    return result;
  }
}
