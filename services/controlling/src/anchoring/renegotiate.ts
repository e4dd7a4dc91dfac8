import { answerPart, readMedia } from "@mcptt/mcptt";
import { type LegNews, type Legs, mayOffer, required, withStep } from "@mcptt/runtime";
import { isSuccess, SipError } from "@mcptt/sip";
import type { Call, CallDecision, Participant } from "../call.ts";
import { focusContact } from "../session-identity.ts";
import { describe, localMedia, storeAnswer, storeOffer } from "./client-media.ts";
import type { Reservation } from "./nodes.ts";

/** RFC 3261 14.1 has the owner of the Call-ID wait 2.1 s or more; a radio that cannot talk cannot wait so long. */
const OFFER_RETRY = 700;

const participant = ({ state }: CallDecision, leg: string): Participant => required(state.call?.participants.get(leg));

export function moveMedia(decision: CallDecision, { node, session, ports }: Reservation): void {
  decision.record({ $case: "mediaMoved", value: { anchor: { node, session }, ports, at: decision.now } });
}

/** Re-invites each participant that is due to hear where the media now is. */
export function sendDueOffers(decision: CallDecision, legs: Legs): void {
  for (const member of decision.state.call?.participants.values() ?? []) {
    const { leg, offerAt, status, media } = member;
    if (!offerAt || offerAt > decision.now || status !== "joined") continue;
    const ready = mayOffer(legs.get(leg));
    decision.record({ $case: "offerScheduled", value: { leg, at: ready ? 0 : decision.now + OFFER_RETRY } });
    if (!ready) continue;
    const parts = [answerPart(describe(required(media)), localMedia(member))];
    legs.request(leg, "INVITE", { headers: { contact: focusContact(decision) }, parts });
  }
}

export const offersDueAt = (call: Call): (number | undefined)[] =>
  Array.from(call.participants.values(), ({ status, offerAt }) => (status === "joined" ? offerAt : undefined));

/** The response to our re-INVITE. Returns false when the client can no longer take part. */
export function takeAnswer(
  decision: CallDecision,
  { leg, response, sourceHost }: LegNews & { kind: "reply" },
): boolean {
  if ([491, 500, 503].includes(response.status)) {
    decision.record({ $case: "offerScheduled", value: { leg, at: decision.now + OFFER_RETRY } });
    return true;
  }
  if (!isSuccess(response)) return false;
  try {
    const media = storeAnswer(readMedia(response), sourceHost, participant(decision, leg).media);
    decision.record({ $case: "mediaRenegotiated", value: { leg, media } });
    return true;
  } catch (error) {
    if (error instanceof SipError) return false;
    throw error;
  }
}

/** A client's re-INVITE: a refresh, or a new address. */
export function answerOffer(
  decision: CallDecision,
  legs: Legs,
  { leg, request, sourceHost }: LegNews & { kind: "request" },
): void {
  if (request.method === "INFO") throw new SipError(469, "No INFO package is taken", { "recv-info": "" });
  const offer = withStep("RFC 3261 14.2", () => readMedia(request));
  decision.record({ $case: "mediaRenegotiated", value: { leg, media: storeOffer(offer, sourceHost) } });
  const parts = [answerPart(offer, localMedia(participant(decision, leg)))];
  legs.reply(leg, request.cseq, 200, { headers: { contact: focusContact(decision) }, parts });
}
