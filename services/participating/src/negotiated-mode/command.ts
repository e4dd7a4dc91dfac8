import {
  assertsMcpttService,
  infoPart,
  type McpttInfo,
  mediaTypes,
  readAffiliationCommand,
  warnings,
} from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { Refusal, type RequestInput, required } from "@mcptt/runtime";
import { findPart, SipError, type SipMessage } from "@mcptt/sip";
import { deliverMessage, sendClientMessage } from "../messages/messages.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import type { UserDecision } from "../user.ts";

const CLAUSE = "9.2.2.2.8";

export const isAffiliationCommand = (request: SipMessage): boolean =>
  request.method === "MESSAGE" && findPart(request, mediaTypes.affiliationCommand) !== undefined;

/** A client asks another user to change affiliations. The target's side authorises it. */
export function originateCommand(
  decision: UserDecision,
  input: RequestInput,
  { clientId, requestUri }: McpttInfo,
): void {
  const binding = bindingOf(decision.state, input, clientId);
  if (!binding) throw new Refusal(warnings.userUnknown, CLAUSE);
  if (!requestUri) throw new SipError(400, "No <mcptt-request-uri> names the user who is asked");
  // Only the command goes on: an indicator beside it must not reach the target as if a server had checked it.
  const command = required(findPart(input.request, mediaTypes.affiliationCommand));
  sendClientMessage(decision, input, binding, {
    uri: decision.router.terminatingFor(requestUri),
    subject: requestUri,
    parts: [infoPart({ requestUri, callingUserId: decision.id }), command],
  });
}

/** TS 24.379 9.2.2.2.8. `asker` is the profile of the originating MCPTT ID. */
export function terminateCommand(
  decision: UserDecision,
  input: RequestInput,
  info: McpttInfo,
  asker: UserProfile | undefined,
): void {
  if (!info.callingUserId) throw new SipError(400, "No <mcptt-calling-user-id>");
  if (!assertsMcpttService(input.request)) throw new Refusal(403, `${CLAUSE} condition 3`);
  if (!asker?.allow.includes("recommend-to-affiliate-other-users") || asker.disabled)
    throw new Refusal(403, `${CLAUSE} 3`);
  const { affiliate, deaffiliate } = required(readAffiliationCommand(input.request));
  if (affiliate.length + deaffiliate.length === 0) throw new SipError(400, "<command-list> names no group");
  deliverMessage(decision, input, info, `${CLAUSE} 4`);
}
