import { filterPart, mediaTypes, type Presence, readPresence } from "@mcptt/mcptt";
import type { OwnerNotified } from "@mcptt/proto/affiliation_events";
import type { Dialog } from "@mcptt/proto/sip";
import { checkInDialog, earliest, type RequestInput, type ResponseInput, required, table } from "@mcptt/runtime";
import {
  dialogAsClient,
  establishDialog,
  header,
  MAX_EXPIRES,
  parseParameterised,
  refreshTarget,
  requestInDialog,
  sameUri,
} from "@mcptt/sip";
import { contactOf } from "../presence.ts";
import { subjectOf } from "../subject.ts";
import { sendToOwner } from "./owner-request.ts";
import { clientsWith, type GroupEntry, nameAtOwner, type Owner, type UserDecision } from "./state.ts";
import { notifyAbout } from "./subscribe.ts";

/** TS 24.379 9.2.2.2.7. */
export function subscribeToOwner(decision: UserDecision, group: string): Dialog {
  const { request, peer } = sendToOwner(decision, group, {
    method: "SUBSCRIBE",
    fromTag: decision.newId(),
    headers: { expires: MAX_EXPIRES, accept: mediaTypes.presence, contact: contactOf(decision) },
    body: filterPart({ tupleId: decision.id }),
  });
  return { ...dialogAsClient(request), peer };
}

/** Before the first NOTIFY there is no dialog to end, and the 481 to that NOTIFY does the same. */
export function unsubscribeFromOwner(decision: UserDecision, dialog: Dialog): void {
  if (!dialog.remoteTag) return;
  const headers = { event: "presence", expires: 0, contact: contactOf(decision) };
  decision.send(requestInDialog(dialog, "SUBSCRIBE", { headers }), required(dialog.peer));
}

/** RFC 6665 4.4.1: the NOTIFY makes the dialog, before or after the 2xx, so only a failure matters. */
export function takeSubscribeResponse(decision: UserDecision, { response }: ResponseInput): void {
  const { toUri: group, fromTag, status } = response;
  const dialog = table.get(decision.state.owners, group)?.subscription;
  if (status >= 300 && dialog?.localTag === fromTag && !dialog.remoteTag) loseSubscription(decision, group);
}

/** 9.2.2.2.7: the owner says which of the user's clients it lists. */
export function takeNotify(decision: UserDecision, input: RequestInput): void {
  const { request, transaction } = input;
  const group = request.fromUri;
  const owner = table.get(decision.state.owners, group);
  const isLast = parseParameterised(header(request, "subscription-state") ?? "").value.toLowerCase() === "terminated";
  // The end of a subscription that we have ended and forgotten.
  if (isLast && input.peer.address && owner?.subscription?.localTag !== request.toTag) {
    decision.respond(transaction, 200);
    return;
  }
  const dialog = owner?.subscription;
  checkInDialog(dialog, input);
  decision.respond(transaction, 200);
  if (isLast) {
    loseSubscription(decision, group);
    return;
  }
  const next = dialog.remoteTag ? refreshTarget(dialog, request) : establishDialog(dialog, request);
  const subscription = dialog.remoteTag && next.remoteTarget === dialog.remoteTarget ? undefined : next;
  const verdict = judge(decision, group, required(owner), readPresence(request, subjectOf(decision.state).form));
  decision.record({ $case: "ownerNotified", value: { group, cseq: request.cseq, subscription, ...verdict } });
  notifyAbout(decision, [...verdict.affiliated, ...verdict.deaffiliated]);
}

type Verdict = Pick<OwnerNotified, "outdated" | "affiliated" | "deaffiliated" | "republishAt">;

function judge({ id, state, now }: UserDecision, group: string, owner: Owner, presence: Presence | undefined): Verdict {
  const echoes = presence?.pId === owner.pId;
  if (presence?.entity !== group || (owner.awaitsEcho && !echoes)) {
    return { outdated: true, affiliated: [], deaffiliated: [], republishAt: 0 };
  }
  const listings = presence.tuples
    .flatMap((tuple) => (sameUri(tuple.id, id) ? tuple.affiliations : []))
    .filter(({ expires = 0 }) => expires > now);
  // An alias is held by the user, for every client that wants it.
  const isListed = (client: string): boolean =>
    listings.some((one) => state.isAlias || one.client === nameAtOwner(state, client));
  // A client that is affiliating has been refused only if this answers a PUBLISH that asked for it.
  const hasAskedForAll = echoes && !owner.changed;
  const affiliated = clientsWith(state, group, ({ status }, client) => isListed(client) && status === "affiliating");
  // What a call has confirmed since the latest PUBLISH may be missing from a NOTIFY that was already on its way.
  const isRefused = ({ status, provisional }: GroupEntry): boolean =>
    !provisional && (status === "affiliating" ? hasAskedForAll : status !== "affiliated" || !owner.changed);
  const deaffiliated = clientsWith(state, group, (entry, client) => !isListed(client) && isRefused(entry));
  // When no client is left, the next PUBLISH is the withdrawal, which ends the subscription.
  const isAbandoned = deaffiliated.length === clientsWith(state, group).length;
  const expiry = earliest(listings.map(({ expires }) => expires));
  const halfLife = expiry ? now + Math.ceil((expiry - now) / 2) : 0;
  return { outdated: false, affiliated, deaffiliated, republishAt: isAbandoned ? now : halfLife };
}

/** Without the owner's word, no client can be told that it is affiliated. */
function loseSubscription(decision: UserDecision, group: string): void {
  const losers = clientsWith(decision.state, group);
  decision.record({ $case: "ownerSubscriptionLost", value: { group } });
  notifyAbout(decision, losers);
}
