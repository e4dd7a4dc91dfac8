import { createHash } from "node:crypto";
import { type Header, header, isRequest, type SipError, type SipMessage, toHeaders } from "../message.ts";
import { quote, TOKEN } from "../syntax/parameters.ts";
import { oneLine, writeField } from "./fields.ts";
import { WORD_LISTS } from "./header-names.ts";
import type { Head } from "./parse.ts";
import { reasonPhrase } from "./reasons.ts";
import { writeBody } from "./write-body.ts";

const escaped = (text: string): string => text.replace(/[\s<>"\p{Cc}]/gu, encodeURIComponent);

function party(uri: string, tag: string): string {
  if (!tag) return `<${escaped(uri)}>`;
  return `<${escaped(uri)}>;tag=${/[\s;,"<>]/.test(tag) ? quote(tag) : tag}`;
}

function writeFields(headers: Header[]): string {
  const lists = new Map<string, string[]>();
  let text = "";
  for (const { name, value } of headers) {
    if (!WORD_LISTS.has(name)) text += writeField(name, value);
    else if (lists.has(name)) lists.get(name)?.push(value);
    else lists.set(name, [value]);
  }
  for (const [name, values] of lists) text += writeField(name, values.join(", "));
  return text;
}

export function serialiseMessage(message: SipMessage): Buffer {
  const { method, uri, status, reason } = message;
  const { fields, body } = writeBody(message.parts);
  const head = [
    isRequest(message)
      ? `${escaped(method)} ${escaped(uri)} SIP/2.0\r\n`
      : `SIP/2.0 ${status} ${oneLine(reason) || reasonPhrase(status)}\r\n`,
    ...message.via.map((via) => writeField("via", via)),
    writeField("from", party(message.fromUri, message.fromTag)),
    writeField("to", party(message.toUri, message.toTag)),
    writeField("call-id", message.callId),
    writeField("cseq", `${message.cseq} ${method}`),
    writeFields(message.headers),
    fields,
    `Content-Length: ${body.length}\r\n\r\n`,
  ];
  return Buffer.concat([Buffer.from(head.join("")), body]);
}

/** A Warning that names the cause of a refusal (RFC 3261 20.43). */
export const causeWarning = (agent: string, cause: string): string => `399 ${agent} ${quote(cause)}`;

/** Neither a response nor an ACK is ever answered. */
export function isAnswerable({ startLine }: Head): boolean {
  const [method = ""] = startLine.split(/\s/, 1);
  return TOKEN.test(method) && method !== "ACK";
}

/** Answers a request that could not be parsed, with its own headers as they came. */
export function serialiseRefusal(head: Head, via: string[], error: SipError, agent: string): Buffer {
  const to = header(head, "to");
  // RFC 3261 8.2.7: without a transaction, the same request must still get the same tag.
  const tag = createHash("sha256").update(via.join()).digest("hex").slice(0, 12);
  const headers = toHeaders({
    via,
    from: header(head, "from"),
    to: to === undefined || /;\s*tag\s*=/i.test(to) ? to : `${to};tag=${tag}`,
    "call-id": header(head, "call-id"),
    cseq: header(head, "cseq"),
    warning: causeWarning(agent, error.message),
    ...error.headers,
    "content-length": 0,
  });
  return Buffer.from(`SIP/2.0 ${error.status} ${reasonPhrase(error.status)}\r\n${writeFields(headers)}\r\n`);
}
