import type { Refusal } from "@mcptt/runtime";
import { participantsWho } from "../call.ts";
import { type CallStream, callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** TS 24.379 6.3.8.1: BYE to those who joined, CANCEL to those still invited, and `refusal` to a caller who waits. */
export function endCall({ decision, legs }: Turn, reason: string, refusal?: Refusal): void {
  const { session, participants } = callOf(decision);
  legs.hangUp([...participants.keys()], { refusal });
  decision.record({ $case: "callEnded", value: { session, reason } });
}

/** 10.1.1.4.2, on a 4xx, 5xx or 6xx from an invited client. Its leg is already closed. */
export function decline({ decision }: Turn, leg: string, status: number, warnings: string[]): void {
  decision.record({
    $case: "memberDeclined",
    value: { leg, user: participantOf(decision, leg).user, status, warnings },
  });
}

/**
 * The leg is already closed. Local policy: a call ends when one participant is left, and a chat call when none is;
 * not when its initiator leaves, unless it is a broadcast or has not begun.
 */
export function leave(turn: Turn, leg: string, reason: string): void {
  const { decision } = turn;
  const { user, status } = participantOf(decision, leg);
  if (status === "invited") {
    decline(turn, leg, 408, []);
    return;
  }
  decision.record({ $case: "memberLeft", value: { leg, user, reason } });
  const call = callOf(decision);
  const left = participantsWho(call, "joined");
  const broadcastOver = call.rules.broadcast && call.established && !left.some((one) => one.user === call.initiator);
  if (status === "calling" || broadcastOver) endCall(turn, reason);
  else if (call.established && left.length <= (call.rules.chat ? 0 : 1))
    endCall(turn, call.rules.chat ? "nobody left" : "one participant left");
}

/** TNG3 (6.3.3.5), which TNG2 replaces during an emergency. */
export const releaseDueAt = ({ call, priority }: CallStream): number | undefined =>
  priority?.level === "emergency" ? undefined : call?.endsAt;

/** After any input: TNG3, and a caller who was answered "Unconfirmed" and whom every member has then refused. */
export function reviewRelease(turn: Turn): void {
  const { state, now } = turn.decision;
  const { call } = state;
  if (!call) return;
  if ((releaseDueAt(state) || Infinity) <= now) endCall(turn, "maximum duration");
  else if (call.buffering && !call.limited && call.participants.size <= 1) endCall(turn, "nobody answered");
}
