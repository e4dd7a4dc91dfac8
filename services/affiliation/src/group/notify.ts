import { presencePart } from "@mcptt/mcptt";
import { Notifier, subscriptionsTo, table } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import { presencePackage } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { rosterBody, tupleOf } from "./roster-body.ts";
import { type GroupDecision, type GroupState, ROSTER, unexpiredEntry } from "./state.ts";

/** A larger roster costs more to send, so its changes are gathered for longer. */
const gatheringTime = (entries: number): number => Math.min(250 + 5 * entries, 2000);

export const notifier = new Notifier<GroupState>({
  ...presencePackage,
  /** TS 24.379 9.2.2.3.5. */
  describe(decision, subscription, pId): BodyPart | undefined {
    const { id, state, now } = decision;
    const { topic: user } = subscription;
    if (user === ROSTER) return rosterBody(decision, subscription, pId);
    const entry = unexpiredEntry(state, user, now);
    return presencePart({ entity: id, pId, tuples: entry ? [tupleOf([user, entry])] : [] }, subjectOf(state).form);
  },
});

export function notifyAbout(decision: GroupDecision, user: string, pId: string): void {
  const { subscriptions, isAlias } = decision.state;
  // Another system's server follows its user's alias by the roster, and waits there for the p-id.
  const waiting =
    isAlias && pId
      ? subscriptionsTo(subscriptions, ROSTER).filter(({ subscriber, binding }) => subscriber === user && !binding)
      : [];
  for (const subscription of [...subscriptionsTo(subscriptions, user), ...waiting])
    notifier.notify(decision, subscription, pId);
}

/** 9.2.2.3.10 and 9A.2.2.3.y. */
export function notifyRoster(decision: GroupDecision): void {
  if (decision.state.notifyAt) decision.record({ $case: "rosterNotified", value: {} });
  for (const subscription of subscriptionsTo(decision.state.subscriptions, ROSTER))
    notifier.notify(decision, subscription);
}

/** A burst of changes becomes one NOTIFY. */
export function notifyRosterSoon(decision: GroupDecision): void {
  const { notifyAt, subscriptions, members } = decision.state;
  if (notifyAt || !table.get(subscriptions.tagsByTopic, ROSTER)) return;
  decision.record({
    $case: "rosterOutdated",
    value: { notifyAt: decision.now + gatheringTime(table.entries(members).length) },
  });
}
