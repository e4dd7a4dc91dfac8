import { canonicalUri, parseUri } from "@mcptt/sip";

/** Who a signed-in radio is, and who serves it. */
export interface Identity {
  mcpttId: string;
  clientId: string;
  /** The public service identity of the participating function. */
  participating: string;
  preEstablished: string;
}

export function identityFrom(text: string, what: string): string {
  try {
    if (parseUri(text).user) return canonicalUri(text);
  } catch {}
  throw new TypeError(`The ${what} ${JSON.stringify(text)} is not a SIP URI such as sip:name@example.org`);
}

export const identitiesFrom = (texts: string | readonly string[], what: string): string[] =>
  [texts].flat().map((text) => identityFrom(text, what));
