import type { Log } from "../process/log.ts";
import { commitFailures, commitTime } from "./measures.ts";
import type { PartitionWrite, Store } from "./store.ts";

/** How long a write that nobody waits for may stay behind, to share a later commit. */
const LAZY_DELAY = 50;

export interface Writer {
  /** Everything not yet committed, and what to do once it is; `undefined` when the partition is no longer ours. */
  takeWrite(): { write: PartitionWrite; committed(): void } | undefined;
  /** The write was fenced, or its fate is unknown. */
  lose(): void;
}

/** Group commit: one statement at a time, carrying whatever became ready while the last one ran. */
export class Committer {
  private readonly waiting = new Set<Writer>();
  private running: Promise<void> | undefined;
  private urgent = false;
  private lazyTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Store,
    private readonly log: Log,
  ) {}

  schedule(writer: Writer, urgent: boolean): void {
    this.waiting.add(writer);
    if (urgent) void this.flush();
    else this.lazyTimer ??= setTimeout(() => void this.flush(), LAZY_DELAY);
  }

  /** Resolves when all that was scheduled has been committed or lost. */
  flush(): Promise<void> {
    this.urgent = true;
    this.running ??= this.run();
    return this.running;
  }

  private async run(): Promise<void> {
    while (this.urgent) {
      await new Promise((resolve) => setImmediate(resolve));
      this.urgent = false;
      clearTimeout(this.lazyTimer);
      this.lazyTimer = undefined;
      await this.commitWaiting();
    }
    this.running = undefined;
  }

  private async commitWaiting(): Promise<void> {
    const batch = [...this.waiting].flatMap((writer) => {
      const taken = writer.takeWrite();
      return taken ? { writer, ...taken } : [];
    });
    this.waiting.clear();
    if (batch.length === 0) return;
    const began = performance.now();
    const held = await this.store.commit(batch.map(({ write }) => write)).catch((err: unknown): number[] => {
      this.log.warn({ err }, "a commit failed");
      commitFailures.of().value++;
      return [];
    });
    commitTime.of().observe((performance.now() - began) / 1000);
    for (const { writer, write, committed } of batch) {
      if (held.includes(write.partition)) committed();
      else writer.lose();
    }
  }
}
