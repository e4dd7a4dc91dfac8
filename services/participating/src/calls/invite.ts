import { isPrivateSessionType, type McpttInfo, mediaTypes } from "@mcptt/mcptt";
import type { Legs, RequestInput } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { checkAmbientListening } from "../ambient-listening/originating.ts";
import type { Facts } from "../facts.ts";
import { checkGroupCall, checkRejoin } from "../group-call/originating.ts";
import { inviteOnSession } from "../pre-established/incoming.ts";
import { checkPrivateCall } from "../private-call/originating.ts";
import type { UserDecision } from "../user.ts";
import { type Outbound, originate } from "./originate.ts";
import { checkInvitation, inviteClient } from "./terminate.ts";

function callInfo(info: McpttInfo | undefined): McpttInfo {
  if (!info) throw new SipError(400, `INVITE has no ${mediaTypes.info} body`);
  const { sessionType } = info;
  if (!sessionType) throw new SipError(400, "mcptt-info has no <session-type>");
  if (sessionType === "prearranged" || sessionType === "chat" || isPrivateSessionType(sessionType)) return info;
  throw new SipError(501, "This <session-type> is not implemented");
}

/** The checks of the call's kind. Nothing is returned when the request has been refused already. */
function checkCall(decision: UserDecision, input: RequestInput, facts: Facts): Outbound | undefined {
  if (decision.router.identityOf(input.request.uri) !== "participating") return checkRejoin(decision, input, facts);
  const info = callInfo(facts.info);
  if (info.sessionType === "ambient-listening") return checkAmbientListening(decision, input, info, facts);
  if (isPrivateSessionType(info.sessionType)) return checkPrivateCall(decision, input, info, facts);
  return checkGroupCall(decision, input, info, facts);
}

/** A "SIP INVITE request for originating participating MCPTT function". */
export function takeClientInvite(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const outbound = checkCall(decision, input, facts);
  if (outbound) originate(decision, legs, input, outbound);
}

/** A "SIP INVITE request for terminating participating MCPTT function". */
export function takeInvitation(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const inbound = checkInvitation(decision, input.request, callInfo(facts.info), facts);
  if (facts.reservation) inviteOnSession(decision, legs, input, inbound, facts.reservation);
  else inviteClient(decision, legs, input, inbound);
}
