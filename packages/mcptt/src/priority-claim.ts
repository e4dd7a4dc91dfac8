import { header, type SipMessage } from "@mcptt/sip";
import { callsForHelp, readInfo } from "./bodies/info.ts";
import { readReferral } from "./bodies/referral.ts";

const INDICATOR = /(?:emergency|alert|imminentperil)-ind/;

const textsOf = ({ parts }: SipMessage): string[] =>
  parts.map(({ content }) => Buffer.from(content.buffer, content.byteOffset, content.length).toString("latin1"));

/** A REFER has its call's headers and bodies escaped in a URI, in Refer-To or in its resource list. */
function refersTo(refer: SipMessage, isWanted: (invite: SipMessage) => boolean): boolean {
  const texts = [header(refer, "refer-to") ?? "", ...textsOf(refer)];
  if (!texts.some((text) => /resource-priority/i.test(text) || INDICATOR.test(text))) return false;
  return readReferral(refer).referees.some(({ headers, parts }) =>
    isWanted({ ...refer, method: "INVITE", headers, parts }),
  );
}

/** Whether a request indicates an emergency, an alert or imminent peril. Throws if its body is unreadable. */
export function asksForHelp(request: SipMessage): boolean {
  if (request.method === "REFER") return refersTo(request, asksForHelp);
  // A search spares the XML parser for nearly every request.
  return textsOf(request).some((text) => INDICATOR.test(text)) && callsForHelp(readInfo(request));
}

/** The same, or it has a Resource-Priority. */
export function claimsPriority(request: SipMessage): boolean {
  if (request.method === "REGISTER") return false;
  if (header(request, "resource-priority")) return true;
  return request.method === "REFER" ? refersTo(request, claimsPriority) : asksForHelp(request);
}
