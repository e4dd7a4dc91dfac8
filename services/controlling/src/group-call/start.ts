import { ACCEPT_CONTACT, ICSI, infoPart, offerPart, warnings } from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { type Legs, type RequestInput, required } from "@mcptt/runtime";
import { createRequest, type SipMessage } from "@mcptt/sip";
import { localMedia, storeOffer } from "../anchoring/client-media.ts";
import type { CallDecision } from "../call.ts";
import { focusContact } from "../session-identity.ts";
import { placesOf } from "./admission.ts";
import { answerCaller, answerWaitingInitiator } from "./answer.ts";
import type { Admission } from "./gather.ts";
import type { GroupInvite } from "./group-invite.ts";

/** TS 24.379 10.1.1.4.2 steps 8d and 8f. The caller is answered when the first member has. */
export function startCall(
  decision: CallDecision,
  legs: Legs,
  input: RequestInput,
  admission: Admission,
  ringTime: number,
): void {
  const { invite, group, reservation, invited, limited } = admission;
  decision.record({
    $case: "callStarted",
    value: {
      session: decision.newId(),
      initiator: invite.caller,
      anchor: { node: reservation.node, session: reservation.session },
      hangTimeMs: group.hangTimeMs,
      maxTalkTimeMs: group.maxTalkTimeMs,
      endsAt: group.maxDurationMs && decision.now + group.maxDurationMs,
    },
  });
  seatCaller(decision, legs, input, admission);
  decision.record({ $case: "membersInvited", value: { seats: invited, limited } });
  const invitations = invited.map((seat) => {
    const request = invitation(decision, legs, invite, seat);
    return { request, peer: decision.router.peerFor(request, seat.user) };
  });
  legs.invite(invitations, ringTime);
}

/** 10.1.1.4.2 steps 9e to 9i. */
export function joinCall(decision: CallDecision, legs: Legs, input: RequestInput, admission: Admission): void {
  const earlier = placesOf(required(decision.state.call), admission.invite);
  legs.hangUp(earlier.map(({ leg }) => leg));
  for (const { leg, user } of earlier)
    decision.record({ $case: "memberLeft", value: { leg, user, reason: "called in again" } });
  seatCaller(decision, legs, input, admission);
  // An initiator who calls again before anyone has answered is still the initiator.
  if (earlier.some(({ status }) => status === "calling")) return;
  // TS 24.380 14.3.5: joining is never an implicit floor request.
  answerCaller(decision, legs, admission.caller.leg, { warning: warnings.sessionExists, mayRequestFloor: false });
  answerWaitingInitiator(decision, legs);
}

function seatCaller(decision: CallDecision, legs: Legs, input: RequestInput, { caller, invite }: Admission): void {
  legs.accept(input, caller.leg);
  decision.record({
    $case: "memberCalled",
    value: { seat: caller, offer: storeOffer(invite.offer, input.sourceHost) },
  });
}

/** 10.1.1.4.1.1, on 6.3.3.1.2. */
function invitation(decision: CallDecision, legs: Legs, invite: GroupInvite, { leg, user, client }: Seat): SipMessage {
  const { controlling, terminating } = decision.router.identities;
  const info = {
    ...invite.info,
    requestUri: user,
    callingGroupId: decision.id,
    clientId: client,
    accessToken: undefined,
  };
  return createRequest(
    { method: "INVITE", uri: terminating, callId: decision.newCallId(), fromUri: decision.id, fromTag: leg },
    {
      headers: {
        contact: focusContact(decision),
        "accept-contact": ACCEPT_CONTACT,
        "p-asserted-service": ICSI,
        "p-asserted-identity": `<${controlling}>`,
        "referred-by": invite.referredBy,
        ...legs.inviteHeaders(),
        privacy: invite.wantsPrivacy ? "id" : undefined,
        "answer-mode": invite.answerMode,
        "priv-answer-mode": invite.privAnswerMode,
        "resource-priority": invite.resourcePriority,
      },
      parts: [offerPart(localMedia(required(decision.state.call?.participants.get(leg)))), infoPart(info)],
    },
  );
}
