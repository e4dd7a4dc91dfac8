import type { Event } from "../views/call-state.ts";
import { levelName } from "../views/emergencies.ts";
import { iso } from "../views/storage.ts";
import type { Logged } from "./call-log.ts";
import { Ladder } from "./ladder.ts";
import type { Happening } from "./schemas.ts";

function describe({ $case, value }: Event): Omit<Happening, "at"> | undefined {
  const type = $case
    .replace(/^member/, "")
    .replace(/\B[A-Z]/g, "-$&")
    .toLowerCase();
  switch ($case) {
    case "callStarted":
      return { type, user: value.initiator };
    case "callEstablished":
    case "mediaMoved":
      return { type };
    case "callEnded":
      return { type, reason: value.reason, by: value.by };
    case "memberJoined":
    case "alertRaised":
      return { type, user: value.user };
    case "memberDeclined":
      return { type, user: value.user, status: value.status };
    case "memberLeft":
      return { type, user: value.user, reason: value.reason };
    case "priorityRaised":
      return { type, user: value.user, level: levelName(value.level) };
    case "priorityCancelled":
      return { type, by: value.by || undefined };
    case "alertCancelled":
      return { type, user: value.user, by: value.by };
    default:
      return "cause" in value ? { type, user: value.user, cause: value.cause || undefined } : undefined;
  }
}

/** A call's signalling and its other events, in the order in which the controlling function took them. */
export function happeningsOf(log: Logged[]): Happening[] {
  const ladder = new Ladder(log);
  return log.flatMap(({ at, event }, index) => {
    const arrows = ladder.arrowsOf(event, log[index + 1]?.event).map((arrow) => ({ type: "sip", ...arrow }));
    return [...arrows, describe(event)].flatMap((one) => (one ? { at: iso(at), ...one } : []));
  });
}
