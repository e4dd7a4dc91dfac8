import { type BodyPart, type Content, type Header, header, SipError, toHeaders } from "../message.ts";
import { oneLine, readFields } from "./fields.ts";
import { conventionalName } from "./header-names.ts";
import { describesBody, readBody } from "./read-body.ts";
import { writeBody } from "./write-body.ts";

function unescaped(text: string): Buffer {
  if (/%(?![\da-f]{2})/i.test(text)) throw new SipError(400, "Malformed escape in a URI's headers");
  const bytes = Buffer.from(text)
    .toString("latin1")
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1");
}

const escaped = (value: Buffer | string): string =>
  Buffer.from(value)
    .toString("latin1")
    .replace(/[^\w.!~*'()/:-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);

/**
 * RFC 3261 19.1.1 and 19.1.5: a URI without its headers, and the headers and body that they stand for. A body with no
 * Content-Type is multipart if it looks so, and else of `defaultType`.
 */
export function splitUriHeaders(
  text: string,
  defaultType: string,
): { uri: string; headers: Header[]; parts: BodyPart[] } {
  // A user part may hold a question mark.
  const mark = text.indexOf("?", /^sips?:/i.test(text) ? text.indexOf("@") + 1 : 0);
  if (mark < 0) return { uri: text, headers: [], parts: [] };
  let body: Buffer = Buffer.alloc(0);
  const lines: string[] = [];
  for (const pair of text.slice(mark + 1).split("&")) {
    if (!pair) continue;
    const [written = "", ...value] = pair.split("=");
    const name = unescaped(written).toString();
    if (!/^[\w.!%*+`'~-]+$/.test(name)) throw new SipError(400, "Malformed header name in a URI");
    if (name.toLowerCase() === "body") body = unescaped(value.join("="));
    else lines.push(`${name}: ${oneLine(unescaped(value.join("=")).toString())}`);
  }
  const { headers, fault } = readFields(lines.join("\n"));
  if (fault) throw fault;
  const boundary = /^\s{0,4}--([^\r\n"]{1,70})\r?\n/.exec(body.toString("latin1", 0, 80))?.[1];
  const guessed = boundary ? `multipart/mixed;boundary="${boundary}"` : defaultType;
  const typed = header({ headers }, "content-type") ? headers : [...headers, { name: "content-type", value: guessed }];
  return {
    uri: text.slice(0, mark),
    headers: headers.filter((field) => !describesBody(field)),
    parts: readBody(typed.filter(describesBody), body),
  };
}

export function joinUriHeaders(uri: string, { headers, parts = [] }: Content): string {
  const { fields, body } = writeBody(parts);
  const pairs = [...toHeaders(headers), ...readFields(fields).headers].map(
    ({ name, value }) => `${conventionalName(name)}=${escaped(value)}`,
  );
  if (body.length > 0) pairs.push(`body=${escaped(body)}`);
  return pairs.length > 0 ? `${uri}?${pairs.join("&")}` : uri;
}
