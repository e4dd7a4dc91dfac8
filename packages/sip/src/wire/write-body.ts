import { randomUUID } from "node:crypto";
import { type BodyPart, header } from "../message.ts";
import { parseParameterised } from "../syntax/parameters.ts";
import { writeField } from "./fields.ts";

const CRLF = Buffer.from("\r\n");
const bytesOf = ({ content }: BodyPart): Buffer => Buffer.from(content.buffer, content.byteOffset, content.length);

function writeFields(part: BodyPart, contentType: string): string {
  const others = part.headers.filter(({ name }) => name !== "content-type");
  return writeField("content-type", contentType) + others.map(({ name, value }) => writeField(name, value)).join("");
}

/** MCOP cannot read parameters on a part's type, so they stay only where the content is unreadable without them. */
function typeInMultipart(part: BodyPart): string {
  const full = header(part, "content-type") ?? part.type;
  const charset = parseParameterised(full).params.get("charset") ?? "utf-8";
  return /^(utf-8|us-ascii)$/i.test(charset) ? part.type : full;
}

/** MCOP cuts a part at an empty CRLF line. XML means the same with LF, and SDP without the line. */
function withoutEmptyLines(part: BodyPart): Buffer {
  const bytes = bytesOf(part);
  if (!bytes.includes("\r\n\r\n")) return bytes;
  const text = bytes.toString("latin1");
  if (part.type === "application/sdp") return Buffer.from(text.replace(/(?:\r\n){2,}/g, "\r\n"), "latin1");
  return /[+/]xml$/.test(part.type) ? Buffer.from(text.replaceAll("\r\n", "\n"), "latin1") : bytes;
}

/** The header lines that describe the body, and the body. The boundary is unquoted, which MCOP needs. */
export function writeBody(parts: BodyPart[]): { fields: string; body: Buffer } {
  const [first] = parts;
  if (!first) return { fields: "", body: Buffer.alloc(0) };
  if (parts.length === 1) {
    return { fields: writeFields(first, header(first, "content-type") ?? first.type), body: bytesOf(first) };
  }
  const usual = "mcptt-part";
  const boundary = parts.some((part) => bytesOf(part).includes(usual)) ? randomUUID() : usual;
  const pieces = parts.flatMap((part) => [
    Buffer.from(`--${boundary}\r\n${writeFields(part, typeInMultipart(part))}\r\n`),
    withoutEmptyLines(part),
    CRLF,
  ]);
  return {
    fields: writeField("content-type", `multipart/mixed;boundary=${boundary}`),
    body: Buffer.concat([...pieces, Buffer.from(`--${boundary}--\r\n`)]),
  };
}
