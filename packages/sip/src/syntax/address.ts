import { header, SipError, type SipMessage } from "../message.ts";
import { closingQuote, type Params, parseParameterised } from "./parameters.ts";
import { readAddressUri } from "./sip-package.ts";
import { MAX_URI_LENGTH } from "./uri.ts";

/** The largest delta-seconds (RFC 3261 20.19), which MCPTT uses for "until further notice". */
export const MAX_EXPIRES = 4294967295;

function withoutDisplayName(text: string): string {
  const afterQuotes = text.startsWith('"') ? closingQuote(text, 0) + 1 : 0;
  const open = text.indexOf("<", afterQuotes);
  return open < 0 || !text.endsWith(">") ? text : `<${text.slice(open + 1, -1).trim()}>`;
}

/** One name-addr or addr-spec with its header parameters (RFC 3261 20.10). The URI may have any scheme. */
export function parseAddress(text: string): { uri: string; params: Params } {
  const { value, params } = parseParameterised(text);
  const address = withoutDisplayName(value);
  if (address.length > MAX_URI_LENGTH) throw new SipError(400, `Address is longer than ${MAX_URI_LENGTH} characters`);
  const uri = readAddressUri(address);
  if (!uri || !/^[a-z][a-z\d+.-]*:[^<>"\p{Cc}]+$/iu.test(uri)) throw new SipError(400, "Malformed address");
  return { uri, params };
}

/** Seconds, as in Expires or a Contact's `expires`. Larger values than the largest saturate. */
export function parseExpires(text: string): number {
  if (!/^\d+$/.test(text.trim())) throw new SipError(400, "Expires is not a whole number of seconds");
  return Math.min(Number(text), MAX_EXPIRES);
}

export function expiresOf(message: SipMessage): number | undefined {
  const text = header(message, "expires");
  return text === undefined ? undefined : parseExpires(text);
}
