import { header, headerList, SipError, type SipMessage } from "../message.ts";
import { parseAddress } from "../syntax/address.ts";
import { TOKEN } from "../syntax/parameters.ts";
import { MAX_URI_LENGTH, parseUri } from "../syntax/uri.ts";
import { parseVia } from "../syntax/via.ts";
import { CR, endOfHead, type Fields, LF, readFields } from "./fields.ts";
import { describesBody, readBody } from "./read-body.ts";

const MAX_IDENTIFIER = 512;
const MAX_CSEQ = 2 ** 32 - 1;
const LIFTED = new Set(["via", "from", "to", "call-id", "cseq"]);

export interface Head extends Fields {
  startLine: string;
}

/** A message that is cut from the stream or datagram but not yet understood. */
export interface Frame {
  head: Head;
  body: Buffer;
}

export function readHead(bytes: Buffer): Head {
  const text = bytes.toString();
  const end = text.indexOf("\n") + 1 || text.length;
  return { startLine: text.slice(0, end).trimEnd(), ...readFields(text.slice(end)) };
}

export function contentLength(head: Head): number | undefined {
  const [length, ...others] = headerList(head, "content-length");
  if (length === undefined) return undefined;
  if (!/^\d+$/.test(length) || others.some((other) => other !== length)) {
    throw new SipError(400, "Malformed Content-Length");
  }
  return Number(length);
}

/** RFC 3261 18.3: bytes beyond Content-Length are discarded. */
export function frameDatagram(datagram: Buffer): Frame {
  let start = 0;
  while (datagram[start] === CR || datagram[start] === LF) start++;
  const bytes = datagram.subarray(start);
  const end = endOfHead(bytes);
  const head = readHead(end < 0 ? bytes : bytes.subarray(0, end));
  try {
    if (end < 0) throw new SipError(400, "No empty line ends the headers");
    const length = contentLength(head) ?? bytes.length - end;
    if (end + length > bytes.length) throw new SipError(400, "Content-Length is larger than the body");
    return { head, body: bytes.subarray(end, end + length) };
  } catch (error) {
    return faultyFrame(head, error);
  }
}

export function faultyFrame(head: Head, fault: unknown): Frame {
  if (!(fault instanceof SipError)) throw fault;
  return { head: { ...head, fault: head.fault ?? fault }, body: Buffer.alloc(0) };
}

/** Puts the header's name before the cause. */
function within<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof SipError ? new SipError(error.status, `${name}: ${error.message}`) : error;
  }
}

function single(head: Head, name: string): string {
  const [value, second] = headerList(head, name.toLowerCase());
  if (!value) throw new SipError(400, `Missing ${name}`);
  if (second !== undefined) throw new SipError(400, `More than one ${name}`);
  return value;
}

function identifier(name: string, text: string): string {
  if (text.length > MAX_IDENTIFIER) throw new SipError(400, `${name} is longer than ${MAX_IDENTIFIER} characters`);
  if (!/^[!-~]*$/.test(text)) throw new SipError(400, `Malformed ${name}`);
  return text;
}

function party(head: Head, name: string): { uri: string; tag: string } {
  const text = single(head, name);
  const { uri, params } = within(name, () => parseAddress(text));
  return { uri, tag: identifier(`${name} tag`, params.get("tag") ?? "") };
}

/** A dialog keeps these, and one with an unreadable route could never send its BYE. */
function checkAddresses(head: Head, isInitialRequest: boolean): void {
  for (const name of ["Record-Route", "Route"]) {
    for (const value of headerList(head, name.toLowerCase())) within(name, () => parseUri(parseAddress(value).uri));
  }
  const contacts = isInitialRequest ? headerList(head, "contact") : [];
  for (const value of contacts) if (value !== "*") within("Contact", () => parseAddress(value));
}

function readStartLine(line: string, cseqMethod: string): Pick<SipMessage, "uri" | "status" | "reason"> {
  const response = /^SIP\/2\.0 +([1-6]\d\d)(?: (.*))?$/is.exec(line);
  if (response) return { uri: "", status: Number(response[1]), reason: response[2] ?? "" };
  const [method = "", uri = "", version = "", extra] = line.split(/[ \t]+/, 4);
  if (!TOKEN.test(method) || !/^SIP\/\d+\.\d+$/i.test(version) || extra !== undefined) {
    throw new SipError(400, "Malformed request line");
  }
  if (version.toUpperCase() !== "SIP/2.0") throw new SipError(505, "Only SIP/2.0 is supported");
  if (method !== cseqMethod) throw new SipError(400, "CSeq names another method than the request line");
  if (uri.length > MAX_URI_LENGTH) throw new SipError(414, `Request-URI is longer than ${MAX_URI_LENGTH} characters`);
  if (/^(?!sips?:|tel:)[a-z][a-z\d+.-]*:/i.test(uri)) throw new SipError(416, "Request-URI is not sip, sips or tel");
  within("Request-URI", () => parseUri(uri));
  return { uri, status: 0, reason: "" };
}

export function parseFrame({ head, body }: Frame): SipMessage {
  if (head.fault) throw head.fault;
  const [, number, method = ""] = /^(\d+)\s+(\S+)$/.exec(single(head, "CSeq")) ?? [];
  const cseq = Number(number);
  if (!TOKEN.test(method) || cseq > MAX_CSEQ) throw new SipError(400, "Malformed CSeq");
  const start = readStartLine(head.startLine, method);
  const via = headerList(head, "via");
  if (via.length === 0) throw new SipError(400, "Missing Via");
  for (const value of via) within("Via", () => parseVia(value));
  const from = party(head, "From");
  const to = party(head, "To");
  checkAddresses(head, !start.status && !to.tag);
  if (header(head, "content-type")) single(head, "Content-Type");
  return {
    method,
    ...start,
    callId: identifier("Call-ID", single(head, "Call-ID")),
    cseq,
    fromUri: from.uri,
    fromTag: from.tag,
    toUri: to.uri,
    toTag: to.tag,
    via,
    headers: head.headers.filter((field) => !LIFTED.has(field.name) && !describesBody(field)),
    parts: readBody(head.headers.filter(describesBody), body),
  };
}

/** Reads one datagram. Throws a SipError that names what is wrong with it. */
export function parseMessage(datagram: Buffer): SipMessage {
  return parseFrame(frameDatagram(datagram));
}
