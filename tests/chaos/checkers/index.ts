import type { History } from "../history.ts";
import { callsStayUp, nobodyInvitedTwice, noSpeechLost, talkResumes } from "./calls.ts";
import { nothingCrashes, nothingLeftBehind, timersFire } from "./cluster.ts";
import { leavingFailsNothing, nothingForgotten, requestsEndCleanly, requestsRecover } from "./requests.ts";

/** Milliseconds. */
export interface Bounds {
  /** Until requests succeed again, with two replicas. */
  requests: number;
  /** Until a call can talk again after a media fault. */
  talk: number;
  /** A request that takes longer was held up. */
  slow: number;
}

export const PROMISED: Bounds = { requests: 2000, talk: 3000, slow: 500 };
/** For a machine that may be busy with other things. */
export const LOOSE: Bounds = { requests: 20_000, talk: 20_000, slow: 10_000 };

/** Pure. Returns a line for each violation. */
export type Checker = (history: History, bounds: Bounds) => string[];

export const CHECKERS: Record<string, Checker> = {
  callsStayUp,
  noSpeechLost,
  talkResumes,
  nobodyInvitedTwice,
  nothingForgotten,
  requestsEndCleanly,
  requestsRecover,
  leavingFailsNothing,
  timersFire,
  nothingLeftBehind,
  nothingCrashes,
};

/** The violations, by the name of each checker that found any. */
export function check(history: History, bounds: Bounds): Record<string, string[]> {
  const results = Object.entries(CHECKERS).map(([name, checker]) => [name, checker(history, bounds)] as const);
  return Object.fromEntries(results.filter(([, violations]) => violations.length > 0));
}
