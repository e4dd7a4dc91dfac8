import { allSubscriptions } from "@mcptt/runtime";
import { DEAFFILIATION_TIME } from "./publish.ts";
import type { UserDecision } from "./state.ts";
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
}
