import { LRUCache } from "lru-cache";

export const SPANS_PER_SECOND = 20;
export const SPAN_BURST = 2000;
const REMEMBERED_TRACES = 10_000;

/**
 * The default sampling: everything is traced while traffic is light, and the cost stays level as traffic grows.
 * A trace is begun only while the process has spans to spend, and is then finished, on credit if need be.
 */
export class SpanBudget {
  private balance = SPAN_BURST;
  private refilledAt = performance.now();
  private readonly begun = new LRUCache<string, true>({ maxSize: REMEMBERED_TRACES, sizeCalculation: () => 1 });

  /** Half of the budget is kept for calls, which sign-ins and timers would otherwise crowd out. */
  mayBegin(isCall: boolean): boolean {
    return this.refilled() >= (isCall ? 1 : SPAN_BURST / 2);
  }

  /** The credit is limited, since a sender can repeat a Call-ID for ever. */
  mayContinue(traceId: string): boolean {
    return this.begun.has(traceId) && this.refilled() > -SPAN_BURST;
  }

  spend(traceId: string): void {
    this.balance = Math.max(this.refilled() - 1, -2 * SPAN_BURST);
    this.begun.set(traceId, true);
  }

  private refilled(): number {
    const now = performance.now();
    this.balance = Math.min(SPAN_BURST, this.balance + ((now - this.refilledAt) / 1000) * SPANS_PER_SECOND);
    this.refilledAt = now;
    return this.balance;
  }
}
