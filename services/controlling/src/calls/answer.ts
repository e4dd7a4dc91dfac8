import {
  AMBIENT_RELEASE_CAP,
  answerPart,
  INFO_PACKAGE,
  infoPart,
  type McpttInfo,
  warnings as table,
  type Warning,
  wantsPrivacy,
  warningHeader,
} from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { ImplicitRequest } from "@mcptt/proto/media";
import {
  describeMedia,
  localMedia,
  type RequestInput,
  required,
  storeAnswer,
  storeOffer,
  usableAnswer,
} from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { isReceiveOnly } from "../anchoring/session-update.ts";
import { controllerIn, protectedOffer } from "../call.ts";
import { indicators } from "../priority/indicators.ts";
import type { PriorityChange } from "../priority/request.ts";
import { focusContact } from "../session-identity.ts";
import { callOf, participantOf, present } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { serviceIdentity } from "./about.ts";
import type { CallInvite } from "./call-invite.ts";
import { decline } from "./release.ts";

const { IMPLICIT_REQUEST_UNSPECIFIED, IMPLICIT_REQUEST_ACCEPTED, IMPLICIT_REQUEST_GRANTED } = ImplicitRequest;

export interface Answer {
  warnings?: Warning[];
  mayRequestFloor: boolean;
  unconfirmed?: boolean;
  info?: McpttInfo;
  keyMessage?: string;
}

/** Takes on an INVITE that has been admitted, to be answered by `answerCaller`. */
export function seatCaller(
  { decision, legs }: Turn,
  input: RequestInput,
  seat: Seat,
  invite: CallInvite,
  { correction }: PriorityChange,
): void {
  legs.accept(input, seat.leg);
  const offer = storeOffer(invite.offer, input.sourceHost);
  decision.record({ $case: "memberCalled", value: { seat: { ...seat, told: present(decision) }, offer, correction } });
}

/** TS 24.379 6.3.3.2.3.2: the 200 to a member's INVITE, with the SDP answer of 6.3.3.2.1. */
export function answerCaller(
  { decision, legs }: Turn,
  leg: string,
  { warnings = [], mayRequestFloor, unconfirmed, info, keyMessage }: Answer,
): void {
  const call = callOf(decision);
  const caller = participantOf(decision, leg);
  const { user, correction } = caller;
  const regrouped = !caller.role && controllerIn(call)?.status === "joined";
  const offer = describeMedia(required(caller.media));
  const requested =
    mayRequestFloor && !caller.role && !isReceiveOnly(call, caller) && offer.floor?.implicitRequest === true;
  // The SDP can promise the floor only while nobody else can have it.
  const granted =
    requested &&
    offer.floor?.granted === true &&
    !call.talker &&
    !regrouped &&
    user === call.initiator &&
    !call.established;
  const implicitRequest = granted
    ? IMPLICIT_REQUEST_GRANTED
    : requested
      ? IMPLICIT_REQUEST_ACCEPTED
      : IMPLICIT_REQUEST_UNSPECIFIED;
  decision.record({
    $case: "memberJoined",
    value: { leg, user, answer: undefined, implicitRequest, told: present(decision), anonymous: false },
  });

  const { domain } = decision.router;
  const state = { ...info, ...indicators(decision.state, user), ...(call.rules.broadcast && { broadcast: true }) };
  legs.answer(leg, 200, {
    headers: {
      contact: focusContact(decision),
      "p-asserted-identity": `<${serviceIdentity(decision)}>`,
      "feature-caps": call.rules.ambientType ? AMBIENT_RELEASE_CAP : undefined,
      "p-answer-state": unconfirmed ? "Unconfirmed" : undefined,
      warning: [
        ...warnings,
        ...(regrouped ? [table.groupRegrouped] : []),
        ...(correction ? [table.infoPending] : []),
      ].map((warning) => warningHeader(warning, domain)),
    },
    parts: [
      answerPart(offer, { ...localMedia(caller, { implicitRequest: requested, granted }), keyMessage }),
      ...(Object.values(state).some((value) => value !== undefined) ? [infoPart(state)] : []),
    ],
  });
  // 6.3.3.1.18.
  if (correction) legs.info(leg, INFO_PACKAGE, [infoPart(correction)]);
}

/** A 2xx from an invited member. */
export function memberAnswered(turn: Turn, leg: string, response: SipMessage, sourceHost: string): void {
  const { decision, legs } = turn;
  const answer = usableAnswer(response, protectedOffer(callOf(decision)));
  if (!answer) {
    // RFC 3261 13.2.2.4: an answer that we cannot use is acknowledged and hung up.
    legs.hangUp([leg]);
    decline(turn, leg, 488, []);
    return;
  }
  const { user } = participantOf(decision, leg);
  decision.record({
    $case: "memberJoined",
    value: {
      leg,
      user,
      answer: storeAnswer(answer, sourceHost),
      implicitRequest: IMPLICIT_REQUEST_UNSPECIFIED,
      told: undefined,
      anonymous: wantsPrivacy(response),
    },
  });
}
