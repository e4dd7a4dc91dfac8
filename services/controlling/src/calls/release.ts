import { RETRY_AFTER, Refusal } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import type { Call } from "../call.ts";
import { type CallStream, callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";

/** TS 24.379 6.3.8.1: BYE to those who joined, CANCEL to those still invited, and `refusal` to a caller who waits. */
export function endCall(
  { decision, legs }: Turn,
  reason: string,
  refusal?: Refusal,
  { explained, by }: { explained?: { legs: string[]; parts: BodyPart[] }; by?: string } = {},
): void {
  const { session, participants } = callOf(decision);
  legs.hangUp(
    [...participants.keys()].filter((leg) => !explained?.legs.includes(leg)),
    { refusal },
  );
  if (explained) legs.hangUp(explained.legs, { parts: explained.parts });
  decision.record({ $case: "callEnded", value: { session, reason, by } });
}

/** 10.1.1.4.2, on a 4xx, 5xx or 6xx from an invited client. Its leg is already closed. */
export function decline({ decision }: Turn, leg: string, status: number, warnings: string[]): void {
  decision.record({
    $case: "memberDeclined",
    value: { leg, user: participantOf(decision, leg).user, status, warnings },
  });
}

/** TNG3 (6.3.3.5), which TNG2 replaces during an emergency. */
export const releaseDueAt = ({ call, priority }: CallStream): number | undefined =>
  priority?.level === "emergency" ? undefined : call?.endsAt;

/** From the caller's side, a 404, 408 or 481 would be about its own request. */
export const statusForCaller = (status: number): number =>
  status < 400 || [404, 408, 422, 481, 487].includes(status) ? 480 : status;

/** RFC 3261 16.7: the best of the responses of those who were invited. */
export function refusalByAll({ declined = { status: 480, warnings: [] } }: Call, step: string): Refusal {
  const status = statusForCaller(declined.status);
  const headers = {
    warning: status === declined.status ? declined.warnings : [],
    "retry-after": status === 503 ? RETRY_AFTER : undefined,
  };
  return new Refusal(status, step, { headers });
}
