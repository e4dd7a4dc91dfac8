import { gunzipSync } from "node:zlib";
import { type BodyPart, header, memoised, parseParameterised, SipError } from "@mcptt/sip";
import { xmlLimits } from "./limits.ts";

/** The encoding that the first bytes give away: a byte order mark, or `<` in UTF-16 (XML 1.0 appendix F). */
function evidentEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first === 0x3c && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second === 0x3c)) return "utf-16be";
  return undefined;
}

function charsetParameter(part: BodyPart): string | undefined {
  const contentType = header(part, "content-type");
  return contentType && parseParameterised(contentType).params.get("charset");
}

function declaredEncoding(content: Uint8Array): string | undefined {
  const start = Buffer.from(content.buffer, content.byteOffset, content.length).toString("latin1", 0, 200);
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)/.exec(start)?.[1];
}

const strictDecoder = memoised((encoding) => new TextDecoder(encoding, { fatal: true }));

function decoderFor(encoding: string, type: string): InstanceType<typeof TextDecoder> {
  try {
    return strictDecoder(encoding);
  } catch {
    throw new SipError(415, `${type} is in the unknown charset ${JSON.stringify(encoding.slice(0, 40))}`, {
      accept: `${type};charset=UTF-8`,
    });
  }
}

/** The one content coding that the SIP parser lets through is gzip. */
function inflated(part: BodyPart): Uint8Array {
  if (!header(part, "content-encoding")) return part.content;
  try {
    return gunzipSync(part.content, { maxOutputLength: xmlLimits.bytes });
  } catch {
    throw new SipError(400, `${part.type} is not gzip of at most ${xmlLimits.bytes} bytes`);
  }
}

/** RFC 7303 3.2: the byte order mark wins, then the charset parameter, then the declaration. */
export function decodeXml(part: BodyPart): string {
  const { type } = part;
  const content = inflated(part);
  const encoding = evidentEncoding(content) || charsetParameter(part) || declaredEncoding(content) || "utf-8";
  const decoder = decoderFor(encoding, type);
  try {
    return decoder.decode(content);
  } catch {
    throw new SipError(400, `${type} is not valid ${decoder.encoding}`);
  }
}
