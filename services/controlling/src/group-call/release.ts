import { type Legs, RETRY_AFTER, Refusal, required } from "@mcptt/runtime";
import { type CallDecision, participantsWho } from "../call.ts";

/** TS 24.379 6.3.8.1: BYE to those who joined, CANCEL to those still invited, and `refusal` to a caller who waits. */
export function endCall(decision: CallDecision, legs: Legs, reason: string, refusal?: Refusal): void {
  const { session, participants } = required(decision.state.call);
  legs.hangUp([...participants.keys()], { refusal });
  decision.record({ $case: "callEnded", value: { session, reason } });
}

/** 10.1.1.4.2, on a 4xx, 5xx or 6xx from an invited client: once all have refused, the caller gets the best response. */
export function decline(decision: CallDecision, legs: Legs, leg: string, status: number, warnings: string[]): void {
  const { user } = required(decision.state.call?.participants.get(leg));
  decision.record({ $case: "memberDeclined", value: { leg, user, status, warnings } });
  const call = required(decision.state.call);
  if (call.established || participantsWho(call, "invited").length > 0) return;
  const best = required(call.declined);
  // From the caller's side, a 404, 408 or 481 would be about its own request.
  const unreachable = best.status < 400 || [404, 408, 481, 487].includes(best.status);
  const headers = {
    warning: unreachable ? [] : best.warnings,
    "retry-after": best.status === 503 ? RETRY_AFTER : undefined,
  };
  endCall(
    decision,
    legs,
    "nobody answered",
    new Refusal(unreachable ? 480 : best.status, "10.1.1.4.2 all refused", { headers }),
  );
}

/** The leg is already closed. Local policy: a call ends when one participant is left, not when its initiator leaves. */
export function leave(decision: CallDecision, legs: Legs, leg: string, reason: string): void {
  const { user, status } = required(decision.state.call?.participants.get(leg));
  if (status === "invited") {
    decline(decision, legs, leg, 408, []);
    return;
  }
  decision.record({ $case: "memberLeft", value: { leg, user, reason } });
  const call = required(decision.state.call);
  if (participantsWho(call, "joined").length > 1) return;
  endCall(decision, legs, call.established ? "one participant left" : reason);
}
