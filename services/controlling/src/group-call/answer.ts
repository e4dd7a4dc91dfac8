import { answerPart, readMedia, type Warning, warningHeader, warnings } from "@mcptt/mcptt";
import { ImplicitRequest } from "@mcptt/proto/media";
import { type LegNews, type Legs, required } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { describe, localMedia, storeAnswer } from "../anchoring/client-media.ts";
import { type CallDecision, participantsWho } from "../call.ts";
import { focusContact } from "../session-identity.ts";
import { decline } from "./release.ts";

/** TS 24.379 6.3.3.2.3.2: the 200 to a member's INVITE, with the SDP answer of 6.3.3.2.1. */
export function answerCaller(
  decision: CallDecision,
  legs: Legs,
  leg: string,
  { warning, mayRequestFloor }: { warning: Warning | undefined; mayRequestFloor: boolean },
): void {
  const caller = required(decision.state.call?.participants.get(leg));
  const offer = describe(required(caller.media));
  const requested = mayRequestFloor && !caller.receiveOnly && offer.floor?.implicitRequest === true;
  const granted = requested && offer.floor?.granted === true;
  const implicitRequest = granted
    ? ImplicitRequest.IMPLICIT_REQUEST_GRANTED
    : requested
      ? ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED
      : ImplicitRequest.IMPLICIT_REQUEST_UNSPECIFIED;
  decision.record({ $case: "memberJoined", value: { leg, user: caller.user, answer: undefined, implicitRequest } });
  const { domain, identities } = decision.router;
  legs.answer(leg, 200, {
    headers: {
      contact: focusContact(decision),
      "p-asserted-identity": `<${identities.controlling}>`,
      warning: warning && warningHeader(warning, domain),
    },
    parts: [answerPart(offer, localMedia(caller, { implicitRequest: requested, granted }))],
  });
}

/** 10.1.1.4.2, on a 200 while the inviting client has no final response: steps 1 to 5. */
export function answerWaitingInitiator(decision: CallDecision, legs: Legs): void {
  const call = required(decision.state.call);
  const warning = call.limited ? warnings.tooManyParticipants : undefined;
  for (const { leg } of participantsWho(call, "calling"))
    answerCaller(decision, legs, leg, { warning, mayRequestFloor: true });
}

/** A 2xx from an invited member. */
export function memberAnswered(
  decision: CallDecision,
  legs: Legs,
  news: Extract<LegNews, { response: unknown }>,
): void {
  const { leg, response, sourceHost } = news;
  const { user } = required(decision.state.call?.participants.get(leg));
  let answer: ReturnType<typeof readMedia>;
  try {
    answer = readMedia(response);
  } catch (error) {
    if (!(error instanceof SipError)) throw error;
    // RFC 3261 13.2.2.4: an answer that we cannot use is acknowledged and hung up.
    legs.hangUp([leg]);
    decline(decision, legs, leg, 488, []);
    return;
  }
  const implicitRequest = ImplicitRequest.IMPLICIT_REQUEST_UNSPECIFIED;
  decision.record({
    $case: "memberJoined",
    value: { leg, user, answer: storeAnswer(answer, sourceHost), implicitRequest },
  });
  answerWaitingInitiator(decision, legs);
}
