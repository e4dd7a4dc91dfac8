import { ACCEPT_CONTACT, AMBIENT_RELEASE_CAP, ICSI, infoPart, offerPart } from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { LegRole } from "@mcptt/proto/media";
import { localMedia } from "@mcptt/runtime";
import { createRequest, type SipMessage } from "@mcptt/sip";
import { protectedOffer } from "../call.ts";
import { indicators, resourcePriority } from "../priority/indicators.ts";
import { focusContact } from "../session-identity.ts";
import { callOf, participantOf, present } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { aboutCall, serviceIdentity } from "./about.ts";

/** TS 24.379 10.1.1.4.1.1 or 11.1.1.4.1 for each seat. `retrying` is the 422 that an earlier invitation got. */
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

/** 6.3.3.1.2, and 6.3.4.1.2 for a non-controlling function. */
function invitation(
  { decision, legs, policy }: Turn,
  { leg, user, client, role }: Seat,
  retrying?: SipMessage,
): SipMessage {
  // 10.1.1.4.1.2 and 6.3.4.1.4: another server's function is invited like a user, under the name of its group.
  const uri = role ? decision.router.controllingFor(user) : decision.router.terminatingFor(user);
  const controlling = serviceIdentity(decision);
  const { priority } = decision.state;
  const { invitation: copied, rules } = callOf(decision);
  const info = infoPart({
    ...aboutCall(decision, user),
    callingUserId: copied.caller,
    broadcast: rules.broadcast || undefined,
    clientId: client,
    required: (role === LegRole.LEG_ROLE_CONTROLLING && rules.hasRequired) || undefined,
    ...indicators(decision.state, copied.caller),
  });
  const secured = protectedOffer(callOf(decision))?.audio;
  const local = { ...localMedia(participantOf(decision, leg)), keyMessage: secured?.keyMessage };
  return createRequest(
    {
      method: "INVITE",
      uri,
      callId: decision.newCallId(),
      fromUri: rules.privateType ? controlling : decision.id,
      fromTag: leg,
    },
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
        // 11.1.6.4.1: the heard radio makes no sound, and one that is asked to listen may hang up.
        "alert-info": rules.ambientType === "remote-init" ? "<file:///dev/null>" : undefined,
        "feature-caps": rules.ambientType === "local-init" ? AMBIENT_RELEASE_CAP : undefined,
        "resource-priority": priority ? resourcePriority(policy.priorities, priority.level) : copied.resourcePriority,
      },
      // Where the caller is, is for the others to know only when it needs help.
      parts: [
        offerPart(rules.fullDuplex ? { ...local, floorPort: 0 } : local, secured),
        info,
        ...(priority && copied.location ? [copied.location] : []),
      ],
    },
  );
}
