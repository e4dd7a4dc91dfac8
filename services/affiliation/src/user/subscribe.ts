import { presencePart, readFilter } from "@mcptt/mcptt";
import { Notifier, type RequestInput, subscriptionsTo } from "@mcptt/runtime";
import { type BodyPart, expiresOf, SipError, type SipMessage } from "@mcptt/sip";
import { bounded } from "../limits.ts";
import { presencePackage } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { askForLogOff } from "../watchers.ts";
import type { Parties } from "./originator.ts";
import type { UserDecision, UserState } from "./state.ts";

const TOPIC = "affiliations";

export const notifier = new Notifier<UserState>({
  ...presencePackage,
  /** TS 24.379 9.2.2.2.5. */
  describe({ id, state }, { selector, binding }, pId): BodyPart {
    const tuples = [...state.clients]
      .filter(([client]) => !selector || client === selector)
      // MCOP takes the first tuple for its own.
      .sort(([, a], [, b]) => Number(b.binding === binding) - Number(a.binding === binding))
      .map(([client, { groups }]) => ({
        id: client,
        affiliations: [...groups].flatMap(([group, { status, provisional }]) => (provisional ? [] : { group, status })),
      }));
    return presencePart({ entity: id, pId, tuples }, subjectOf(state).form);
  },
});

/** The client ID that the request's filter selects: "" for all, and `undefined` when it has no filter. */
function selectorOf(request: SipMessage, served: string): string | undefined {
  const filter = readFilter(request);
  if (filter?.entity && filter.entity !== served) throw new SipError(400, "The filter selects another user");
  return filter && bounded("client ID", filter.tupleId ?? "");
}

/** TS 24.379 9.2.2.2.4 step 5. */
export function takeSubscribe(decision: UserDecision, input: RequestInput, { originator, senders }: Parties): void {
  const selector = selectorOf(input.request, decision.id) ?? "";
  const sender = senders.find(({ clientId }) => clientId === selector) ?? senders[0];
  notifier.accept(decision, input, { topic: TOPIC, selector, subscriber: originator.id, binding: sender?.id ?? "" });
  if (sender && originator.id !== decision.id && expiresOf(input.request) !== 0) {
    askForLogOff(decision, subjectOf(decision.state).userKind, originator.id, sender.id);
  }
}

/** RFC 4660 5.2.2: a refresh without a filter keeps the one in force. */
export function takeRefresh(decision: UserDecision, input: RequestInput): void {
  notifier.refresh(decision, input, selectorOf(input.request, decision.id));
}

/** Tells those who watch any of `clients`. */
export function notifyAbout(decision: UserDecision, clients: string[], pId = ""): void {
  if (clients.length === 0) return;
  for (const subscription of subscriptionsTo(decision.state.subscriptions, TOPIC)) {
    if (!subscription.selector || clients.includes(subscription.selector)) notifier.notify(decision, subscription, pId);
  }
}
