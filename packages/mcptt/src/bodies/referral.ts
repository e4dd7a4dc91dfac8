import {
  type BodyPart,
  type Content,
  canonicalUri,
  type Header,
  header,
  headerList,
  joinUriHeaders,
  SipError,
  type SipMessage,
  splitUriHeaders,
} from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { readResourceList, resourceListPart } from "./resource-lists.ts";

/** Whom a REFER asks us to call, with the headers and bodies that its URI embeds. */
export interface Referee {
  uri: string;
  headers: Header[];
  parts: BodyPart[];
}

export interface Referral {
  /** From the `method` URI parameter, in upper case. */
  method: string;
  /** Refer-To is a cid URL. If that names no resource list, there are no referees. */
  byList: boolean;
  referees: Referee[];
}

/** TS 24.379 6.3.2.1.4 and 11.1.6.3.1.4 spell the type in these ways too. */
const INFO_SPELLINGS = /^application\/(?:g|vnd)\.3gpp\.mcptt-info(?:\+xml)?$/;

function readReferee(written: string): Referee {
  const { uri, headers, parts } = splitUriHeaders(written, mediaTypes.info);
  const respelt = parts.map((part) => (INFO_SPELLINGS.test(part.type) ? { ...part, type: mediaTypes.info } : part));
  return { uri, headers, parts: respelt };
}

/** RFC 2392 2. Some clients put the whole URL in Content-ID. */
const contentId = (text: string): string =>
  text
    .replace(/^<|>$/g, "")
    .replace(/^cid:/i, "")
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** Refer-To in the cid form (RFC 5368), or as one URI. */
export function readReferral(refer: SipMessage): Referral {
  const [referTo, ...more] = headerList(refer, "refer-to");
  if (referTo === undefined || more.length > 0) throw new SipError(400, "REFER needs exactly one Refer-To");
  const open = referTo.lastIndexOf("<");
  const close = referTo.indexOf(">", open);
  if (open >= 0 && close < 0) throw new SipError(400, "Malformed Refer-To");
  const target = (open < 0 ? referTo : referTo.slice(open + 1, close)).trim();
  if (/^cid:/i.test(target)) {
    const parts = refer.parts.filter((part) => contentId(header(part, "content-id") ?? "") === contentId(target));
    return { method: "INVITE", byList: true, referees: (readResourceList({ ...refer, parts }) ?? []).map(readReferee) };
  }
  const referee = readReferee(target);
  const method = /;method=([^;]*)/.exec(canonicalUri(referee.uri))?.[1]?.toUpperCase() ?? "INVITE";
  return { method, byList: false, referees: [{ ...referee, uri: referee.uri.replace(/;method=[^;]*/i, "") }] };
}

/** The Refer-To and body that ask for a call to `uris`. Only the first embeds `content`, which is the same for all. */
export function referralContent(uris: string[], content: Content, id: string): Required<Content> {
  const list = resourceListPart(uris.map((uri, index) => (index === 0 ? joinUriHeaders(uri, content) : uri)));
  return {
    headers: { "refer-to": `<cid:${id}>` },
    parts: [{ ...list, headers: [...list.headers, { name: "content-id", value: `<${id}>` }] }],
  };
}
