import { warnings } from "@mcptt/mcptt";
import { Refusal } from "@mcptt/runtime";
import { header, parseParameterised, type SipMessage } from "@mcptt/sip";
import { participantsWho } from "../call.ts";
import { type Answer, answerCaller } from "../calls/answer.ts";
import { endCall, refusalByAll, statusForCaller } from "../calls/release.ts";
import { callOf } from "../stream.ts";
import { noteRequiredMembers, reportProgress } from "../temporary-groups/responses.ts";
import type { Turn } from "../turn.ts";

/** Answers the initiator (TS 24.379 10.1.1.4.2, steps 1 to 6 of each "upon receiving"). */
export function establish(turn: Turn, answer: Answer): void {
  const { decision } = turn;
  const call = callOf(decision);
  const limited = call.limited && !call.rules.chat ? [warnings.tooManyParticipants] : [];
  for (const { leg } of participantsWho(call, "calling")) {
    answerCaller(turn, leg, { ...answer, warnings: [...(answer.warnings ?? []), ...limited] });
  }
  decision.record({ $case: "callEstablished", value: { buffering: answer.unconfirmed === true } });
}

/**
 * 10.1.1.4.2, on a 183 with P-Answer-State: Unconfirmed. Local policy: a caller in an emergency or in peril is not
 * answered before somebody is known to listen.
 */
export function memberProgressed(turn: Turn, response: SipMessage): void {
  reportProgress(turn, { always: true });
  noteRequiredMembers(turn, response);
  const { established, rules, required, awaitsController } = callOf(turn.decision);
  const unconfirmed =
    parseParameterised(header(response, "p-answer-state") ?? "").value.toLowerCase() === "unconfirmed";
  const waitsForNobody =
    !awaitsController && required.length === 0 && rules.minToStart <= 1 && !turn.decision.state.priority;
  if (unconfirmed && !established && rules.unconfirmed && waitsForNobody)
    establish(turn, { mayRequestFloor: true, unconfirmed });
}

/** After any input, while the initiator waits: the responses of 10.1.1.4.2, and TNG1 (6.3.3.3). */
export function reviewSetup(turn: Turn): void {
  const { decision } = turn;
  if (!decision.state.call || decision.state.call.established || decision.state.call.awaitsController) return;
  if ((callOf(decision).requiredDueAt || Infinity) <= decision.now)
    decision.record({ $case: "requiredTimedOut", value: {} });
  const call = callOf(decision);
  const [joined, invited] = [participantsWho(call, "joined"), participantsWho(call, "invited")];
  const missing = call.required.filter((user) => !joined.some((one) => one.user === user));
  const awaited = missing.filter((user) => call.requiredDueAt && invited.some((one) => one.user === user));

  if (call.rules.abandonWithoutRequired && missing.length > awaited.length) {
    // A refusal is passed on with its own status; an expiry is 480.
    const status = call.requiredDueAt ? statusForCaller(call.requiredDeclined ?? 480) : 480;
    endCall(turn, "required members missing", new Refusal({ ...warnings.abandonedWithoutRequired, status }, "6.3.3.3"));
  } else if (awaited.length === 0 && joined.length >= Math.max(1, call.rules.minToStart)) {
    establish(turn, { mayRequestFloor: true, warnings: missing.length > 0 ? [warnings.proceededWithoutRequired] : [] });
  } else if (!call.limited && !call.reviewAt && joined.length + invited.length < Math.max(1, call.rules.minToStart)) {
    // Where the limit left members out, others are about to be invited in the place of those who refused.
    endCall(
      turn,
      "too few answered",
      joined.length + invited.length > 0
        ? new Refusal(480, "10.1.1.4.2 too few answered")
        : refusalByAll(call, "10.1.1.4.2 all refused"),
    );
  }
}
