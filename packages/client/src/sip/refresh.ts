const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** When to renew something granted for `seconds`: at half-life, within what a timer can hold. */
export const halfLifeMs = (seconds: number): number => Math.min(Math.max(seconds, 1) * 500, LONGEST_TIMEOUT_MS);

/** RFC 5626 4.5 in short: doubling from 0.2 s to 10 s, each at a random 50 to 100 percent. */
export const backOffMs = (failures: number): number =>
  Math.min(200 * 2 ** failures, 10_000) * (0.5 + Math.random() / 2);

/** A port that refuses connections may be passing from one replica to another, so it is tried for this long. */
export const HAND_OVER_MS = 1500;
export const RECONNECT_MS = 100;
