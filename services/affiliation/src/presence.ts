import { assertsMcpttService, mediaTypes, type Presence, type PresenceTuple } from "@mcptt/mcptt";
import { Refusal, type RequestInput, type Router } from "@mcptt/runtime";
import { expiresOf, headerList, MAX_EXPIRES, SipError, type SipMessage } from "@mcptt/sip";

export const contactOf = ({ router }: { router: Router }): string => `<sip:affiliation@${router.domain}>`;

/** What the two sides' notifiers share (RFC 3856 6.4 and 6.5). */
export const presencePackage = { mediaType: mediaTypes.presence, defaultExpires: 3600, contact: contactOf };

export function checkService(request: SipMessage, clause: string): void {
  if (assertsMcpttService(request)) return;
  throw new Refusal(403, `${clause} condition 3`, { cause: "P-Asserted-Service is not MCPTT" });
}

/** Only a server may say who is calling. */
export function checkFromServer({ peer }: RequestInput, clause: string): void {
  if (peer.address || peer.flow?.trusted) return;
  throw new Refusal(403, `${clause} condition 1`, { cause: "a client addressed an identity that is for servers" });
}

/** In seconds: zero, or the one other value that the standard allows. */
export function expirationInterval(request: SipMessage, step: string): number {
  const expires = expiresOf(request);
  if (expires === 0 || expires === MAX_EXPIRES) return expires;
  throw new Refusal(423, step, { headers: { "min-expires": MAX_EXPIRES } });
}

/** RFC 3903 6 step 3. */
export function entityTagOf(request: SipMessage): string | undefined {
  const tags = headerList(request, "sip-if-match");
  if (tags.length > 1 || tags.some((tag) => !/^[^\s,]+$/.test(tag))) {
    throw new SipError(400, "SIP-If-Match must hold one entity tag");
  }
  return tags[0];
}

export const noSuchPublication = (): Refusal => new Refusal(412, "RFC 3903 6 3");

/** RFC 3903 6 step 5: what a PUBLISH gets that has neither PIDF nor an entity tag to refresh. */
export function nothingPublished({ parts }: SipMessage): SipError {
  const isForeign = parts.some(({ type }) => type !== mediaTypes.info);
  return new SipError(isForeign ? 415 : 400, `No ${mediaTypes.presence} body and no SIP-If-Match`, {
    accept: isForeign ? [mediaTypes.presence, mediaTypes.info, "multipart/mixed"] : undefined,
  });
}

/** A PUBLISH is about one client, or about one user. A withdrawal need not say which. */
export function soleTuple(presence: Presence | undefined, expires: number): PresenceTuple | undefined {
  if (presence && (presence.tuples.length > 1 || (presence.tuples.length === 0 && expires !== 0))) {
    throw new SipError(400, "<presence> must have one <tuple>");
  }
  return presence?.tuples[0];
}

/** Answers a request that no procedure takes. CANCEL is the edge's to answer, and ACK has no answer. */
export function refuseMethod({ method }: SipMessage): void {
  if (method !== "ACK" && method !== "CANCEL")
    throw new SipError(405, `${method} is not for a presence dialog`, { allow: "SUBSCRIBE" });
}
