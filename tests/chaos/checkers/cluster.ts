import { faultsDuring, type History, seconds } from "../history.ts";
import type { Bounds } from "./index.ts";

/** The server reads the wall clock in whole milliseconds. */
const CLOCK_SLACK_MS = 20;

/** Never early, and late only while a fault lasts. */
export function timersFire(history: History, bounds: Bounds): string[] {
  return history.timers.flatMap(({ what, earliest, due, fired }) => {
    const name = `${what}, due at ${seconds(due)},`;
    if (fired === undefined) return `${name} never expired`;
    const able = Math.max(due, ...faultsDuring(history, due, fired, bounds.requests).map(({ over }) => over));
    const onTime = fired >= earliest - CLOCK_SLACK_MS && fired <= able + bounds.requests;
    return onTime ? [] : `${name} expired at ${seconds(fired)}`;
  });
}

export const nothingLeftBehind = ({ leftovers }: History): string[] =>
  leftovers.map(({ process, counter, value }) => `${process} still has ${counter} = ${value}`);

export const nothingCrashes = ({ crashes }: History): string[] => crashes.map((name) => `${name} ended by itself`);
