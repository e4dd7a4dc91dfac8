/** A radio that was out of coverage, or a process that was held up, may deliver this many seconds' worth at once. */
const BURST_SECONDS = 5;

/** A token bucket. */
export class RateLimit {
  readonly #perSecond: number;
  #tokens = 0;
  #filledAt = -Infinity;

  constructor(perSecond: number) {
    this.#perSecond = perSecond;
  }

  allows(now: number, cost = 1): boolean {
    const earned = ((now - this.#filledAt) * this.#perSecond) / 1000;
    this.#tokens = Math.min(this.#tokens + earned, BURST_SECONDS * this.#perSecond);
    this.#filledAt = now;
    if (this.#tokens < cost) return false;
    this.#tokens -= cost;
    return true;
  }
}
