import type { CallEvent, PriorityRaised, Told } from "@mcptt/proto/controlling_events";
import {
  type Decision,
  evolveLegs,
  evolveSubscriptions,
  type LegMap,
  noSubscriptions,
  required,
  type SubscriptionEvent,
  type Subscriptions,
} from "@mcptt/runtime";
import { type Call, changeOf, clientKey, newCall, type Participant } from "./call.ts";

export type Level = "emergency" | "in-peril";

/** The group's in-progress emergency or imminent peril state. */
export interface Priority {
  level: Level;
  /** Those who declared it. */
  users: string[];
  /** TNG2; 0 for none. */
  expiresAt: number;
}

/** A stream holds one call at a time. Its priority and alerts outlive the call, and legs can too, awaiting an ACK. */
export interface CallStream {
  call?: Call;
  priority?: Priority;
  /** Users whose alert stands. */
  alerts: string[];
  legs: LegMap;
  subscriptions: Subscriptions;
  /** When the subscribers are next told who is in the call. */
  conferenceDueAt?: number;
}

export type Event = NonNullable<CallEvent["event"]>;
export type CallDecision = Decision<CallStream, Event>;

type StreamCase =
  | "leg"
  | "callStarted"
  | "callEnded"
  | "priorityRaised"
  | "priorityCancelled"
  | "alertRaised"
  | "alertCancelled"
  | "conferenceChanged";
export type EventInCall = Exclude<Event, SubscriptionEvent | { $case: StreamCase }>;

export const initial: CallStream = { alerts: [], legs: new Map(), subscriptions: noSubscriptions };

export function evolve(stream: CallStream, event: Event): CallStream {
  const { call, alerts } = stream;
  switch (event.$case) {
    case "leg":
      return { ...stream, legs: evolveLegs(stream.legs, event.value) };
    case "callStarted":
      return { ...stream, call: newCall(event.value) };
    case "callEnded":
      return { ...stream, call: undefined };
    case "priorityRaised":
      return raised(stream, event.value);
    case "priorityCancelled": {
      // 6.3.3.1.16: TNG3 starts again after an emergency.
      const restarts = call?.endsAt && stream.priority?.level === "emergency";
      const after = call && {
        ...call,
        inviting: !call.rules.chat,
        endsAt: restarts ? event.value.at + call.rules.maxDurationMs : call.endsAt,
      };
      return { ...stream, priority: undefined, call: after };
    }
    case "alertRaised":
      return { ...stream, alerts: [...new Set([...alerts, event.value.user])] };
    case "alertCancelled":
      return { ...stream, alerts: alerts.filter((user) => user !== event.value.user) };
    case "conferenceChanged":
      return { ...stream, conferenceDueAt: event.value.notifyAt || undefined };
    case "subscriptionStarted":
    case "subscriptionRefreshed":
    case "notifySent":
    case "notifyAnswered":
    case "notifyDeferred":
    case "subscriptionEnding":
    case "subscriptionEnded":
      return { ...stream, subscriptions: evolveSubscriptions(stream.subscriptions, event) };
    default:
      return { ...stream, call: { ...required(call), ...changeOf(required(call), event) } };
  }
}

function raised(stream: CallStream, { level, user, expiresAt, invitation }: PriorityRaised): CallStream {
  const earlier = stream.priority?.level === level ? stream.priority.users : [];
  const priority = { level: level as Level, users: [...new Set([...earlier, user])], expiresAt };
  const { call } = stream;
  if (!call) return { ...stream, priority };
  // A chat call now invites everyone who is not in it; and others may talk in a broadcast that one of them interrupts.
  const approached = call.inviting
    ? call.approached
    : new Map(Array.from(call.participants.values(), (one) => [clientKey(one), true] as const));
  const rules = { ...call.rules, broadcast: call.rules.broadcast && user === call.initiator };
  return {
    ...stream,
    priority,
    call: { ...call, invitation: required(invitation), inviting: true, approached, rules },
  };
}

export const callOf = ({ state }: CallDecision): Call => required(state.call);
export const participantOf = (decision: CallDecision, leg: string): Participant =>
  required(callOf(decision).participants.get(leg));

/** What an offer or answer of ours tells a client now. */
export const present = (decision: CallDecision): Told => ({
  anchor: callOf(decision).anchor.session,
  level: decision.state.priority?.level ?? "",
});
