import type { UserProfile } from "@mcptt/proto/directory";
import { allSubscriptions } from "@mcptt/runtime";
import { subjectOf } from "../subject.ts";
import { mayActForOthers } from "./originator.ts";
import { type UserDecision, type UserState, wantedGroups } from "./state.ts";
import { notifier, notifyAbout } from "./subscribe.ts";

export const subscribersOf = ({ subscriptions }: UserState): string[] => [
  ...new Set(allSubscriptions(subscriptions).map(({ subscriber }) => subscriber)),
];

/** `profiles` has the served user's and the subscribers', unless they are removed or disabled. */
export function takeFleetChange(decision: UserDecision, profiles: Map<string, UserProfile>): void {
  const { id, state } = decision;
  const served = profiles.get(id);
  for (const subscription of allSubscriptions(state.subscriptions)) {
    const { subscriber, binding } = subscription;
    const isOwn = subscriber === id;
    // The user's own clients lose theirs by being logged off.
    const stays = isOwn ? served || binding : mayActForOthers(profiles.get(subscriber), subjectOf(state), "SUBSCRIBE");
    if (!stays) notifier.end(decision, subscription, "rejected");
  }

  if (!served || state.isAlias) return;
  // As in a PUBLISH, what came first stays.
  const groups = [...new Set([...state.clients.values()].flatMap(wantedGroups))].slice(served.maxAffiliations);
  if (groups.length === 0) return;
  decision.record({ $case: "affiliationsRevoked", value: { groups } });
  notifyAbout(decision, [...state.clients.keys()]);
}
