import {
  acceptsMcptt,
  findLocationPart,
  type McpttInfo,
  type MediaDescription,
  readInfo,
  readMedia,
  wantsPrivacy,
} from "@mcptt/mcptt";
import type { Invitation } from "@mcptt/proto/controlling_events";
import { Refusal, withStep } from "@mcptt/runtime";
import { header, headerList, SipError, type SipMessage } from "@mcptt/sip";

export interface Caller {
  caller: string;
  /** Another vendor's participating function may not name it. */
  client: string | undefined;
}

/** An INVITE that asks the controlling function for a call, or for a place in one. */
export interface CallInvite extends Caller {
  info: McpttInfo;
  offer: MediaDescription;
  /** What 6.3.3.1.2 copies into each invitation. */
  invitation: Invitation;
}

export function callerOf({ callingUserId, clientId }: McpttInfo): Caller {
  if (!callingUserId) throw new SipError(400, "mcptt-info has no <mcptt-calling-user-id>");
  return { caller: callingUserId, client: clientId };
}

export function checkFeatureTags(request: SipMessage, mcpttStep: string, icsiStep: string): void {
  const accepts = acceptsMcptt(request);
  if (!accepts.mcptt) throw new Refusal(403, mcpttStep, { cause: "Accept-Contact lacks g.3gpp.mcptt" });
  if (!accepts.icsi) throw new Refusal(403, icsiStep, { cause: "Accept-Contact lacks the MCPTT ICSI" });
}

/** TS 24.379 10.1.1.4.2 steps 2 and 3, which need no document. */
export function readGroupInvite(request: SipMessage): CallInvite {
  const offer = withStep("10.1.1.4.2 2", () => readMedia(request));
  checkFeatureTags(request, "10.1.1.4.2 3a", "10.1.1.4.2 3b");
  return readCallInvite(request, offer);
}

export function readCallInvite(request: SipMessage, offer: MediaDescription): CallInvite {
  const info = readInfo(request) ?? {};
  const { caller, client } = callerOf(info);
  const invitation = {
    caller,
    referredBy: header(request, "p-asserted-identity") ?? `<${caller}>`,
    // A call for help names its caller.
    privacy: wantsPrivacy(request) && !info.emergency,
    answerMode: header(request, "answer-mode") ?? "",
    privAnswerMode: header(request, "priv-answer-mode") ?? "",
    resourcePriority: headerList(request, "resource-priority"),
    location: findLocationPart(request),
  };
  return { caller, client, info, offer, invitation };
}
