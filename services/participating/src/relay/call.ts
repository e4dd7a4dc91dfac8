import type { Legs } from "@mcptt/runtime";
import { settleImplicitAffiliation } from "../implicit-affiliation/implicit.ts";
import { sessionOf } from "../session-identity.ts";
import type { Call, User, UserDecision } from "../user.ts";

/** RFC 3261 16.6, timer C. The controlling function gives up sooner; this is for one that never does. */
export const INVITE_PATIENCE = 180_000;
/** Of every kind and in both directions. N6 is the lower limit on group calls that a user starts. */
export const MAX_CALLS_PER_USER = 256;

export const callOfLeg = (user: User, leg: string): Call | undefined =>
  [...user.calls.values()].find(({ clientLeg, serverLeg }) => clientLeg === leg || serverLeg === leg);

export const otherLeg = ({ clientLeg, serverLeg }: Call, leg: string): string =>
  leg === clientLeg ? serverLeg : clientLeg;

export function endCall(
  decision: UserDecision,
  legs: Legs,
  call: Call,
  reason: string,
  how?: Parameters<Legs["hangUp"]>[1],
): void {
  // When the controlling function ended it, its leg is gone and there is nothing to join again.
  const rejoin = decision.state.legs.has(call.serverLeg) ? sessionOf(decision.state, call) : undefined;
  legs.hangUp([call.clientLeg, call.serverLeg], how);
  if (!call.answered) settleImplicitAffiliation(decision, call.implicit, false);
  decision.record({ $case: "callEnded", value: { session: call.session, reason, rejoin } });
}
