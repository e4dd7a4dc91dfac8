import { isUtf8 } from "node:buffer";
import { FleetError } from "./errors.ts";

/** YAML 1.2 section 5.2: a byte-order mark, or else the zero bytes around the first character. */
const ENCODINGS: [RegExp, string][] = [
  [/^(0000feff|000000)/, "utf-32be"],
  [/^(fffe0000|..000000)/, "utf-32le"],
  [/^(feff|00)/, "utf-16be"],
  [/^(fffe|..00)/, "utf-16le"],
];

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }
  return text;
}

interface Legacy {
  /** The code page of a file that is not Unicode. */
  encoding?: string | undefined;
  /** What else a user with such a file can do. */
  remedy?: string;
}

function decode(bytes: Buffer, source: string, legacy: Legacy): string {
  const start = bytes.toString("hex", 0, 4);
  const encoding = ENCODINGS.find(([pattern]) => pattern.test(start))?.[1];
  if (!encoding) {
    if (isUtf8(bytes)) return bytes.toString();
    // Without `stream`, some releases of Node read windows-1252 as ISO 8859-1.
    const text = legacy.encoding && new TextDecoder(legacy.encoding).decode(bytes, { stream: true });
    if (text && !text.includes("\uFFFD")) return text;
    // Guessing a code page could silently change a password.
    const lines = bytes.toString("latin1").split(/\r\n?|\n/);
    const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
    const reason = `this line is not UTF-8; save the file as UTF-8${legacy.remedy ? `, ${legacy.remedy}` : ""}`;
    throw new FleetError(source, [text ? { reason: `the file is not ${legacy.encoding}` } : { line, reason }]);
  }
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const reason = `the file begins like ${encoding.toUpperCase()} but is not; save it as UTF-8`;
    throw new FleetError(source, [{ line: 1, reason }]);
  }
}

/** The file's text, with LF line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array, source: string, legacy: Legacy = {}): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), source, legacy)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\n?/g, "\n");
}
