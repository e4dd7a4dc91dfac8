import { ANONYMOUS, infoPart, type MediaDescription, mediaTypes, readMedia } from "@mcptt/mcptt";
import { type Legs, mayOffer, type RequestInput, type Reservation, required, storeOffer } from "@mcptt/runtime";
import { type HeaderFields, header, ifReadable, type SipMessage } from "@mcptt/sip";
import { newCallNames } from "../calls/originate.ts";
import { acceptInvitation, type Inbound, invitationContent, inviteClient } from "../calls/terminate.ts";
import { contactOn } from "../session-identity.ts";
import type { User, UserDecision } from "../user.ts";
import { connect, takeOn } from "./carry.ts";
import { purposeOf } from "./purposes.ts";
import type { PreEstablished } from "./state.ts";
import { Turn } from "./turn.ts";

/** The client's latest session that nothing is happening on. */
export function idleSession({ preEstablished, legs }: User, clientId: string): PreEstablished | undefined {
  return [...preEstablished.values()].findLast((session) => {
    const leg = legs.get(session.leg);
    const settled = session.told === session.anchor.session && !session.ending.some(({ explaining }) => explaining);
    return session.clientId === clientId && !session.carried && settled && leg && mayOffer(leg);
  });
}

/** The offer, if the session can carry it: the relay changes packing, but not the codec's mode or protected speech. */
export function offerFor({ media }: PreEstablished, invite: SipMessage): MediaDescription | undefined {
  const { octetAligned, modeSet, payloadType } = required(media.audio);
  const offer = ifReadable(() => readMedia(invite, { octetAligned, mayBeSecure: true }));
  if (!offer) return undefined;
  const { audio } = offer;
  const sameFormat = audio.octetAligned === octetAligned && audio.payloadType === payloadType;
  if (audio.secure && !(sameFormat && audio.keyMessage)) return undefined;
  const offered = audio.modeSet;
  if (!offered) return { ...offer, audio: { ...offer.audio, modeSet } };
  return modeSet.length > 0 && modeSet.join() === offered.join() ? offer : undefined;
}

/** TS 24.379 6.3.2.2.5.3 and 6.3.2.2.6.3. `reservation` has ports on the client's idle session. */
export function inviteOnSession(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  inbound: Inbound,
  reservation: Reservation,
): void {
  const { request, sourceHost } = input;
  const { binding, info, unconfirmed } = inbound;
  const turn = new Turn(decision, legs, required(idleSession(decision.state, binding.clientId)).id);
  const media = storeOffer(required(offerFor(turn.session, request)), sourceHost);
  const terms = { reservation, media, inviter: info.callingUserId ?? ANONYMOUS };
  const { callId, localTag, remoteTag } = legs.get(turn.session.leg).dialog;
  const content = invitationContent(request, inbound);
  const parts = [turn.sdpForRadio(), ...content.parts.filter(({ type }) => type !== mediaTypes.sdp)];

  // Step 1. Later releases add imminent peril, which Connect cannot tell of either.
  const urgent =
    info.emergency || info.imminentPeril || inbound.forced || header(request, "priv-answer-mode") !== undefined;
  // Connect can carry a key. An INVITE on the session's ports would make the session itself a protected one.
  if (media.audio?.secure && (urgent || !unconfirmed)) {
    inviteClient(decision, legs, input, inbound);
    return;
  }
  if (inbound.automatic && urgent) {
    const replaces = `${callId};to-tag=${remoteTag};from-tag=${localTag}`;
    takeOn(
      turn,
      inviteClient(decision, legs, input, inbound, { headers: { ...content.headers, replaces }, parts }),
      terms,
    );
    return;
  }
  // Connect opens the radio unasked, so it is only for one that is set to answer by itself.
  const call = acceptInvitation(
    decision,
    legs,
    input,
    { ...inbound, unconfirmed: false },
    { ...newCallNames(decision), clientLeg: "" },
  );
  takeOn(turn, call, terms);
  if (unconfirmed) {
    answerOnSession(turn, { "p-answer-state": "Unconfirmed" }); // Steps 2 to 6
    connect(turn, { keyMessage: media.audio?.keyMessage ?? "" }); // Step 7
    return;
  }
  const { identity, sessionType } = turn.carried.connection;
  const headers = { ...content.headers, contact: turn.contact };
  legs.request(
    turn.session.leg,
    "INVITE",
    { headers, parts },
    purposeOf({ for: "ringing", identity, sessionType, firstToAnswer: info.sessionType === "first-to-answer" }),
  );
  legs.answer(call.serverLeg, 180, { headers: { contact: contactOn(decision, call, call.serverLeg) } });
}

/** 6.3.2.2.4.2, with the SDP answer of 6.3.2.2.2.2. */
export function answerOnSession(turn: Turn, headers: HeaderFields): void {
  const { decision, legs } = turn;
  const call = required(turn.call);
  const { publicId } = required(decision.state.bindings.get(call.clientId));
  legs.answer(call.serverLeg, 200, {
    headers: { contact: contactOn(decision, call, call.serverLeg), "p-asserted-identity": `<${publicId}>`, ...headers },
    parts: [turn.sdpForAnchor(), infoPart({ calledPartyId: decision.id })],
  });
  turn.record({ $case: "callRenegotiated", value: { media: turn.carried.media, told: turn.session.anchor.session } });
  decision.record({ $case: "callAnswered", value: { session: call.session } });
}
