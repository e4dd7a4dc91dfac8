import { streamAddress } from "@mcptt/runtime";
import { notifyRosterSoon } from "./notify.ts";
import type { GroupDecision, MemberEntry } from "./state.ts";

export function tellCall(decision: GroupDecision, user: string): void {
  decision.signal(streamAddress("controlling", "group", decision.id), {
    $case: "affiliationsChanged",
    value: { user },
  });
}

/** Every change of a user's entry comes through here, so that an ongoing call and the roster's watchers hear of it. */
export function setEntry(decision: GroupDecision, user: string, entry: Omit<MemberEntry, "since"> | undefined): void {
  const { revision, status } = decision.state;
  if (entry) decision.record({ $case: "memberAffiliated", value: { user, ...entry } });
  else decision.record({ $case: "memberDeaffiliated", value: { user } });
  if (decision.state.revision === revision) return;
  if (status.callOngoing) tellCall(decision, user);
  notifyRosterSoon(decision);
}
