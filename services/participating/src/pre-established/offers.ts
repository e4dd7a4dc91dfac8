import { type MediaDescription, mediaTypes, readInfo, readMedia } from "@mcptt/mcptt";
import { Connection_Phase } from "@mcptt/proto/media";
import {
  type LegNews,
  mayOffer,
  OFFER_RETRY,
  Refusal,
  required,
  storeAnswer,
  storeOffer,
  usableAnswer,
  withStep,
} from "@mcptt/runtime";
import { type BodyPart, findPart, headerList, isSuccess, type SipMessage } from "@mcptt/sip";
import { bodiesFromClient } from "../relay/bodies.ts";
import { endCall } from "../relay/call.ts";
import { copyHeaders, RESPONSE_HEADERS, statusToPassOn } from "../relay/headers.ts";
import { contactOn } from "../session-identity.ts";
import { endSession, readSessionMedia } from "./establish.ts";
import { type Purpose, purposeOf } from "./purposes.ts";
import type { Turn } from "./turn.ts";

/** RFC 3261 14.1: waiting as long as the controlling function does would meet it in glare again. */
const ANCHOR_RETRY = 150;

type Request = LegNews & { kind: "request" };
type Reply = LegNews & { kind: "reply" };

const withoutSdp = (parts: BodyPart[]): BodyPart[] => parts.filter(({ type }) => type !== mediaTypes.sdp);
const hasSdp = (message: SipMessage): boolean => findPart(message, mediaTypes.sdp) !== undefined;

/** TS 24.379 8.3.2: a refresh or a new address. One that changes the priority of the session's call is passed on. */
export function takeRadioOffer(turn: Turn, { leg, request, sourceHost }: Request): void {
  const { decision, legs, session, call } = turn;
  const told = session.anchor.session;
  const offer = hasSdp(request)
    ? storeOffer(
        withStep("8.3.2", () => readSessionMedia(request)),
        sourceHost,
      )
    : session.media;
  const { emergency, imminentPeril, alert } = readInfo(request) ?? {};
  if ((emergency ?? imminentPeril ?? alert) === undefined) {
    turn.record({ $case: "modified", value: { media: offer, told } });
    legs.reply(leg, request.cseq, 200, {
      headers: { contact: turn.contact },
      parts: [turn.sdpForRadio({ implicitRequest: true })],
    });
    return;
  }
  if (!call) throw new Refusal(403, "8.3.2", { cause: "the session has no call to change" });
  if (!mayOffer(legs.get(call.serverLeg))) throw new Refusal(491, "RFC 3261 14.2");
  const { media } = turn.carried;
  const implicitRequest = hasSdp(request) && offer.floor?.implicitRequest === true;
  turn.record({
    $case: "callRenegotiated",
    value: { media: { ...media, floor: media.floor && { ...media.floor, implicitRequest } }, told: turn.carried.told },
  });
  const headers = { contact: contactOn(decision, call, call.serverLeg), ...copyHeaders(request, "resource-priority") };
  const said = withoutSdp(bodiesFromClient(request, { callingUserId: decision.id, clientId: call.clientId }));
  const purpose = purposeOf({ for: "radio", told, cseq: request.cseq, offer });
  legs.request(
    call.serverLeg,
    "INVITE",
    { headers, parts: [turn.sdpForAnchor({ implicitRequest }), ...said] },
    purpose,
  );
}

/** The controlling function's response to a re-INVITE that was the radio's. */
export function returnToRadio(
  turn: Turn,
  { response, sourceHost }: Reply,
  { told, cseq, offer }: Purpose & { for: "radio" },
): void {
  const answer = usableAnswer(response, turn.session.carried?.media);
  if (answer) takeAnchorAnswer(turn, answer, sourceHost, told);
  const accepted = isSuccess(response);
  if (accepted) turn.record({ $case: "modified", value: { media: offer, told: turn.session.anchor.session } });
  const sdp = accepted ? [turn.sdpForRadio({ implicitRequest: answer?.floor?.implicitRequest })] : [];
  turn.legs.reply(turn.session.leg, cseq, statusToPassOn(response), {
    headers: { contact: accepted ? turn.contact : undefined, ...copyHeaders(response, ...RESPONSE_HEADERS) },
    parts: [...sdp, ...withoutSdp(response.parts)],
  });
}

/** A moved anchor ends here. News of a priority goes on to the radio when the session's dialog is free. */
export function takeAnchorOffer(turn: Turn, { leg, request, sourceHost }: Request): void {
  const before = turn.carried.media;
  const read = (): MediaDescription =>
    readMedia(request, { octetAligned: before.audio?.octetAligned, after: before.audio });
  const media = hasSdp(request) ? storeOffer(withStep("RFC 3261 14.2", read), sourceHost) : before;
  turn.record({ $case: "callRenegotiated", value: { media, told: turn.session.anchor.session } });
  const contact = contactOn(turn.decision, required(turn.call), leg);
  turn.legs.reply(leg, request.cseq, 200, { headers: { contact }, parts: [turn.sdpForAnchor()] });
  const parts = withoutSdp(request.parts);
  if (parts.length > 0)
    turn.record({
      $case: "noticeQueued",
      value: { parts, resourcePriority: headerList(request, "resource-priority") },
    });
}

export function takeAnchorAnswer(turn: Turn, answer: MediaDescription, sourceHost: string, told: string): void {
  turn.record({
    $case: "callRenegotiated",
    value: { media: storeAnswer(answer, sourceHost, turn.carried.media), told },
  });
}

/** False when the answer is of no use. What 6.4 reads from the session is the radio's offer, so an answer leaves it. */
export function takeRadioAnswer(
  turn: Turn,
  { response, sourceHost }: Pick<Reply, "response" | "sourceHost">,
  told = turn.session.told,
): boolean {
  const before = turn.session.media;
  const answer = usableAnswer(response);
  if (!answer?.floor) return false;
  const floor = { ...answer.floor, implicitRequest: before.floor?.implicitRequest === true };
  turn.record({ $case: "modified", value: { media: storeAnswer({ ...answer, floor }, sourceHost, before), told } });
  return true;
}

/** Re-invites each side that does not know the session's present ports, and the radio if it is owed news. */
export function sendOwedOffers(turn: Turn): void {
  const { decision, legs, session, call } = turn;
  const { carried, retryAt } = session;
  if (retryAt > decision.now) return;
  if (retryAt) turn.record({ $case: "offersDeferred", value: { until: 0 } });
  const told = session.anchor.session;
  const notice = carried?.connection.phase === Connection_Phase.PHASE_ACCEPTED ? carried.notices[0] : undefined;
  const beingReplaced = call?.clientLeg && !session.replaced;
  if ((notice || session.told !== told) && !beingReplaced && mayOffer(legs.get(session.leg))) {
    const headers = { contact: turn.contact, "resource-priority": notice?.resourcePriority };
    const parts = [turn.sdpForRadio(), ...(notice?.parts ?? [])];
    legs.request(
      session.leg,
      "INVITE",
      { headers, parts },
      purposeOf({ for: "offer", told, noticeOf: notice && carried?.call }),
    );
  }
  if (call && carried?.told !== told && mayOffer(legs.get(call.serverLeg))) {
    const content = { headers: { contact: contactOn(decision, call, call.serverLeg) }, parts: [turn.sdpForAnchor()] };
    legs.request(call.serverLeg, "INVITE", content, purposeOf({ for: "offer", told }));
  }
}

/** The response to an owed offer. A side that will not take new ports can no longer be served. */
export function takeOfferReply(turn: Turn, news: Reply, { told, noticeOf }: Purpose & { for: "offer" }): void {
  const { decision, legs, session } = turn;
  if ([491, 500, 503].includes(news.response.status)) {
    const wait = news.leg === session.leg ? OFFER_RETRY : ANCHOR_RETRY;
    turn.record({ $case: "offersDeferred", value: { until: decision.now + wait } });
  } else if (news.leg === session.leg) {
    if (noticeOf && noticeOf === session.carried?.call) turn.record({ $case: "noticeGiven", value: {} });
    if (!takeRadioAnswer(turn, news, told) && told !== session.told) endSession(turn, "new ports were refused");
  } else {
    const answer = usableAnswer(news.response, session.carried?.media);
    if (answer) takeAnchorAnswer(turn, answer, news.sourceHost, told);
    else endCall(decision, legs, required(turn.call), "new ports were refused");
  }
}
