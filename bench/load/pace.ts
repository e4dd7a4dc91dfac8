import { setTimeout as sleep } from "node:timers/promises";
import { range } from "../measure.ts";

/** Runs `count` cycles in `lanes` at once, each lane starting the next as its last ends. Returns cycles a second. */
export async function closedLoop(
  count: number,
  lanes: number,
  cycle: (index: number, lane: number) => Promise<unknown>,
): Promise<number> {
  const began = performance.now();
  let next = 0;
  await Promise.all(
    range(lanes).map(async (lane) => {
      while (next < count) await cycle(next++, lane);
    }),
  );
  return (1000 * count) / (performance.now() - began);
}

/** Starts cycles at a steady rate, whatever becomes of them. Resolves when the last has been started. */
export async function openLoop(perSecond: number, seconds: number, start: (index: number) => void): Promise<void> {
  const began = performance.now();
  const count = perSecond * seconds;
  for (let index = 0; index < count; await sleep(2)) {
    const due = Math.min(count, ((performance.now() - began) * perSecond) / 1000);
    while (index < due) start(index++);
  }
}

/** A promise with its `resolve` at hand. */
export function signal<Value = void>(): Promise<Value> & { resolve(value: Value): void } {
  let resolve = (_: Value): void => {};
  const promise = new Promise<Value>((done) => {
    resolve = done;
  });
  return Object.assign(promise, { resolve });
}

/** Fails the measure, where waiting on would hang it. */
export function within<Value>(what: string, promise: Promise<Value>, limitMs = 40_000): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`Timed out waiting for ${what}`)), limitMs).unref();
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
