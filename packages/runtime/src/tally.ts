import { LRUCache } from "lru-cache";

const MAX_KEYS = 100_000;

/** Counts by key, in windows that begin with a key's first event. */
export class Tally {
  private readonly windows = new LRUCache<string, { count: number; endsAt: number }>({
    maxSize: MAX_KEYS,
    sizeCalculation: () => 1,
  });

  constructor(private readonly windowMs: number) {}

  count(key: string, now = Date.now()): number {
    const window = this.windows.get(key);
    return window && window.endsAt > now ? window.count : 0;
  }

  /** Milliseconds until the count of `key` starts again. */
  timeLeft(key: string, now = Date.now()): number {
    return Math.max(0, (this.windows.get(key)?.endsAt ?? now) - now);
  }

  /** Returns the new count. */
  add(key: string, now = Date.now()): number {
    const window = this.windows.get(key);
    if (window && window.endsAt > now) return ++window.count;
    this.windows.set(key, { count: 1, endsAt: now + this.windowMs });
    return 1;
  }
}
