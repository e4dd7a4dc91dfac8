import type { CallRecord, Fault, History } from "./history.ts";

/** A longer gap in a continuous call is more than a change of talker. */
const PAUSE_MS = 200;

/** Nothing can be served during an outage, nor with one replica during a freeze, so those count from their end. */
const clockStart = ({ replicas }: History, { kind, at, over }: Fault): number =>
  kind === "outage" || (kind === "freeze" && replicas === 1) ? over : at;

/**
 * Milliseconds until the last request that the fault refused or held up has succeeded. Trouble that begins after a
 * spell without any is not put down to this fault.
 */
export function requestRecovery(history: History, fault: Fault, slow: number): number {
  const next = history.faults.find(({ at }) => at > fault.at)?.at ?? Infinity;
  const start = clockStart(history, fault);
  const refusedOn = new Set<string>();
  let recovered = start;
  for (const { lane, media, start: began, end = Infinity, outcome } of history.operations) {
    // One that was not yet slow when the next fault came is that fault's.
    if (media || end < fault.at || began >= next || (end > next && next - began <= slow)) continue;
    const isRetry = refusedOn.delete(lane);
    if (!isRetry && began > recovered + slow) continue;
    if (outcome === "refused" || outcome === "unreachable") refusedOn.add(lane);
    if (isRetry || outcome !== "done" || end - began > slow) recovered = Math.max(recovered, end);
  }
  return recovered - start;
}

/** The times in a continuous call at which nobody heard anything. */
export function silences({ continuous, heard, start, closing = Infinity }: CallRecord): { from: number; to: number }[] {
  if (!continuous) return [];
  const times = [start, ...heard.map(({ at }) => at).filter((at) => at > start && at < closing), closing];
  return times.slice(1).flatMap((to, index) => (to - times[index] > PAUSE_MS ? { from: times[index], to } : []));
}

/** The longest pause in any continuous call that began during the fault. */
export function speechGap({ calls }: History, { at, over }: Fault): number {
  const during = calls.flatMap(silences).filter(({ from, to }) => to > at && from <= over);
  return Math.max(0, ...during.map(({ from, to }) => to - from));
}
