import { faultsDuring, type History, seconds } from "../history.ts";
import { silences } from "../recovery.ts";
import type { Bounds } from "./index.ts";

/** A frame that was on its way, or waiting for the floor, when media died. */
const IN_FLIGHT_MS = 500;

const nearMediaFault = (history: History, start: number, end: number, { talk }: Bounds): boolean =>
  faultsDuring(history, start, end + IN_FLIGHT_MS, talk).some(({ service }) => service === "media");

export function callsStayUp({ calls }: History): string[] {
  return calls.flatMap(({ group, ends, closing = Infinity }) =>
    ends
      .filter(({ at, reason }) => at < closing || reason === "lost")
      .map(({ radio, at, reason }) => `${radio} dropped out of ${group} at ${seconds(at)}: ${reason}`),
  );
}

/** Every listener hears every frame once. Only a media fault may lose some, and nothing may double one. */
export function noSpeechLost(history: History, bounds: Bounds): string[] {
  return history.calls.flatMap(({ group, spoken, heard }) => {
    const copies = new Map<string, number>();
    for (const { radio, frame } of heard) copies.set(`${radio} ${frame}`, (copies.get(`${radio} ${frame}`) ?? 0) + 1);
    const wrong = spoken.flatMap(({ at, listeners }, frame) =>
      listeners.flatMap((radio) => {
        const count = copies.get(`${radio} ${frame}`) ?? 0;
        const excused = count === 0 && nearMediaFault(history, at, at, bounds);
        return count === 1 || excused ? [] : `${radio} heard the frame of ${seconds(at)} ${count} times`;
      }),
    );
    return wrong.length > 0 ? `${group}: ${wrong[0]}, the first of ${wrong.length} such` : [];
  });
}

export function talkResumes(history: History, bounds: Bounds): string[] {
  const silent = history.calls.flatMap((call) =>
    silences(call)
      .filter(({ from, to }) => to - from > bounds.talk)
      .map(({ from, to }) => `${call.group} was silent for ${seconds(to - from)} from ${seconds(from)}`),
  );
  const refused = history.operations
    .filter(({ media, outcome }) => media && outcome !== "done")
    .filter(({ start, end }) => end === undefined || !nearMediaFault(history, start, end, bounds))
    .map(
      ({ lane, name, start, error = "it never ended" }) => `${lane} could not ${name} at ${seconds(start)}: ${error}`,
    );
  return [...silent, ...refused];
}

/** A radio gets at most one invitation for each INVITE that a caller has sent, and none of them again. */
export function nobodyInvitedTwice({ invitations, responses }: History): string[] {
  const seen = new Set<string>();
  const made = new Map<string, number>();
  /** By radio and group: how many of the group's INVITEs are accounted for. */
  const used = new Map<string, number>();
  /** By group: the latest INVITE, and whether the one before it got 503, which may have begun a call all the same. */
  const latest = new Map<string, { at: number; followsDoubt: boolean }>();
  const violations: string[] = [];
  for (const { radio, at, direction, group, callId } of invitations) {
    if (direction === "out") {
      const since = latest.get(group)?.at ?? Infinity;
      const followsDoubt = responses.some(
        (one) => one.radio === radio && one.method === "INVITE" && one.status === 503 && one.at > since && one.at <= at,
      );
      latest.set(group, { at, followsDoubt });
      made.set(group, (made.get(group) ?? 0) + 1);
      continue;
    }
    const key = `${radio} ${group}`;
    const calls = made.get(group) ?? 0;
    if (seen.has(`${radio} ${callId}`) || (used.get(key) ?? 0) >= calls) {
      violations.push(`${radio} was invited to ${group} again at ${seconds(at)}`);
    }
    seen.add(`${radio} ${callId}`);
    used.set(key, Math.max((used.get(key) ?? 0) + 1, latest.get(group)?.followsDoubt ? calls - 1 : calls));
  }
  return violations;
}
