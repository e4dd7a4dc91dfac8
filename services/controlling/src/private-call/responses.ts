import { infoPart, mediaTypes, readInfo, releaseReasons } from "@mcptt/mcptt";
import type { EndOrder } from "@mcptt/proto/bus";
import { keyForCaller, type LegNews, REFUSED_BY, Refusal, required } from "@mcptt/runtime";
import { findPart, header, headerList, ifReadable, type SipMessage } from "@mcptt/sip";
import { participantsWho } from "../call.ts";
import { answerCaller } from "../calls/answer.ts";
import { decline, endCall, refusalByAll } from "../calls/release.ts";
import { focusContact } from "../session-identity.ts";
import { callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** TS 24.379 11.1.1.4.2, on a 180, and on "any other response" that is provisional. */
export function calleeProgressed({ decision, legs }: Turn, response: SipMessage): void {
  const call = callOf(decision);
  const [caller] = participantsWho(call, "calling");
  const toOne = call.rules.privateType === "private" && !call.alias;
  const rings = response.status === 180;
  if (!caller || call.rules.ambientType || (rings ? call.rang : !toOne) || findPart(response, mediaTypes.sdp)) return;
  if (rings) decision.record({ $case: "callerAlerted", value: {} });
  const passedOn = toOne && {
    "p-answer-state": header(response, "p-answer-state"),
    warning: headerList(response, "warning"),
  };
  legs.answer(caller.leg, toOne ? response.status : 183, { headers: { contact: focusContact(decision), ...passedOn } });
}

/** After any input, while the caller waits: the first 200 wins (steps 1 to 7), and the last refusal ends the call. */
export function reviewAnswers(turn: Turn): void {
  const { decision, legs } = turn;
  const { call } = decision.state;
  if (!call || call.established || call.resolving) return;
  const [winner] = participantsWho(call, "joined");
  const others = participantsWho(call, "invited");
  if (!winner) {
    if (others.length === 0) endCall(turn, "nobody answered", refusalByAll(call, "11.1.1.4.2 all refused"));
    return;
  }
  const calledPartyId = winner.anonymous ? undefined : winner.user;
  const caller = required(participantsWho(call, "calling")[0]);
  answerCaller(turn, caller.leg, {
    mayRequestFloor: true,
    info: { calledPartyId },
    keyMessage: keyForCaller(caller.media?.audio, winner.media?.audio),
  });
  decision.record({ $case: "callEstablished", value: { buffering: false } });
  const reason = releaseReasons.notSelected;
  legs.hangUp(
    others.map(({ leg }) => leg),
    { parts: [infoPart({ releaseReason: reason })] },
  );
  for (const { leg, user } of others) decision.record({ $case: "memberLeft", value: { leg, user, reason } });
}

/** The one called user's refusal goes to the caller as it is. */
export function calleeFailed(turn: Turn, leg: string, response: SipMessage): void {
  const call = callOf(turn.decision);
  decline(turn, leg, response.status, headerList(response, "warning"));
  const isAboutOurRequest = response.status < 400 || [408, 422, 481, 487].includes(response.status);
  if (call.rules.privateType === "first-to-answer" || call.alias || isAboutOurRequest) return;
  const headers = Object.fromEntries(
    ["warning", "retry-after", REFUSED_BY].map((name) => [name, headerList(response, name)]),
  );
  endCall(
    turn,
    "declined",
    new Refusal(response.status, "", { headers, parts: response.parts.filter(({ type }) => type !== mediaTypes.sdp) }),
  );
}

/** 11.1.3.3 and 11.1.6.4.2: when either party leaves, the other is told, with the release reason if there is one. */
export function partyLeft(
  turn: Turn,
  leg: string,
  reason: string,
  bye?: (LegNews & { kind: "ended" })["request"],
): void {
  const { user, status } = participantOf(turn.decision, leg);
  if (status === "invited") {
    decline(turn, leg, 408, []);
    return;
  }
  const releaseReason = bye && ifReadable(() => readInfo(bye))?.releaseReason;
  turn.decision.record({ $case: "memberLeft", value: { leg, user, reason: releaseReason ?? reason } });
  releasePrivateCall(turn, releaseReason ?? reason, releaseReason);
}

/** 11.1.6.4.3: the heard party of an ambient listening call is told nothing. */
export function releasePrivateCall(turn: Turn, reason: string, releaseReason: string | undefined, by?: string): void {
  const { participants, rules } = callOf(turn.decision);
  const told = [...participants.values()].filter(
    ({ status, receiveOnly }) => status === "joined" && (!rules.ambientType || receiveOnly),
  );
  endCall(turn, reason, undefined, {
    explained: releaseReason ? { legs: told.map(({ leg }) => leg), parts: [infoPart({ releaseReason })] } : undefined,
    by,
  });
}

/** 11.1.6.4.3: only an ambient listening call has a release reason for this. */
export function takeEndOrder(turn: Turn, { session, by }: EndOrder): void {
  const { call } = turn.decision.state;
  if (call?.session !== session) return;
  const { administrator } = releaseReasons;
  releasePrivateCall(turn, administrator, call.rules.ambientType ? administrator : undefined, by);
}
