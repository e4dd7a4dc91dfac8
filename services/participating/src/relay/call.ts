import { mcpttContact } from "@mcptt/mcptt";
import type { Legs } from "@mcptt/runtime";
import { type HeaderFields, headerList, type SipMessage } from "@mcptt/sip";
import type { Call, User, UserDecision } from "../user.ts";

/** RFC 3261 16.6, timer C. The controlling function gives up sooner; this is for one that never does. */
export const INVITE_PATIENCE = 180_000;
/** Of every kind and in both directions. N6 is the lower limit on group calls that a user starts. */
export const MAX_CALLS_PER_USER = 256;

export const callOfLeg = (user: User, leg: string): Call | undefined =>
  [...user.calls.values()].find(({ clientLeg, serverLeg }) => clientLeg === leg || serverLeg === leg);

export const otherLeg = ({ clientLeg, serverLeg }: Call, leg: string): string =>
  leg === clientLeg ? serverLeg : clientLeg;

/** 4.5: the client is given a session identity of ours that stands for the controlling function's. */
export function contactOn(
  { router }: UserDecision,
  { session, clientLeg }: Pick<Call, "session" | "clientLeg">,
  leg: string,
): string {
  return mcpttContact(`sip:${session}@${router.domain}`, { isFocus: leg === clientLeg });
}

export function copyHeaders(message: SipMessage, ...names: string[]): HeaderFields {
  return Object.fromEntries(names.map((name) => [name, headerList(message, name)]));
}

export function endCall(
  decision: UserDecision,
  legs: Legs,
  call: Call,
  reason: string,
  how?: Parameters<Legs["hangUp"]>[1],
): void {
  legs.hangUp([call.clientLeg, call.serverLeg], how);
  decision.record({ $case: "callEnded", value: { session: call.session, reason } });
}
