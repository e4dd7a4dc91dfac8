import { releaseReasons } from "@mcptt/mcptt";
import type { EndOrder } from "@mcptt/proto/bus";
import { LegRole } from "@mcptt/proto/media";
import { type Call, type Participant, participantsWho } from "../call.ts";
import { decline, endCall, releaseDueAt } from "../calls/release.ts";
import { callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";

/**
 * The leg is already closed. Local policy: a call ends when one participant is left, and a chat call when none is;
 * not when its initiator leaves, unless it is a broadcast or has not begun.
 */
export function leave(turn: Turn, leg: string, reason: string): void {
  const { decision } = turn;
  const { user, status, role } = participantOf(decision, leg);
  if (status === "invited") {
    decline(turn, leg, 408, []);
    return;
  }
  decision.record({ $case: "memberLeft", value: { leg, user, reason } });
  const call = callOf(decision);
  const left = participantsWho(call, "joined");
  const broadcastOver = call.rules.broadcast && call.established && !left.some((one) => one.user === call.initiator);
  if (status === "calling" || broadcastOver || role === LegRole.LEG_ROLE_CONTROLLING) endCall(turn, reason);
  else if (call.established && !canGoOn(call, left))
    endCall(turn, call.rules.chat ? "nobody left" : "one participant left");
}

/** A non-controlling function stands for many clients; our controlling function needs one of ours beside it. */
function canGoOn({ rules }: Call, [first, second]: Participant[]): boolean {
  if (!first || second) return first !== undefined;
  return first.role ? first.role === LegRole.LEG_ROLE_NON_CONTROLLING : rules.chat;
}

/** After any input: TNG3, and a caller who was answered "Unconfirmed" and whom every member has then refused. */
export function reviewRelease(turn: Turn): void {
  const { state, now } = turn.decision;
  const { call } = state;
  if (!call) return;
  if ((releaseDueAt(state) || Infinity) <= now) endCall(turn, "maximum duration");
  else if (call.buffering && !call.limited && call.participants.size <= 1) endCall(turn, "nobody answered");
}

export function takeEndOrder(turn: Turn, { session, by }: EndOrder): void {
  if (turn.decision.state.call?.session === session) endCall(turn, releaseReasons.administrator, undefined, { by });
}
