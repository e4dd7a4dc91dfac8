import { canonicalUri, headerList, type Params, parseAddress, parseParameterised, type SipMessage } from "@mcptt/sip";

/** The IMS communication service identifier of MCPTT. */
export const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";

const MCPTT_TAG = "+g.3gpp.mcptt";
const ICSI_TAG = "+g.3gpp.icsi-ref";
const ICSI_REF = `${ICSI_TAG}="${encodeURIComponent(ICSI)}"`;

/** The Accept-Contact values of every MCPTT INVITE (RFC 3841). */
export const ACCEPT_CONTACT: string[] = [`*;${MCPTT_TAG};require;explicit`, `*;${ICSI_REF};require;explicit`];

/** A Contact value with both MCPTT feature tags (RFC 3840). */
export function mcpttContact(uri: string, { isFocus = false }: { isFocus?: boolean } = {}): string {
  return `<${uri}>;${MCPTT_TAG};${ICSI_REF}${isFocus ? ";isfocus" : ""}`;
}

/** RFC 3840 9: a boolean tag is true when bare, and may be spelled out. */
const isSet = (params: Params, tag: string): boolean =>
  ["", "true", "!false"].includes(params.get(tag)?.toLowerCase() ?? "false");

function listsIcsi(list: string | undefined): boolean {
  const text = (list ?? "").replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return text.split(",").some((item) => item.trim().toLowerCase() === ICSI);
}

/** Which of the two feature tags Accept-Contact asks for. */
export function acceptsMcptt(message: SipMessage): { mcptt: boolean; icsi: boolean } {
  const wanted = headerList(message, "accept-contact").map((value) => parseParameterised(value).params);
  return {
    mcptt: wanted.some((params) => isSet(params, MCPTT_TAG)),
    icsi: wanted.some((params) => listsIcsi(params.get(ICSI_TAG))),
  };
}

export function hasFocus(message: SipMessage): boolean {
  return headerList(message, "contact").some((value) => isSet(parseParameterised(value).params, "isfocus"));
}

/** RFC 6050. */
export function assertsMcpttService(message: SipMessage): boolean {
  return headerList(message, "p-asserted-service").some(listsIcsi);
}

/** RFC 3325 9.1: the canonical SIP URI of P-Asserted-Identity, or else its tel URI. */
export function assertedIdentity(message: SipMessage): string | undefined {
  // The header has no parameters of its own, so those of a bare URI are the URI's.
  const uris = headerList(message, "p-asserted-identity").map((value) =>
    value.includes("<") ? parseAddress(value).uri : value.trim(),
  );
  const uri = uris.find((found) => /^sips?:/i.test(found)) ?? uris.find((found) => /^tel:/i.test(found));
  return uri && canonicalUri(uri);
}
