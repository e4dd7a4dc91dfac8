import { setTimeout as delay } from "node:timers/promises";
import { type SessionUpdate, type Settings, SyncResult } from "@mcptt/proto/media";
import type { Log } from "@mcptt/runtime";
import type { Call } from "../call.ts";
import type { MediaNode } from "./nodes.ts";
import { type CallAtVersion, updateFor } from "./session-update.ts";

const RETRY_DELAY = 100;

export interface KeeperOptions {
  node: MediaNode;
  reporting: Pick<Settings, "reportTo" | "traceparent">;
  log: Log;
  /** The call as an earlier owner left it with media. */
  inherited: Call | undefined;
}

/** Keeps one session of one media process equal to its call's committed state. */
export class SessionKeeper {
  /** The ports are gone for good, so the call must move. */
  portsLost = false;
  private applied: (CallAtVersion & { incarnation: string }) | undefined;
  private told: Call | undefined;
  private waiting: (() => void)[] = [];
  private running = false;
  private stopped = false;

  constructor(
    public wanted: CallAtVersion,
    private readonly options: KeeperOptions,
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
    const base = this.applied?.incarnation === this.options.node.incarnation ? this.applied : undefined;
    return updateFor(this.wanted, base, this.told);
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
    const sent = { ...this.wanted, incarnation: node.incarnation };
    const result = await node.sync({ ...update, settings }).catch((err: unknown) => {
      log.debug({ err, node: node.address }, "media did not take an update");
      return undefined;
    });
    this.applied = result === SyncResult.SYNC_RESULT_APPLIED ? sent : undefined;
    if (this.applied) this.told = sent.call;
    this.portsLost = result === SyncResult.SYNC_RESULT_PORTS_TAKEN;
    return result;
  }
}
