import type { Binding } from "@mcptt/proto/bindings";
import type { WatchStarted } from "@mcptt/proto/bus";
import { allSubscriptions, table } from "@mcptt/runtime";
import { DEAFFILIATION_TIME } from "./publish.ts";
import { addressOf, type UserDecision } from "./state.ts";
import { notifier, notifyAbout } from "./subscribe.ts";

/** TS 24.379 7.3.5: a sign-in has ended, and takes its affiliations and subscriptions with it. */
export function takeLogOff(decision: UserDecision, binding: string): void {
  const clients = [...decision.state.clients].flatMap(([client, entry]) => (entry.binding === binding ? client : []));
  const deaffiliatingUntil = decision.now + DEAFFILIATION_TIME;
  for (const client of clients) {
    decision.record({ $case: "clientWithdrew", value: { client, proxy: "", deaffiliatingUntil, loggedOff: true } });
  }
  for (const subscription of allSubscriptions(decision.state.subscriptions)) {
    if (subscription.binding === binding) notifier.end(decision, subscription, "rejected");
  }
  notifyAbout(decision, clients);

  const watched = decision.state.watched?.get(binding);
  if (!watched) return;
  for (const [user] of table.entries(watched)) passOn(decision, binding, user);
  decision.record({ $case: "watcherLoggedOff", value: { binding } });
}

/** A subscription to another user lives in that user's stream, where no log-off of ours is sent. */
export function noteWatch(decision: UserDecision, { binding, watchedUser: user }: WatchStarted, live: Binding[]): void {
  const watched = decision.state.watched?.get(binding);
  if (!live.some(({ id }) => id === binding)) passOn(decision, binding, user);
  else if (!watched || !table.get(watched, user))
    decision.record({ $case: "otherUserWatched", value: { binding, user } });
}

function passOn(decision: UserDecision, binding: string, user: string): void {
  decision.signal(addressOf(user), { $case: "clientUnbound", value: { clientId: "", binding } });
}
