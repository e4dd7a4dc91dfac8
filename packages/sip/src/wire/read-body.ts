import { type BodyPart, type Header, header, headerList, SipError } from "../message.ts";
import { parseParameterised } from "../syntax/parameters.ts";
import { CR, endOfHead, LF, readFields } from "./fields.ts";

const MAX_PARTS = 16;
const MAX_MULTIPART_DEPTH = 4;
/** RFC 2046 5.1.1. */
const MAX_BOUNDARY = 70;

/** These say how the bytes were carried, which no longer matters once they are read. */
const CARRIAGE = new Set(["content-length", "content-encoding", "content-transfer-encoding", "mime-version"]);

export const describesBody = ({ name }: Header): boolean => name.startsWith("content-") || name === "mime-version";

function fromQuotedPrintable(content: Buffer): Buffer {
  const text = content
    .toString("latin1")
    .replace(/=(?:([\da-f]{2})|[ \t]*\r?\n)/gi, (_, hex?: string) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : "",
    );
  return Buffer.from(text, "latin1");
}

function decode(headers: Header[], content: Buffer): Buffer {
  if (headerList({ headers }, "content-encoding").some((coding) => coding.toLowerCase() !== "identity")) {
    throw new SipError(415, "Unsupported Content-Encoding", { "accept-encoding": "identity" });
  }
  const encoding = header({ headers }, "content-transfer-encoding")?.toLowerCase() ?? "binary";
  if (encoding === "base64") return Buffer.from(content.toString("latin1"), "base64");
  if (encoding === "quoted-printable") return fromQuotedPrintable(content);
  if (["binary", "8bit", "7bit"].includes(encoding)) return content;
  throw new SipError(415, "Unsupported Content-Transfer-Encoding");
}

/** What lies between the delimiters of RFC 2046 5.1.1, without preamble and epilogue. */
function* sections(content: Buffer, boundary: string): Generator<Buffer> {
  const delimiter = Buffer.from(`--${boundary}`);
  let start = -1;
  for (let line = 0, next = 0; line < content.length; line = next) {
    next = content.indexOf(LF, line) + 1 || content.length;
    const rest = line + delimiter.length;
    if (content[line] !== delimiter[0] || rest > next || delimiter.compare(content, line, rest) !== 0) continue;
    const suffix = content.toString("latin1", rest, next).trimEnd();
    if (suffix !== "" && suffix !== "--") continue;
    if (start >= 0) yield content.subarray(start, Math.max(start, line - (content[line - 2] === CR ? 2 : 1)));
    if (suffix === "--") return;
    start = next;
  }
  throw new SipError(400, `Multipart body lacks its ${start < 0 ? "" : "closing "}boundary`);
}

function splitSection(section: Buffer): { headers: Header[]; content: Buffer } {
  if (section[0] === LF || (section[0] === CR && section[1] === LF)) {
    return { headers: [], content: section.subarray(section.indexOf(LF) + 1) };
  }
  const found = endOfHead(section);
  const end = found < 0 ? section.length : found;
  const { headers, fault } = readFields(section.toString("utf8", 0, end));
  if (fault) throw new SipError(400, `${fault.message} in a body part`);
  return { headers, content: section.subarray(end) };
}

/** The parts of a body, with nested multiparts flattened and transfer encodings undone. */
export function readBody(bodyHeaders: Header[], body: Buffer): BodyPart[] {
  const parts: BodyPart[] = [];
  let seen = 0;

  function read(headers: Header[], encoded: Buffer, depth: number): void {
    const { value, params } = parseParameterised(header({ headers }, "content-type") ?? "text/plain");
    const type = value
      .split("/")
      .map((half) => half.trim().toLowerCase())
      .join("/");
    if (!/^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/.test(type)) throw new SipError(400, "Malformed Content-Type");
    // Its reader inflates it, so that no sender gets that work done before it has been admitted.
    const isZipped =
      depth === 0 &&
      type === "application/pidf+xml" &&
      header({ headers }, "content-encoding")?.toLowerCase() === "gzip";
    const content = isZipped ? encoded : decode(headers, encoded);
    if (!type.startsWith("multipart/")) {
      const kept = headers.filter(({ name }) => (name === "content-type" ? params.size > 0 : !CARRIAGE.has(name)));
      if (isZipped) kept.push({ name: "content-encoding", value: "gzip" });
      parts.push({ type, headers: kept, content });
      return;
    }
    if (depth === MAX_MULTIPART_DEPTH) throw new SipError(400, `Multipart body is nested more than ${depth} deep`);
    const boundary = params.get("boundary");
    if (!boundary || boundary.length > MAX_BOUNDARY) {
      throw new SipError(400, `Multipart Content-Type needs a boundary of 1 to ${MAX_BOUNDARY} characters`);
    }
    for (const section of sections(content, boundary)) {
      if (++seen > MAX_PARTS) throw new SipError(400, `More than ${MAX_PARTS} body parts`);
      const part = splitSection(section);
      read(part.headers, part.content, depth + 1);
    }
  }

  if (body.length === 0) return parts;
  if (header({ headers: bodyHeaders }, "content-type") === undefined) throw new SipError(400, "Missing Content-Type");
  read(bodyHeaders, body, 0);
  return parts;
}
