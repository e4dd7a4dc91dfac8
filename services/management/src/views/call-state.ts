import type { CallEvent, CallStarted, FloorEvent } from "@mcptt/proto/controlling_events";
import { iso } from "./storage.ts";

export type Event = NonNullable<CallEvent["event"]>;

export interface Speaker {
  leg: string;
  user: string;
  since: string;
}

/** What a list shows of a call, and what it takes to keep that up to date. */
export interface CallState {
  session: string;
  kind: string;
  initiator: string;
  /** Only in a call between users. */
  called?: string[];
  manyTalkers: boolean;
  /** Legs. */
  joined: Set<string>;
  talkers: Speaker[];
  queue: Speaker[];
  /** Who has raised an alert, once the call has had an alert or an emergency. */
  alerted?: string[];
  endReason?: string;
  endedBy?: string;
}

export function newCallState({ session, initiator, rules }: CallStarted): CallState {
  return {
    session,
    kind: rules?.privateType || (rules?.chat ? "chat" : "prearranged"),
    initiator,
    called: rules?.privateType ? [] : undefined,
    manyTalkers: rules !== undefined && (rules.dualFloor || rules.maxTalkers > 1),
    joined: new Set(),
    talkers: [],
    queue: [],
  };
}

const speaker = ({ leg, user, at }: FloorEvent): Speaker => ({ leg, user, since: iso(at) });
const without = (speakers: Speaker[], leg: string): Speaker[] => speakers.filter((one) => one.leg !== leg);

/** Changes `call` in place, but gives it new lists of speakers. */
export function applyToCall(call: CallState, { $case, value }: Event): void {
  switch ($case) {
    case "membersInvited":
      call.called &&= [...new Set([...call.called, ...value.seats.map(({ user }) => user)])];
      return;
    case "memberJoined":
      call.joined.add(value.leg);
      return;
    case "memberLeft":
      call.joined.delete(value.leg);
      call.talkers = without(call.talkers, value.leg);
      call.queue = without(call.queue, value.leg);
      return;
    case "floorGranted":
      // A media process that restarts reports no release.
      call.talkers = [...(call.manyTalkers ? without(call.talkers, value.leg) : []), speaker(value)];
      call.queue = without(call.queue, value.leg);
      return;
    case "floorReleased":
      call.talkers = without(call.talkers, value.leg);
      return;
    case "floorQueued":
      call.queue = without(call.queue, value.leg).toSpliced(value.ahead ?? Infinity, 0, speaker(value));
      return;
    case "floorDenied":
    case "floorDequeued":
      call.queue = without(call.queue, value.leg);
      return;
    case "mediaMoved":
      Object.assign(call, { talkers: [], queue: [] });
      return;
    case "priorityRaised":
      call.alerted ??= [];
      return;
    case "alertRaised":
      call.alerted = [...new Set([...(call.alerted ?? []), value.user])];
      return;
    case "callEnded":
      Object.assign(call, { joined: new Set(), talkers: [], queue: [], endReason: value.reason, endedBy: value.by });
  }
}
