import { TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { type Fault, faultsDuring, type History, nameOf, seconds } from "../history.ts";
import { requestRecovery } from "../recovery.ts";
import type { Bounds } from "./index.ts";

/** How the server says that it does not know a registration, a user, a publication or a dialog. */
const UNKNOWN = [403, 404, 412, 481];

/** The client library recovers from most losses by itself, so its recoveries count as losses too. */
export function nothingForgotten(history: History, bounds: Bounds): string[] {
  const edgeWent = (at: number): boolean =>
    faultsDuring(history, at, at, 2 * bounds.requests).some(({ service }) => service === "sip-edge");
  // A request that was refused for want of an answer may have been carried out, and have changed the entity tag.
  const inDoubt = new Set<string>();
  const unknown = history.responses.flatMap(({ radio, at, method, status }) => {
    if (status === 503 && method === "PUBLISH") inDoubt.add(radio);
    if (!UNKNOWN.includes(status) || (status === 412 && inDoubt.delete(radio))) return [];
    return `${radio} got ${status} to its ${method} at ${seconds(at)}`;
  });
  return [
    ...unknown,
    ...history.recoveries
      .filter(({ event, transport, at }) => event === "restored" || transport === "udp" || !edgeWent(at))
      .map(({ radio, event, at }) => `${radio} had to be ${event} again at ${seconds(at)}`),
    ...history.expectations.filter(({ held }) => !held).map(({ what, at }) => `not so at ${seconds(at)}: ${what}`),
  ];
}

/** An INVITE on UDP is repeated after 15.5 s, and next when its time has all but run out. */
const LAST_REPEATS_MS = 15_000;

/** A request is done, or is refused with 503 and Retry-After because of a fault. */
export function requestsEndCleanly(history: History, bounds: Bounds): string[] {
  const closesPort = ({ service }: Fault): boolean => history.replicas === 1 && /sip-edge|management/.test(service);
  const unclean = history.operations.flatMap(({ lane, name, media, start, end, outcome, error }) => {
    if (media || outcome === "done") return [];
    const what = `${lane}: "${name}" of ${seconds(start)}`;
    if (end === undefined) return `${what} never ended`;
    const faults = faultsDuring(history, start, end, bounds.requests);
    const excused = outcome === "refused" ? faults.length > 0 : outcome === "unreachable" && faults.some(closesPort);
    return excused ? [] : `${what} ended in ${error}`;
  });
  const outlastedRepeats = (at: number): boolean =>
    faultsDuring(history, at, at, TRANSACTION_TIMEOUT).some((f) => closesPort(f) && f.over - f.at > LAST_REPEATS_MS);
  // TS 24.379 11.1.6.3.1.4 step 1: a REFER that finds no resources gets 500 with Retry-After.
  const isClean = ({ status, method, retryAfter }): boolean =>
    retryAfter && (status === 503 || (status === 500 && method === "REFER"));
  const bare = history.responses
    .filter((one) => (one.status === 408 ? !outlastedRepeats(one.at) : one.status >= 500 && !isClean(one)))
    .map(({ radio, method, status, at }) => `${radio} got a bare ${status} to its ${method} at ${seconds(at)}`);
  return [...unclean, ...bare];
}

/** A frozen replica is passed over only when its lease has run out. */
const LEASE_MS = 3000;

export function requestsRecover(history: History, bounds: Bounds): string[] {
  if (history.replicas === 1) return [];
  return history.faults.flatMap((fault) => {
    const took = requestRecovery(history, fault, bounds.slow);
    // There is one Postgres, so nothing can be served until it has started again.
    const restart = fault.kind === "kill" && fault.service === "postgres" ? fault.over - fault.at : 0;
    const bound = bounds.requests + restart + (fault.kind === "freeze" ? LEASE_MS : 0);
    return took > bound ? `requests took ${seconds(took)} after the ${nameOf(fault)} at ${seconds(fault.at)}` : [];
  });
}

export function leavingFailsNothing(history: History, bounds: Bounds): string[] {
  return history.operations.flatMap(({ lane, name, media, start, end = Infinity, outcome, error }) => {
    if (media || outcome === "done") return [];
    const last = faultsDuring(history, start, end, bounds.requests).at(-1);
    return last?.kind === "leave" ? `${lane}: "${name}" failed in the ${nameOf(last)}: ${error}` : [];
  });
}
