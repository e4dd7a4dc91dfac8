import { SipError } from "../message.ts";

export type Params = Map<string, string>;

const MAX_PARAMETERS = 128;

/** RFC 3261 25.1. */
export const TOKEN = /^[\w.!%*+`'~-]+$/;

/** A quoted-string. A line break cannot be escaped, so it becomes a space. */
export function quote(text: string): string {
  return `"${text.replace(/[\r\n]+/g, " ").replace(/["\\\p{Cc}]/gu, (c) => (c < "\x80" ? `\\${c}` : c))}"`;
}

/** Text that is not a quoted-string comes back as it is. */
export function unquote(text: string): string {
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return text;
  return text.slice(1, -1).replace(/\\(.)/gs, "$1");
}

/** The index of the quotation mark that closes the one at `start`, or -1. */
export function closingQuote(text: string, start: number): number {
  for (let i = start + 1; i < text.length; i++) {
    if (text[i] === "\\") i++;
    else if (text[i] === '"') return i;
  }
  return -1;
}

/** Splits at each separator outside quotes and angle brackets, and trims the pieces. */
export function splitOutsideQuotes(text: string, separator: "," | ";"): string[] {
  if (!text.includes(separator)) return [text.trim()];
  const pieces: string[] = [];
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === '"' || character === "<") {
      i = character === "<" ? text.indexOf(">", i) : closingQuote(text, i);
      if (i < 0) break;
    } else if (character === separator) {
      if (pieces.push(text.slice(start, i).trim()) > MAX_PARAMETERS && separator === ";") {
        throw new SipError(400, `More than ${MAX_PARAMETERS} parameters in a header`);
      }
      start = i + 1;
    }
  }
  pieces.push(text.slice(start).trim());
  return pieces;
}

/** Reads `name` and `name=value` pieces. Of two with one name, the first counts. */
export function readParams(pieces: string[]): Params {
  const params: Params = new Map();
  for (const piece of pieces) {
    if (!piece) continue;
    const equals = piece.indexOf("=");
    const name = (equals < 0 ? piece : piece.slice(0, equals)).trimEnd().toLowerCase();
    const value = equals < 0 ? "" : piece.slice(equals + 1).trimStart();
    if (!TOKEN.test(name)) throw new SipError(400, "Malformed header parameter name");
    if (value.startsWith('"') && closingQuote(value, 0) !== value.length - 1) {
      throw new SipError(400, "Malformed quoted string in a header parameter");
    }
    if (!params.has(name)) params.set(name, unquote(value));
  }
  return params;
}

/** `value;name=x;flag`, as in Event or Answer-Mode. Names are lower case, values unquoted, and a flag is "". */
export function parseParameterised(text: string): { value: string; params: Params } {
  const [value = "", ...pieces] = splitOutsideQuotes(text, ";");
  return { value, params: readParams(pieces) };
}
