/** One header field value. `name` is the long form in lower case; a comma-separated list is one entry per element. */
export interface Header {
  name: string;
  value: string;
}

/** A whole body, or one part of a multipart body. */
export interface BodyPart {
  /** The media type in lower case, without parameters. */
  type: string;
  /** Content-Disposition, Content-ID and the like; Content-Type too where it had parameters. */
  headers: Header[];
  content: Uint8Array;
}

/** A request or response with every choice of spelling removed (RFC 3261 7). */
export interface SipMessage {
  /** In a response, the method of its CSeq. */
  method: string;
  /** The Request-URI; empty in a response. */
  uri: string;
  /** 0 in a request. */
  status: number;
  /** Empty stands for the status code's usual phrase. */
  reason: string;
  callId: string;
  cseq: number;
  fromUri: string;
  fromTag: string;
  toUri: string;
  toTag: string;
  /** Topmost first. */
  via: string[];
  /** All the others, except those that describe the body. */
  headers: Header[];
  parts: BodyPart[];
}

/** Headers to write: a list gives one field each, and `undefined` none. */
export type HeaderFields = Record<string, string | number | readonly string[] | undefined>;

export interface Content {
  headers?: HeaderFields;
  parts?: BodyPart[];
}

/** Input that cannot be used, with the status that refuses it. The message names the cause. */
export class SipError extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** Headers that the refusal must carry, such as Accept in a 415. */
    readonly headers: HeaderFields = {},
  ) {
    super(message);
  }
}

/** For a header or body that a message still counts without: one that cannot be read is as if it were absent. */
export function ifReadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SipError) return undefined;
    throw error;
  }
}

export const isRequest = (message: SipMessage): boolean => message.status === 0;
export const isFinal = (message: SipMessage): boolean => message.status >= 200;
export const isSuccess = (message: SipMessage): boolean => message.status >= 200 && message.status < 300;

export function header(holder: { headers: Header[] }, name: string): string | undefined {
  return holder.headers.find((field) => field.name === name)?.value;
}

export function headerList(holder: { headers: Header[] }, name: string): string[] {
  return holder.headers.filter((field) => field.name === name).map((field) => field.value);
}

/** Whether Supported or Require has an option tag, given in lower case. */
export function listsOption(message: SipMessage, name: string, option: string): boolean {
  return headerList(message, name).some((tag) => tag.toLowerCase() === option);
}

export function toHeaders(fields: HeaderFields = {}): Header[] {
  const headers: Header[] = [];
  for (const [name, values] of Object.entries(fields)) {
    if (typeof values === "object") for (const value of values) headers.push({ name, value });
    else if (values !== undefined) headers.push({ name, value: String(values) });
  }
  return headers;
}

export function findPart(message: SipMessage, type: string): BodyPart | undefined {
  return message.parts.find((part) => part.type === type);
}

export function textPart(type: string, text: string): BodyPart {
  return { type, headers: [], content: Buffer.from(text) };
}

export type RequestLine = Pick<SipMessage, "method" | "uri" | "callId" | "fromUri" | "fromTag"> &
  Partial<Pick<SipMessage, "cseq" | "toUri" | "toTag">>;

/** RFC 3261 8.1.1. Whoever puts it on the wire adds Via and Max-Forwards. */
export function createRequest(line: RequestLine, { headers, parts = [] }: Content = {}): SipMessage {
  const { method, uri, callId, fromUri, fromTag, cseq = 1, toUri = uri, toTag = "" } = line;
  const fields = toHeaders(headers);
  return {
    method,
    uri,
    status: 0,
    reason: "",
    callId,
    cseq,
    fromUri,
    fromTag,
    toUri,
    toTag,
    via: [],
    headers: fields,
    parts,
  };
}

/** RFC 3261 8.2.6. `toTag` is used only when the request has none. */
export function createResponse(
  request: SipMessage,
  status: number,
  { headers, parts = [], toTag = "" }: Content & { toTag?: string } = {},
): SipMessage {
  // 12.1.1: a response that can create a dialog returns the route set.
  const recordRoute = status > 100 && status < 300 ? request.headers.filter(({ name }) => name === "record-route") : [];
  const { method, callId, cseq, fromUri, fromTag, toUri, via } = request;
  const fields = [...recordRoute, ...toHeaders(headers)];
  const tag = request.toTag || toTag;
  return {
    method,
    uri: "",
    status,
    reason: "",
    callId,
    cseq,
    fromUri,
    fromTag,
    toUri,
    toTag: tag,
    via,
    headers: fields,
    parts,
  };
}
