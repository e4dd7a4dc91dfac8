import { memoised } from "../memoised.ts";
import { type Header, SipError } from "../message.ts";
import { splitOutsideQuotes, TOKEN } from "../syntax/parameters.ts";
import { conventionalName, LISTS, longName } from "./header-names.ts";

const MAX_HEADERS = 256;
export const CR = 13;
export const LF = 10;

/** A header block as far as it could be read, so that even a faulty request can be answered. */
export interface Fields {
  headers: Header[];
  fault?: SipError;
}

/** The index just after the first empty line that ends at or after `from`, or -1. */
export function endOfHead(bytes: Buffer, from = 0): number {
  for (let at = bytes.indexOf(LF, from); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    if (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at - 2] === LF)) return at + 1;
  }
  return -1;
}

/** RFC 3261 7.3: unfolds lines, expands compact names and splits lists. */
export function readFields(block: string): Fields {
  const fields: Fields = { headers: [] };
  for (const line of block.replace(/\r?\n[ \t]+/g, " ").split(/\r?\n/)) {
    if (!line) continue;
    const colon = line.indexOf(":");
    const written = line.slice(0, Math.max(colon, 0)).trimEnd();
    if (!TOKEN.test(written) || line.includes("\r")) {
      fields.fault ??= new SipError(400, "Malformed header line");
      continue;
    }
    const name = longName(written);
    const text = line.slice(colon + 1).trim();
    for (const value of LISTS.has(name) ? splitOutsideQuotes(text, ",").filter(Boolean) : [text]) {
      if (fields.headers.length === MAX_HEADERS) {
        return { ...fields, fault: new SipError(400, `More than ${MAX_HEADERS} header values`) };
      }
      fields.headers.push({ name, value });
    }
  }
  return fields;
}

export const oneLine = (text: string): string => text.replace(/[\r\n]+/g, " ");

const writeName = memoised((name: string): string => {
  if (!TOKEN.test(name)) throw new SipError(500, "A header name is not a token");
  return `${conventionalName(name)}: `;
});

/** Every header that we write passes through here, so no value can start a line of its own. */
export function writeField(name: string, value: string | number): string {
  return `${writeName(name)}${oneLine(String(value))}\r\n`;
}
