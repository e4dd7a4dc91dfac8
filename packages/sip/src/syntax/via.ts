import { SipError } from "../message.ts";
import { type Params, parseParameterised, splitOutsideQuotes } from "./parameters.ts";
import { readSentProtocol } from "./sip-package.ts";
import { parseHostPort } from "./uri.ts";

export interface Via {
  /** In lower case. */
  transport: string;
  host: string;
  port: number | undefined;
  params: Params;
}

/** RFC 3261 8.1.1.7. */
export const MAGIC_COOKIE = "z9hG4bK";

/** One Via value (RFC 3261 20.42). */
export function parseVia(text: string): Via {
  const { value, params } = parseParameterised(text);
  const spaced = value.replace(/\s+/g, " ").replace(/ ?: ?/g, ":");
  const gap = spaced.lastIndexOf(" ");
  const transport = gap < 0 ? undefined : readSentProtocol(spaced.slice(0, gap));
  if (!transport) throw new SipError(400, "Malformed protocol");
  return { transport, ...parseHostPort(spaced.slice(gap + 1)), params };
}

/** RFC 3261 18.2.1 and RFC 3581 4. What the sender wrote in these two parameters is never believed. */
export function stampVia(text: string, via: Via, source: { host: string; port: number }): string {
  const pieces = splitOutsideQuotes(text, ";").filter((piece) => !/^(received|rport)\s*(=|$)/i.test(piece));
  const wantsPort = via.params.has("rport");
  if (wantsPort || via.host !== source.host) pieces.push(`received=${source.host}`);
  if (wantsPort) pieces.push(`rport=${source.port}`);
  return pieces.join(";");
}
