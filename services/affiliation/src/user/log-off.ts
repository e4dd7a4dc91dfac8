import type { Binding } from "@mcptt/proto/bindings";
import type { ClientUnbound, WatchStarted } from "@mcptt/proto/bus";
import { streamAddress, table } from "@mcptt/runtime";
import { ALIASES } from "../subject.ts";
import { endSubscriptionsOf } from "../watchers.ts";
import { DEAFFILIATION_TIME } from "./publish.ts";
import type { UserDecision } from "./state.ts";
import { notifier, notifyAbout } from "./subscribe.ts";

/** TS 24.379 7.3.5: a sign-in has ended, and takes its affiliations, aliases and subscriptions with it. */
export function takeLogOff(decision: UserDecision, { binding, clientId }: ClientUnbound): void {
  const clients = [...decision.state.clients].flatMap(([client, entry]) => (entry.binding === binding ? client : []));
  const deaffiliatingUntil = decision.now + DEAFFILIATION_TIME;
  for (const client of clients) {
    decision.record({ $case: "clientWithdrew", value: { client, proxy: "", deaffiliatingUntil, loggedOff: true } });
  }
  endSubscriptionsOf(decision, notifier, binding);
  notifyAbout(decision, clients);
  // Only the participating function names the client: without one this is another user's log-off, passed on.
  if (clientId) passOn(decision, binding, streamAddress("affiliation", ALIASES.userKind, decision.id));

  const watched = decision.state.watched?.get(binding);
  if (!watched) return;
  for (const [stream] of table.entries(watched)) passOn(decision, binding, stream);
  decision.record({ $case: "watcherLoggedOff", value: { binding } });
}

/** The other end of `askForLogOff`. */
export function noteWatch(decision: UserDecision, { binding, stream }: WatchStarted, live: Binding[]): void {
  const watched = decision.state.watched?.get(binding);
  if (!live.some(({ id }) => id === binding)) passOn(decision, binding, stream);
  else if (!watched || !table.get(watched, stream))
    decision.record({ $case: "streamWatched", value: { binding, stream } });
}

function passOn(decision: UserDecision, binding: string, stream: string): void {
  decision.signal(stream, { $case: "clientUnbound", value: { clientId: "", binding } });
}
