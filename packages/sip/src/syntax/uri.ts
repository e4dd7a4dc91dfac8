import { isIPv6 } from "node:net";
import { memoised } from "../memoised.ts";
import { SipError } from "../message.ts";
import type { Params } from "./parameters.ts";

export interface SipUri {
  scheme: "sip" | "sips" | "tel";
  /** As written, with its escapes; the number of a tel URI; empty when there is none. */
  user: string;
  /** In lower case; an IPv6 address has no brackets. Empty in a tel URI. */
  host: string;
  port: number | undefined;
  /** Names in lower case, values as written; a flag is "". */
  params: Params;
  /** What follows the question mark. */
  headers: string;
}

export const MAX_URI_LENGTH = 2048;

/** RFC 3261 19.1.4 and RFC 3966 4: two URIs differ when only one has such a parameter. */
const IDENTIFYING = { sip: ["maddr", "method", "ttl", "user"], tel: ["ext", "isub", "phone-context"] };

const malformed = (why: string): SipError => new SipError(400, `Malformed URI: ${why}`);

export function parseHostPort(text: string): { host: string; port: number | undefined } {
  const [, ipv6, name, digits] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d+))?$/i.exec(text) ?? [];
  if (ipv6 ? !isIPv6(ipv6) : !name) throw new SipError(400, "Malformed host or port");
  const port = digits === undefined ? undefined : Number(digits);
  if (port !== undefined && port > 65535) throw new SipError(400, "Port is above 65535");
  return { host: (ipv6 ?? name ?? "").toLowerCase(), port };
}

export function formatHostPort(host: string, port?: number): string {
  return `${host.includes(":") ? `[${host}]` : host}${port === undefined ? "" : `:${port}`}`;
}

function uriParams(pieces: string[]): Params {
  const params: Params = new Map();
  for (const piece of pieces) {
    const [name = "", ...value] = piece.split("=");
    if (name) params.set(normaliseEscapes(name).toLowerCase(), value.join("="));
  }
  return params;
}

/** RFC 3261 19.1.1 and RFC 3966. A password is discarded. */
export function parseUri(text: string): SipUri {
  if (text.length > MAX_URI_LENGTH) throw malformed(`longer than ${MAX_URI_LENGTH} characters`);
  if (/[\s<>"\p{Cc}\p{Cs}]|%(?![\da-f]{2})/iu.test(text)) throw malformed("illegal character or escape");
  const colon = text.indexOf(":");
  const scheme = text.slice(0, Math.max(colon, 0)).toLowerCase();
  const rest = text.slice(colon + 1);
  if (scheme === "tel") {
    const [user = "", ...pieces] = rest.split(";");
    if (!/^\+?[\da-f*#().-]+$/i.test(user) || /^[+().-]+$/.test(user)) throw malformed("not a telephone number");
    return { scheme, user, host: "", port: undefined, params: uriParams(pieces), headers: "" };
  }
  if (scheme !== "sip" && scheme !== "sips") throw malformed("the scheme is not sip, sips or tel");
  const at = rest.indexOf("@");
  const [user = ""] = rest.slice(0, Math.max(at, 0)).split(":", 1);
  if (at >= 0 && !user) throw malformed("empty user part");
  const [location = "", ...headers] = rest.slice(at + 1).split("?");
  const [hostPort = "", ...pieces] = location.split(";");
  return { scheme, user, ...parseHostPort(hostPort), params: uriParams(pieces), headers: headers.join("?") };
}

export function formatUri({ scheme, user, host, port, params, headers }: SipUri): string {
  let text = scheme === "tel" ? `tel:${user}` : `${scheme}:${user && `${user}@`}${formatHostPort(host, port)}`;
  for (const [name, value] of params) text += value ? `;${name}=${value}` : `;${name}`;
  return headers ? `${text}?${headers}` : text;
}

/** Unreserved characters lose their escapes, reserved ones stay as they are, and all others are escaped. */
function normaliseEscapes(text: string): string {
  return text.replace(/%[\da-fA-F]{2}|[^\w.!~*'()&=+$,;?/:@-]/gu, (found) => {
    if (!found.startsWith("%")) return encodeURIComponent(found);
    const character = String.fromCharCode(Number.parseInt(found.slice(1), 16));
    return /[\w.!~*'()-]/.test(character) ? character : found.toUpperCase();
  });
}

/** The form in which identities are compared and stored (RFC 3261 19.1.4). `transport` names a way, so it is dropped. */
export const canonicalUri = memoised((text: string): string => {
  const uri = parseUri(text);
  const isNumber = uri.scheme === "tel";
  const params: Params = new Map();
  for (const name of isNumber ? IDENTIFYING.tel : IDENTIFYING.sip) {
    const value = uri.params.get(name);
    if (value !== undefined) params.set(name, normaliseEscapes(value).toLowerCase());
  }
  const user = isNumber ? uri.user.replace(/[().-]/g, "").toLowerCase() : normaliseEscapes(uri.user);
  const host = uri.host.includes(":") ? new URL(`http://[${uri.host}]`).hostname.slice(1, -1) : uri.host;
  return formatUri({ ...uri, user, host, params, headers: "" });
});

/** False when either is not a URI. */
export function sameUri(a: string, b: string): boolean {
  try {
    return canonicalUri(a) === canonicalUri(b);
  } catch {
    return false;
  }
}
