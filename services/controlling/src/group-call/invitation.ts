import { ACCEPT_CONTACT, ICSI, infoPart, offerPart } from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { localMedia } from "@mcptt/runtime";
import { createRequest, type SipMessage } from "@mcptt/sip";
import { indicators, resourcePriority } from "../priority/indicators.ts";
import { focusContact } from "../session-identity.ts";
import { callOf, participantOf, present } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** TS 24.379 10.1.1.4.1.1 for each seat. `retrying` is the 422 that an earlier invitation got. */
export function inviteMembers(turn: Turn, seats: Seat[], limited: boolean, retrying?: SipMessage): void {
  const { decision, legs, policy } = turn;
  const told = present(decision);
  decision.record({ $case: "membersInvited", value: { seats: seats.map((seat) => ({ ...seat, told })), limited } });
  const invitations = seats.map((seat) => {
    const request = invitation(turn, seat, retrying);
    return { request, peer: decision.router.peerFor(request, seat.user) };
  });
  if (invitations.length > 0) legs.invite(invitations, policy.ringTime);
}

/** 6.3.3.1.2. */
function invitation({ decision, legs, policy }: Turn, { leg, user, client }: Seat, retrying?: SipMessage): SipMessage {
  const { controlling, terminating } = decision.router.identities;
  const { priority } = decision.state;
  const { invitation: copied, rules } = callOf(decision);
  const info = infoPart({
    sessionType: rules.chat ? "chat" : "prearranged",
    requestUri: user,
    callingUserId: copied.caller,
    callingGroupId: decision.id,
    broadcast: rules.broadcast || undefined,
    clientId: client,
    ...indicators(decision.state, copied.caller),
  });
  return createRequest(
    { method: "INVITE", uri: terminating, callId: decision.newCallId(), fromUri: decision.id, fromTag: leg },
    {
      headers: {
        contact: focusContact(decision),
        "accept-contact": ACCEPT_CONTACT,
        "p-asserted-service": ICSI,
        "p-asserted-identity": `<${controlling}>`,
        "referred-by": copied.referredBy,
        ...legs.inviteHeaders(retrying),
        privacy: copied.privacy ? "id" : undefined,
        "answer-mode": copied.answerMode || undefined,
        "priv-answer-mode": copied.privAnswerMode || undefined,
        "resource-priority": priority ? resourcePriority(policy.priorities, priority.level) : copied.resourcePriority,
      },
      // Where the caller is, is for the others to know only when it needs help.
      parts: [
        offerPart(localMedia(participantOf(decision, leg))),
        info,
        ...(priority && copied.location ? [copied.location] : []),
      ],
    },
  );
}
