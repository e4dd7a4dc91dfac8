import { acceptsMcptt, type McpttInfo, type MediaDescription, readInfo, readMedia } from "@mcptt/mcptt";
import { Refusal, withStep } from "@mcptt/runtime";
import { header, headerList, SipError, type SipMessage } from "@mcptt/sip";

/** A "SIP INVITE request for controlling MCPTT function of an MCPTT group". */
export interface GroupInvite {
  caller: string;
  /** Another vendor's participating function may not name it. */
  client: string | undefined;
  info: McpttInfo;
  offer: MediaDescription;
  /** What 6.3.3.1.2 copies into each invitation. */
  referredBy: string;
  wantsPrivacy: boolean;
  answerMode: string | undefined;
  privAnswerMode: string | undefined;
  resourcePriority: string[];
}

/** TS 24.379 10.1.1.4.2 steps 2 and 3, which need no document. */
export function readGroupInvite(request: SipMessage): GroupInvite {
  const offer = withStep("10.1.1.4.2 2", () => readMedia(request));
  const accepts = acceptsMcptt(request);
  if (!accepts.mcptt) throw new Refusal(403, "10.1.1.4.2 3a");
  if (!accepts.icsi) throw new Refusal(403, "10.1.1.4.2 3b");
  const info = readInfo(request);
  if (!info?.callingUserId) throw new SipError(400, "mcptt-info has no <mcptt-calling-user-id>");
  return {
    caller: info.callingUserId,
    client: info.clientId,
    info,
    offer,
    referredBy: header(request, "p-asserted-identity") ?? `<${info.callingUserId}>`,
    wantsPrivacy: headerList(request, "privacy").some((values) => /(?:^|;)\s*id\s*(?:;|$)/i.test(values)),
    answerMode: header(request, "answer-mode"),
    privAnswerMode: header(request, "priv-answer-mode"),
    resourcePriority: headerList(request, "resource-priority"),
  };
}
