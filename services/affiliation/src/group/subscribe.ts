import { presencePart, readFilter } from "@mcptt/mcptt";
import type { Group } from "@mcptt/proto/directory";
import { Notifier, Refusal, type RequestInput, subscriptionsTo } from "@mcptt/runtime";
import { type BodyPart, SipError, sameUri } from "@mcptt/sip";
import { expirationInterval, presencePackage } from "../presence.ts";
import { checkMember, handledUser } from "./handled-user.ts";
import { type GroupDecision, type GroupState, unexpiredEntry } from "./state.ts";

const CLAUSE = "9.2.2.3.4";

export const notifier = new Notifier<GroupState>({
  ...presencePackage,
  /** TS 24.379 9.2.2.3.5. */
  describe({ id, state, now }, { topic: user }, pId): BodyPart {
    const entry = unexpiredEntry(state, user, now);
    const affiliations = entry?.clients.map((client) => ({ client, expires: entry.expiresAt }));
    return presencePart({ entity: id, pId, tuples: affiliations ? [{ id: user, affiliations }] : [] });
  },
});

/** TS 24.379 9.2.2.3.4: a user's server watches that user's entry. */
export function takeSubscribe(decision: GroupDecision, input: RequestInput, group: Group | undefined): void {
  const user = handledUser(input, CLAUSE);
  const filter = readFilter(input.request);
  if (!filter?.tupleId) throw new SipError(400, "No filter that selects the <tuple> of a user");
  if (!sameUri(filter.tupleId, user) || (filter.entity ?? decision.id) !== decision.id) {
    throw new Refusal(403, `${CLAUSE} condition 5`, { cause: "the filter selects another user or group" });
  }
  expirationInterval(input.request, `${CLAUSE} 3`);
  checkMember(group, user, CLAUSE);
  notifier.accept(decision, input, { topic: user, selector: "", subscriber: user, binding: "" });
}

export function takeRefresh(decision: GroupDecision, input: RequestInput): void {
  notifier.subscriptionOf(decision.state, input);
  expirationInterval(input.request, `${CLAUSE} 3`);
  notifier.refresh(decision, input);
}

export function notifyAbout(decision: GroupDecision, user: string, pId: string): void {
  for (const subscription of subscriptionsTo(decision.state.subscriptions, user)) {
    notifier.notify(decision, subscription, pId);
  }
}
