import { answerPart, INFO_PACKAGE, infoPart, mediaTypes, readMedia, warningHeader, warnings } from "@mcptt/mcptt";
import type { Told } from "@mcptt/proto/controlling_events";
import {
  describeMedia,
  ifAvailable,
  type LegNews,
  localMedia,
  mayOffer,
  OFFER_RETRY,
  type Reservation,
  required,
  type SignalInput,
  storeAnswer,
  storeOffer,
  usableAnswer,
  withStep,
} from "@mcptt/runtime";
import { findPart, SipError } from "@mcptt/sip";
import type { Call } from "../call.ts";
import { aboutCall } from "../calls/about.ts";
import { applyPriority, tellMissedPriority } from "../priority/apply.ts";
import { indicators, resourcePriority } from "../priority/indicators.ts";
import type { Upgrade } from "../priority/upgrade.ts";
import { focusContact } from "../session-identity.ts";
import type { Sources } from "../sources.ts";
import { type CallDecision, participantOf, present } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** Ports for the whole call on another media process, if the signal says that its own is lost. */
export async function gatherNewAnchor(
  sources: Sources,
  call: Call,
  { signal }: SignalInput,
): Promise<Reservation | undefined> {
  if (signal.$case !== "mediaLost" || signal.value.session !== call.anchor.session) return undefined;
  return ifAvailable(sources.media.reserve(sources.newId(), [...call.participants.keys()]));
}

export function moveMedia(decision: CallDecision, { node, session, ports }: Reservation): void {
  decision.record({ $case: "mediaMoved", value: { anchor: { node, session }, ports } });
}

/** After any input: re-invites each participant that has not been told the call's present ports or priority. */
export function sendOwedOffers({ decision, legs, policy }: Turn): void {
  const { call, priority } = decision.state;
  if (!call) return;
  const now = present(decision);
  for (const participant of call.participants.values()) {
    const { leg, status, told, media, retryAt } = participant;
    if (status !== "joined" || (retryAt ?? 0) > decision.now) continue;
    if (retryAt) decision.record({ $case: "offerScheduled", value: { leg, at: 0 } });
    if ((told.anchor === now.anchor && told.level === now.level) || !mayOffer(legs.get(leg))) continue;
    const parts = [answerPart(describeMedia(required(media)), localMedia(participant))];
    // TS 24.379 6.3.3.1.6, 6.3.3.1.10 and 6.3.3.1.15.
    if (told.level !== now.level) {
      const { caller, location } = call.invitation;
      const about = aboutCall(decision, participant.user);
      parts.push(
        infoPart({ ...about, callingUserId: priority && caller, ...indicators(decision.state, caller, told.level) }),
      );
      if (priority && location) parts.push(location);
    }
    const raised = now.level || told.level ? resourcePriority(policy.priorities, priority?.level) : undefined;
    legs.request(
      leg,
      "INVITE",
      { headers: { contact: focusContact(decision), "resource-priority": raised }, parts },
      JSON.stringify(now),
    );
  }
}

export const offerRetries = (call: Call): (number | undefined)[] =>
  Array.from(call.participants.values(), ({ retryAt }) => retryAt);

/** The response to our re-INVITE. Returns false when the client can no longer take part. */
export function takeAnswer(
  decision: CallDecision,
  { leg, response, purpose, sourceHost }: LegNews & { kind: "reply" },
): boolean {
  if ([491, 500, 503].includes(response.status)) {
    decision.record({ $case: "offerScheduled", value: { leg, at: decision.now + OFFER_RETRY } });
    return true;
  }
  const told: Told = JSON.parse(purpose);
  const participant = participantOf(decision, leg);
  const answer = usableAnswer(response, participant.media);
  // A client that refuses only the news of an emergency stays in the call, with its old media.
  if (!answer && told.anchor !== participant.told.anchor) return false;
  const media = answer ? storeAnswer(answer, sourceHost, participant.media) : participant.media;
  decision.record({ $case: "mediaRenegotiated", value: { leg, media, told, requestsFloor: false } });
  return true;
}

/** A client's re-INVITE: a refresh, a new address, or a change of priority (10.1.1.4.7, 10.1.1.4.8). */
export function answerOffer(
  turn: Turn,
  { leg, request, sourceHost }: LegNews & { kind: "request" },
  upgrade: Upgrade | undefined,
): void {
  const { decision, legs } = turn;
  if (request.method === "INFO") throw new SipError(469, "No INFO package is taken", { "recv-info": "" });
  const before = participantOf(decision, leg);
  // RFC 3261 14.2: without an offer, ours is the session as it stands, and the answer in the ACK cannot change it.
  const offer =
    findPart(request, mediaTypes.sdp) &&
    withStep("RFC 3261 14.2", () => readMedia(request, { after: before.media?.audio }));
  if (upgrade) {
    // A private call has no audience for MESSAGEs.
    if (upgrade.audience.length > 0) tellMissedPriority(turn, before);
    applyPriority(turn, upgrade.change, upgrade.audience, before.client);
  }

  const requestsFloor =
    upgrade?.change.raise !== undefined && offer?.floor?.implicitRequest === true && !before.receiveOnly;
  const told = upgrade ? present(decision) : { ...present(decision), level: before.told.level };
  const media = offer ? storeOffer(offer, sourceHost) : required(before.media);
  decision.record({ $case: "mediaRenegotiated", value: { leg, media, told, requestsFloor } });
  const correction = upgrade?.change.correction;
  legs.reply(leg, request.cseq, 200, {
    headers: {
      contact: focusContact(decision),
      warning: correction && warningHeader(warnings.infoPending, decision.router.domain),
    },
    parts: [
      answerPart(describeMedia(media), localMedia(participantOf(decision, leg), { implicitRequest: requestsFloor })),
    ],
  });
  if (correction) legs.info(leg, INFO_PACKAGE, [infoPart(correction)]);
}
