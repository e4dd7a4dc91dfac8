// The only use of the `sip` package. Its patterns search on after a mismatch and backtrack over white space, so it is
// given only short text with single spaces, and never parameters, lists or IPv6 addresses, which it misreads.
import { createRequire } from "node:module";
import { memoised } from "../memoised.ts";

interface SipPackage {
  parseAOR(cursor: { s: string; i: number }): { uri: string };
  parse(text: string): { headers: { via?: { version: string; protocol: string }[] } } | undefined;
}

const sip = createRequire(import.meta.url)("sip") as SipPackage;

const MAX_SENT_PROTOCOL = 64;

/** The URI of `<uri>` or of a bare addr-spec; undefined when the text is neither. */
export function readAddressUri(text: string): string | undefined {
  const bracketed = text.startsWith("<");
  if (!text || /\s/.test(text) || text.includes("<", 1) || bracketed !== text.endsWith(">")) return undefined;
  const cursor = { s: text, i: 0 };
  const { uri } = sip.parseAOR(cursor);
  return cursor.i === text.length ? uri : undefined;
}

/** The transport that a Via's `SIP/2.0/UDP` names, in lower case. */
export const readSentProtocol = memoised((text: string): string | undefined => {
  const plain = text.replace(/\s+/g, " ").toUpperCase();
  if (plain.length > MAX_SENT_PROTOCOL || /[,;]/.test(plain)) return undefined;
  return sip.parse(`SIP/2.0 200 OK\r\nVia: ${plain} host\r\n\r\n`)?.headers.via?.[0]?.protocol.toLowerCase();
});
