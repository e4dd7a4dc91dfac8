import type { UserProfile } from "@mcptt/proto/directory";
import { allSubscriptions, subscriptionsTo } from "@mcptt/runtime";
import { setEntry } from "./entries.ts";
import { notifier, notifyAbout } from "./notify.ts";
import type { Owned } from "./owned.ts";
import { type GroupDecision, type GroupState, ROSTER, unexpiredEntries } from "./state.ts";
import { mayWatchRoster } from "./subscribe.ts";

export const rosterWatchers = ({ subscriptions }: GroupState): string[] => [
  ...new Set(subscriptionsTo(subscriptions, ROSTER).map(({ subscriber }) => subscriber)),
];

/** Removes whoever the document no longer allows. `profiles` are those of the roster's watchers. */
export function takeFleetChange(
  decision: GroupDecision,
  owned: Owned | undefined,
  profiles: Map<string, UserProfile | undefined>,
): void {
  const users = unexpiredEntries(decision.state, decision.now).map(([user]) => user);
  const staying = new Set(users.filter((user) => owned?.admits(user)).slice(0, owned?.limit || undefined));
  const leaving = users.filter((user) => !staying.has(user));
  for (const user of leaving) setEntry(decision, user, undefined);

  for (const subscription of allSubscriptions(decision.state.subscriptions)) {
    const { topic, subscriber: user, binding } = subscription;
    const stays =
      owned &&
      (topic === ROSTER ? mayWatchRoster(owned, { user, binding, profile: profiles.get(user) }) : owned.admits(user));
    if (!stays) notifier.end(decision, subscription, owned ? "rejected" : "noresource");
  }
  for (const user of leaving) notifyAbout(decision, user, "");
}
