import type { McpttInfo } from "@mcptt/mcptt";
import { type CallDecision, callOf } from "../stream.ts";

/** What mcptt-info says of the call to one invited user. MCOP reads no further without the last element. */
export function aboutCall(decision: CallDecision, user: string): McpttInfo {
  const { chat, privateType, ambientType } = callOf(decision).rules;
  if (privateType) return { sessionType: privateType, requestUri: user, ambientType, calledPartyId: user };
  return { sessionType: chat ? "chat" : "prearranged", requestUri: user, callingGroupId: decision.id };
}

/** The public service identity that controls this kind of call. */
export function serviceIdentity(decision: CallDecision): string {
  const { privateType } = callOf(decision).rules;
  const { identities } = decision.router;
  if (privateType === "first-to-answer" || privateType === "ambient-listening") return identities[privateType];
  return privateType ? identities["private-call"] : identities.controlling;
}
