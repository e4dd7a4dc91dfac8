import {
  AMBIENT_RELEASE_CAP,
  isPrivateSessionType,
  type MediaDescription,
  mediaTypes,
  type Referral,
  readMedia,
  warnings,
} from "@mcptt/mcptt";
import type { ClientMedia } from "@mcptt/proto/media";
import { describeMedia, type Legs, Refusal, type RequestInput, required, storeOffer } from "@mcptt/runtime";
import { findPart, header, parseUri, type SipMessage } from "@mcptt/sip";
import { type AmbientSteps, checkAmbientListening } from "../ambient-listening/originating.ts";
import { callControlling, identifyCaller, newCallNames, type Outbound } from "../calls/originate.ts";
import type { Facts } from "../facts.ts";
import { checkGroupCall } from "../group-call/originating.ts";
import { checkPrivateCall } from "../private-call/originating.ts";
import { endCall } from "../relay/call.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import { sessionNameIn } from "../session-identity.ts";
import type { Binding, User, UserDecision } from "../user.ts";
import { drop, takeOn } from "./carry.ts";
import { acceptRefer, notify } from "./refer-subscription.ts";
import type { PreEstablished } from "./state.ts";
import { sdpOfSide, Turn } from "./turn.ts";

const step = (number: number): string => `11.1.6.3.1.4 ${number}`;
const BY_REFER: AmbientSteps = {
  binding: step(3),
  list: step(5),
  permission: step(7),
  controlling: step(9),
  privateCall: step(10),
  calledUser: step(11),
  media: step(16),
};

/** RFC 4538. Clients differ on which tag is the local one. */
function isNamedBy(targetDialog: string, { legs }: User, { leg }: PreEstablished): boolean {
  const [callId, ...params] = targetDialog.split(";").map((piece) => piece.trim());
  const tags = params.map((param) => /^(?:local|remote)-tag\s*=\s*(.*)$/i.exec(param)?.[1]);
  const dialog = legs.get(leg)?.dialog;
  return (
    dialog !== undefined &&
    dialog.callId === callId &&
    tags.includes(dialog.localTag) &&
    tags.includes(dialog.remoteTag)
  );
}

/** The session that a REFER is for: the one in Target-Dialog if it has that, else the one in its Request-URI. */
export function referredSession(user: User, refer: SipMessage): PreEstablished | undefined {
  const targetDialog = header(refer, "target-dialog");
  const usable = [...user.preEstablished.values()].filter(({ replaced }) => !replaced);
  const { user: name } = parseUri(refer.uri);
  return usable.find((session) =>
    targetDialog === undefined ? session.id === name : isNamedBy(targetDialog, user, session),
  );
}

function ownSession(user: User, refer: SipMessage, { clientId }: Binding): PreEstablished {
  const session = referredSession(user, refer);
  if (session?.clientId === clientId) return session;
  throw header(refer, "target-dialog") === undefined
    ? new Refusal(404, "8.2.2", { cause: "no such session" })
    : new Refusal(481, "RFC 4538 4");
}

/** A "SIP REFER request for a pre-established session". */
export function takeRefer(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { referral, invite } = required(facts.referred);
  if (invite) callByRefer(decision, legs, input, facts, referral, invite);
  else if (referral.method === "BYE" || referral.method === "CANCEL") leaveByRefer(decision, legs, input, referral);
  else throw new Refusal(403, "RFC 3515 2.4.2", { cause: "Refer-To has a method other than INVITE, BYE and CANCEL" });
}

/** TS 24.379 10.1.1.3.1.2, 10.1.2.3.2, 11.1.1.3.1.2 and 11.1.6.3.1.4, with 6.3.2.1.4. */
function callByRefer(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  facts: Facts,
  referral: Referral,
  invite: SipMessage,
): void {
  const session = referredSession(decision.state, input.request);
  // Steps 8 and 9 of 6.3.2.1.4, and 6.4: the REFER's own offer decides if it has one, and else the session's.
  const sessionSdp =
    session && !findPart(invite, mediaTypes.sdp) ? [sdpOfSide(session.id, session, { implicitRequest: true })] : [];
  const request = { ...invite, parts: [...sessionSdp, ...invite.parts] };
  const outbound = checkReferredCall(decision, { ...input, request }, facts, input.request, referral);
  if (!outbound) return;

  const turn = new Turn(decision, legs, required(session).id);
  // The client would not ask if it thought itself in a call.
  for (const { disconnection } of turn.session.ending)
    turn.record({ $case: "disconnected", value: { identity: disconnection.identity } });
  const { sessionType, group = "" } = outbound.call;
  const mayRelease = sessionType === "ambient-listening" ? AMBIENT_RELEASE_CAP : undefined;
  const subscribed = acceptRefer(turn, input, { "feature-caps": mayRelease }); // Steps 12 to 15
  const subscription = subscribed && notify(turn, subscribed, { status: 100 });
  const names = { ...newCallNames(decision), clientLeg: "" };
  const media = offerToAnchor(turn.session, readMedia(request, { mayBeSecure: true }));
  takeOn(turn, { ...names, sessionType, group }, { reservation: required(facts.reservation), media, subscription });
  const parts = [
    turn.sdpForAnchor({ implicitRequest: true }, media.audio?.keyMessage),
    ...outbound.parts.filter(({ type }) => type !== mediaTypes.sdp),
  ];
  const headers = { ...outbound.headers, supported: ["timer", "100rel", "tdialog"] };
  callControlling(decision, legs, { request, sourceHost: "" }, { ...outbound, headers, parts }, names);
}

function checkReferredCall(
  decision: UserDecision,
  input: RequestInput,
  facts: Facts,
  refer: SipMessage,
  { referees, byList }: Referral,
): Outbound | undefined {
  const info = facts.info ?? {};
  const { sessionType } = info;
  const ambient = sessionType === "ambient-listening";
  const toGroup = sessionType === "prearranged" || sessionType === "chat";
  const checkReferral = (binding: Binding): void => {
    if (referees.length === 0 || (ambient && !byList)) throw new Refusal(warnings.noCalledParty, step(4));
    if (referees.length > 1 && (ambient || toGroup)) throw new Refusal(warnings.noCalledParty, step(5));
    if (!toGroup && !isPrivateSessionType(sessionType)) throw new Refusal(warnings.noCalledParty, step(6));
    if (ownSession(decision.state, refer, binding).carried)
      throw new Refusal(486, "TS 24.380 9.3.2.4", { cause: "the session is in use" });
    if (!facts.reservation) throw new Refusal(500, step(1), { headers: { "retry-after": 2 }, cause: "no media ports" });
  };
  if (ambient) return checkAmbientListening(decision, input, info, facts, { ...BY_REFER, afterBinding: checkReferral });
  checkReferral(identifyCaller(decision, input, info, facts, step(3)).binding);
  return (toGroup ? checkGroupCall : checkPrivateCall)(decision, input, info, facts);
}

/** 6.3.2.1.1.2: the session's codec, so that nothing need be converted. There is no mc_granted: Connect cannot carry it. */
function offerToAnchor({ media }: PreEstablished, { audio: asked, floor }: MediaDescription): ClientMedia {
  const { audio, layout } = describeMedia(media);
  const nowhere = { host: "", port: 0 };
  const offer = {
    audio: { ...audio, ...nowhere, direction: undefined, secure: asked.secure, keyMessage: asked.keyMessage },
    floor: floor && { ...floor, ...nowhere, granted: false },
    layout: layout.filter(({ use }) => use === "audio" || (use === "floor" && floor)),
  };
  return storeOffer(offer, "");
}

/** 6.3.2.1.7. With method=CANCEL it gives up a call whose identity the client has not been told yet. */
function leaveByRefer(decision: UserDecision, legs: Legs, input: RequestInput, { method, referees }: Referral): void {
  const binding = bindingOf(decision.state, input, undefined);
  if (!binding) throw new Refusal({ ...warnings.userUnknown, status: 403 }, "6.3.2.1.7");
  const turn = new Turn(decision, legs, ownSession(decision.state, input.request, binding).id);
  const { call } = turn;
  const named = method === "CANCEL" ? call?.originating : call?.session === sessionNameIn(required(referees[0]).uri);
  if (!call || !named) throw new Refusal(481, "6.3.2.1.7", { cause: "the session has no such call" });
  const subscription = acceptRefer(turn, input);
  // A Connect may be on its way to a client that cancels.
  drop(turn, method === "CANCEL" && call.answered ? {} : undefined);
  endCall(decision, legs, call, method === "CANCEL" ? "cancelled" : "hung up");
  if (subscription) notify(turn, subscription, { status: 200 });
}
