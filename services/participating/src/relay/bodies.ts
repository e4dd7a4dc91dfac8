import { infoPart, type McpttInfo, mediaTypes, readInfo } from "@mcptt/mcptt";
import type { BodyPart, SipMessage } from "@mcptt/sip";

const LOCATION = "application/vnd.3gpp.mcptt-location-info+xml";

export const sdpOf = (message: SipMessage): BodyPart[] => message.parts.filter(({ type }) => type === mediaTypes.sdp);

/**
 * A client's bodies on their way to the controlling function. Its mcptt-info is written anew from what a client may
 * say, so no identity that it claims and no token gets past.
 */
export function bodiesFromClient(message: SipMessage, asserted: McpttInfo, info = readInfo(message)): BodyPart[] {
  const { sessionType, requestUri, releaseReason } = info ?? {};
  const rewritten = infoPart({ sessionType, requestUri, releaseReason, ...asserted });
  return [...sdpOf(message), rewritten, ...message.parts.filter(({ type }) => type === LOCATION)];
}
