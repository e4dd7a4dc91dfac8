import type { CallOptions, Calls } from "./calls.ts";
import type { Group } from "./fleet.ts";
import { closedLoop, openLoop } from "./pace.ts";
import { field, statusOf } from "./peer.ts";

export interface Outcome {
  offered: number;
  /** With 503 and Retry-After. */
  refused: number;
  /** In any other way. */
  failures: string[];
  /** Milliseconds from INVITE to the final response. */
  answerTimes: number[];
  refusalTimes: number[];
  /** Milliseconds from the start of the load to the end of each completed call. */
  endTimes: number[];
}

/** Completes `count` calls, `lanes` at a time, in the groups in turn. Returns calls a second. */
export function peakRate(
  calls: Calls,
  groups: Group[],
  count: number,
  { lanes = groups.length, ...options }: CallOptions & { lanes?: number } = {},
): Promise<number> {
  const free = [...groups];
  return closedLoop(count, lanes, async () => {
    const group = free.shift() as Group;
    let call = calls.start(group, options);
    while (statusOf(await call.response) === 503) call = calls.start(group, options);
    await call.establish();
    await call.release();
    free.push(group);
  });
}

/** Starts calls at a steady rate in whichever groups are free, and waits for all to end. */
export async function offer(
  calls: Calls,
  groups: Group[],
  perSecond: number,
  seconds: number,
  headers = "",
): Promise<Outcome> {
  const outcome: Outcome = { offered: 0, refused: 0, failures: [], answerTimes: [], refusalTimes: [], endTimes: [] };
  const free = [...groups];
  const began = performance.now();
  const attempt = async (group: Group): Promise<void> => {
    const call = calls.start(group, { headers });
    const response = await call.response;
    const time = performance.now() - call.began;
    if (statusOf(response) === 503 && field(response, "Retry-After")) {
      outcome.refused++;
      outcome.refusalTimes.push(time);
    } else {
      await call.establish();
      outcome.answerTimes.push(time);
      await call.release();
      outcome.endTimes.push(performance.now() - began);
    }
    free.push(group);
  };
  const attempts: Promise<unknown>[] = [];
  await openLoop(perSecond, seconds, () => {
    const group = free.shift();
    if (group) outcome.offered = attempts.push(attempt(group).catch(({ message }) => outcome.failures.push(message)));
  });
  await Promise.all(attempts);
  return outcome;
}
