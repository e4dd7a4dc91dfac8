import type { KeptInvite } from "@mcptt/proto/legs";
import type { Dialog } from "@mcptt/proto/sip";
import {
  belongsToDialog,
  dialogAsClient,
  establishDialog,
  isFinal,
  isSuccess,
  refreshTarget,
  requestInDialog,
  type SipMessage,
} from "@mcptt/sip";
import { required } from "../required.ts";
import { checkInDialog, isFromPeer } from "../signalling/in-dialog.ts";
import { Refusal } from "../signalling/refusal.ts";
import type { Input, RequestInput, ResponseInput } from "../streams/aggregate.ts";
import { ALLOW, isOnWire, type Legs } from "./legs.ts";
import { MAX_PRACKS, prackIfAsked, repeatProvisional, takePrack } from "./reliable.ts";
import { startTimer, timerAsClient, timerAsServer } from "./session-timer.ts";
import { cseqOf, type Leg, legDeadline, REFRESH } from "./state.ts";

const MAX_PENDING_REQUESTS = 8;

export type EndReason = "hung up" | "cancelled" | "no answer" | "no ACK" | "session expired" | "unreachable";

/** What a call must act on, once the dialog's own business is done. After "failed" and "ended" the leg is gone. */
export type LegNews = { leg: string } & (
  | { kind: "progress" | "answered"; response: SipMessage; sourceHost: string }
  | { kind: "failed"; response: SipMessage; sourceHost: string; kept?: KeptInvite }
  | { kind: "ended"; reason: EndReason; request?: SipMessage }
  /** Must be answered with `Legs.reply`. */
  | { kind: "request"; request: SipMessage; sourceHost: string }
  | { kind: "reply"; response: SipMessage; purpose: string; sourceHost: string }
);

/** `contact` is ours for a leg, for the session refreshes that no call needs to hear of. */
export function receiveOnLegs(legs: Legs, input: Input, contact: (leg: string) => string): LegNews[] {
  if (input.kind === "timer") return onTimer(legs, contact);
  if (input.kind === "signal") return [];
  const news = input.kind === "response" ? onResponse(legs, input) : onRequest(legs, input, contact);
  return news ? [news] : [];
}

function onRequest(legs: Legs, input: RequestInput, contact: (leg: string) => string): LegNews | undefined {
  const { request, transaction, sourceHost } = input;
  if (request.method === "CANCEL") return onCancel(legs, input);
  const tag = request.toTag;
  const leg = legs.decision.state.legs.get(tag);
  if (request.method === "ACK") {
    if (leg?.ack?.cseq !== request.cseq || !belongsToDialog(leg.dialog, request)) return undefined;
    legs.record({ $case: "ackReceived", value: { leg: tag } });
    for (const { infoPackage, parts, purpose } of leg.infos ?? []) legs.info(tag, infoPackage, parts, purpose);
    if (leg.bye) legs.hangUp([tag], { parts: leg.bye });
    return undefined;
  }

  if (!leg) throw new Refusal(481, "RFC 3261 12.2.2");
  checkInDialog(leg.dialog, input);
  if (request.method === "BYE") {
    legs.decision.respond(transaction, 200);
    // A callee's BYE can overtake its 200. Forgetting the leg is enough: that 200 will be a stray.
    legs.close([leg]);
    return { kind: "ended", leg: tag, reason: "hung up", request };
  }
  if (request.method === "PRACK") {
    takePrack(legs, leg, request);
    legs.decision.respond(transaction, 200);
    return undefined;
  }
  checkMayReceive(leg, request);
  const refreshes = request.method === "INVITE" || request.method === "UPDATE";
  const { remoteTarget } = refreshes ? refreshTarget(leg.dialog, request) : leg.dialog;
  const timer = refreshes && isOnWire(leg) ? timerAsServer(request, legs.policy.sessionExpires) : undefined;
  legs.record({ $case: "requestReceived", value: { leg: tag, transaction, remoteTarget, timer } });
  if (request.method === "OPTIONS" || (request.method === "UPDATE" && request.parts.length === 0)) {
    legs.reply(tag, request.cseq, 200, { headers: { contact: contact(tag), allow: ALLOW } });
    return undefined;
  }
  return { kind: "request", leg: tag, request, sourceHost };
}

function checkMayReceive({ bye, phase, sent, received }: Leg, { method, parts }: SipMessage): void {
  if (bye) throw new Refusal(481, "RFC 3261 12.2.2");
  if (!ALLOW.split(", ").includes(method)) throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: ALLOW } });
  const offers = method === "INVITE" || (method === "UPDATE" && parts.length > 0);
  if (offers && sent.some((request) => request.method === "INVITE")) throw new Refusal(491, "RFC 3261 14.2");
  const offerPending = received.some(({ transaction }) =>
    /^(?:INVITE|UPDATE)$/.test(transaction.request?.method ?? ""),
  );
  if (phase !== "established" || (offers && offerPending) || received.length >= MAX_PENDING_REQUESTS) {
    throw new Refusal(500, "RFC 3261 14.2", { headers: { "retry-after": 1 }, cause: "an earlier request is pending" });
  }
}

/** RFC 3261 9.2. The edge has answered the CANCEL itself. A re-INVITE is left to finish. */
function onCancel(legs: Legs, input: RequestInput): LegNews | undefined {
  const { request } = input;
  for (const [tag, leg] of legs.decision.state.legs) {
    const [invite] = leg.received;
    if (leg.phase !== "offered" || !invite || cseqOf(invite.transaction) !== request.cseq) continue;
    if (!isFromPeer(leg.dialog, { ...input, request: { ...request, toTag: tag } })) continue;
    legs.close([leg]);
    return { kind: "ended", leg: tag, reason: "cancelled" };
  }
  return undefined;
}

function onResponse(legs: Legs, input: ResponseInput): LegNews | undefined {
  const { response, sourceHost } = input;
  const tag = response.fromTag;
  const leg = legs.decision.state.legs.get(tag);
  const accepted = response.method === "INVITE" && isSuccess(response);
  if (!leg || leg.dialog.callId !== response.callId || (accepted && !belongsToDialog(leg.dialog, response))) {
    if (accepted) endStray(legs, input);
    return undefined;
  }

  const sent = leg.sent.find(({ cseq, method }) => cseq === response.cseq && method === response.method);
  const initial = leg.phase === "calling";
  const dialog = !isSuccess(response) ? leg.dialog : (initial ? establishDialog : refreshTarget)(leg.dialog, response);
  if (accepted) acknowledge(legs, dialog, response);
  if (!sent) return undefined;
  if (!isFinal(response)) {
    const isNews = initial && response.status > 100 && prackIfAsked(legs, leg, response);
    return isNews ? { kind: "progress", leg: tag, response, sourceHost } : undefined;
  }
  if (initial && !accepted) {
    legs.record({ $case: "legsClosed", value: { legs: [tag], failure: response.status } });
    return { kind: "failed", leg: tag, response, sourceHost, kept: leg.kept };
  }
  // RFC 3261 12.2.1.2.
  if (response.status === 481 || response.status === 408) {
    legs.hangUp([tag]);
    return { kind: "ended", leg: tag, reason: "unreachable" };
  }

  // Any other answer to our refresh, even a 405, shows that the far end is there.
  const refreshed = sent.purpose === REFRESH || (isSuccess(response) && /^(?:INVITE|UPDATE)$/.test(response.method));
  const interval = leg.timer?.seconds ?? legs.policy.sessionExpires;
  const timer =
    refreshed && isOnWire(leg) ? startTimer(timerAsClient(response, interval), legs.decision.now) : undefined;
  const { remoteTag, remoteTarget, routeSet } = dialog;
  const failure = isSuccess(response) ? undefined : response.status;
  legs.record({
    $case: "responseReceived",
    value: { leg: tag, cseq: response.cseq, remoteTag, remoteTarget, routeSet, timer, failure },
  });
  if (initial && leg.bye) {
    legs.hangUp([tag], { parts: leg.bye });
    return undefined;
  }
  if (initial) return { kind: "answered", leg: tag, response, sourceHost };
  return sent.purpose === REFRESH
    ? undefined
    : { kind: "reply", leg: tag, response, purpose: sent.purpose, sourceHost };
}

function acknowledge(legs: Legs, dialog: Dialog, { cseq }: SipMessage): void {
  if (isOnWire({ dialog })) legs.decision.send(requestInDialog(dialog, "ACK", { cseq }), required(dialog.peer));
}

/** RFC 3261 13.2.2.4: a 2xx that nobody wants, after a CANCEL or from a fork. */
function endStray(legs: Legs, { response, peer }: ResponseInput): void {
  const dialog = establishDialog({ ...dialogAsClient({ ...response, uri: response.toUri }), peer }, response);
  acknowledge(legs, dialog, response);
  legs.decision.send(requestInDialog(dialog, "BYE", { cseq: response.cseq + MAX_PRACKS + 1 }), peer);
}

function onTimer(legs: Legs, contact: (leg: string) => string): LegNews[] {
  const { now, state } = legs.decision;
  const news: LegNews[] = [];
  for (const [tag, leg] of state.legs) {
    if ((legDeadline(leg) ?? Infinity) > now) continue;
    if (leg.provisional) {
      if (!repeatProvisional(legs, leg)) news.push({ kind: "ended", leg: tag, reason: "unreachable" });
      continue;
    }
    const reason = leg.giveUpAt
      ? "no answer"
      : leg.ack
        ? "no ACK"
        : leg.timer?.weRefresh
          ? undefined
          : "session expired";
    if (reason) news.push({ kind: "ended", leg: tag, reason });
    else legs.request(tag, "UPDATE", { headers: { contact: contact(tag) } }, REFRESH);
  }
  legs.hangUp(news.map(({ leg }) => leg));
  return news;
}
