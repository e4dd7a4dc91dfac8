import {
  allSubscriptions,
  type Decision,
  type DomainEvent,
  type Notifier,
  type NotifierDecision,
  type Subscriptions,
  streamAddress,
} from "@mcptt/runtime";
import { GROUPS } from "./subject.ts";

/** A log-off goes to the user's own stream, so that must know where else the sign-in has subscribed. */
export function askForLogOff<State, Event extends DomainEvent>(
  decision: Decision<State, Event>,
  kind: string,
  user: string,
  binding: string,
): void {
  const value = { binding, stream: streamAddress("affiliation", kind, decision.id) };
  decision.signal(streamAddress("affiliation", GROUPS.userKind, user), { $case: "watchStarted", value });
}

export function endSubscriptionsOf<State extends { subscriptions: Subscriptions }>(
  decision: NotifierDecision<State>,
  notifier: Notifier<State>,
  binding: string,
): void {
  for (const subscription of allSubscriptions(decision.state.subscriptions)) {
    if (subscription.binding === binding) notifier.end(decision, subscription, "rejected");
  }
}
