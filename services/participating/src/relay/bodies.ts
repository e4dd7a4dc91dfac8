import { findLocationPart, infoPart, type McpttInfo, mediaTypes, readInfo } from "@mcptt/mcptt";
import type { BodyPart, SipMessage } from "@mcptt/sip";

const CLIENT_MAY_SAY = [
  "sessionType",
  "requestUri",
  "emergency",
  "alert",
  "imminentPeril",
  "broadcast",
  "originatedBy",
  "releaseReason",
  "ambientType",
  "callToAlias",
] as const;

export const sdpOf = (message: SipMessage): BodyPart[] => message.parts.filter(({ type }) => type === mediaTypes.sdp);

/**
 * A client's bodies on their way to the controlling function. Its mcptt-info is written anew from what a client may
 * say, so no identity that it claims and no token gets past.
 */
export function bodiesFromClient(message: SipMessage, asserted: McpttInfo, info = readInfo(message)): BodyPart[] {
  const said = Object.fromEntries(CLIENT_MAY_SAY.map((key) => [key, info?.[key]]));
  const location = findLocationPart(message);
  return [...sdpOf(message), infoPart({ ...said, ...asserted }), ...(location ? [location] : [])];
}
