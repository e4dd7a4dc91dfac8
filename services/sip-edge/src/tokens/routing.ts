import { isRequest, parseAddress, parseUri, type SipMessage } from "@mcptt/sip";
import type { Keys } from "./keys.ts";

/** A token holds a prefix's index in its place. Tokens outlive releases, so this list may only grow at its end. */
const PREFIXES = [
  "",
  "participating/user/sip:",
  "affiliation/user/sip:",
  "affiliation/group/sip:",
  "controlling/group/sip:",
  "sip-edge/registration/sip:",
];

export interface Opened {
  address: string;
  /** The tag or URI as the stream knows it. */
  plain: string;
}

/** A header that names a dialog, as `CALL-ID;NAME=TAG;…`, with some of its tags changed. */
function withTags(value: string, names: RegExp, change: (tag: string, callId: string) => string): string {
  const [callId = "", ...params] = value.split(";").map((piece) => piece.trim());
  const changed = params.map((param) => {
    const [name = "", tag] = param.split("=").map((piece) => piece.trim());
    return tag && names.test(name.toLowerCase()) ? `${name}=${change(tag, callId)}` : param;
  });
  return [callId, ...changed].join(";");
}

/** Puts a stream's address into our tags and Contacts, and takes it out again. */
export class RoutingTokens {
  constructor(
    private readonly keys: Keys,
    private readonly domain: string,
  ) {}

  /** A message of the stream at `address` as the wire sees it. `location` is what follows the @ of our Contact. */
  seal(message: SipMessage, address: string, location: string): SipMessage {
    const ours = isRequest(message) ? "fromTag" : "toTag";
    const tag = message[ours] && this.pack(`tag ${message.callId}`, address, message[ours]);
    // In a redirection or a registrar's answer, Contact names somebody else.
    if (message.status >= 300 || message.method === "REGISTER") return { ...message, [ours]: tag };
    const headers = message.headers.map(({ name, value }) => {
      if (name === "contact") return { name, value: this.sealContact(value, address, location) };
      if (name !== "replaces") return { name, value };
      // RFC 3891 3: the from-tag is the sender's.
      return {
        name,
        value: withTags(value, /^from-tag$/, (ours, callId) => this.pack(`tag ${callId}`, address, ours)),
      };
    });
    return { ...message, [ours]: tag, headers };
  }

  /** A tag opens only with the Call-ID that it was made for. */
  openTag(tag: string, callId: string): Opened | undefined {
    return this.unpack(`tag ${callId}`, tag);
  }

  /** RFC 4538. Clients differ on which tag is the local one, so whichever is ours is opened. */
  openTargetDialog(value: string): string {
    return withTags(value, /^(?:local|remote)-tag$/, (tag, callId) => this.openTag(tag, callId)?.plain ?? tag);
  }

  openUri(uri: string): Opened | undefined {
    const opened = this.unpack("contact", parseUri(uri).user);
    return !opened || opened.plain.includes(":") ? opened : { ...opened, plain: `sip:${opened.plain}@${this.domain}` };
  }

  /** The same for a request's repeat at another edge, and for an INVITE and its CANCEL. Takes plain tags. */
  branch(address: string, { callId, fromTag, toTag, cseq, method }: SipMessage): string {
    return this.keys.hash("branch", address, callId, fromTag, toTag, cseq, method === "CANCEL" ? "INVITE" : method);
  }

  private sealContact(value: string, address: string, location: string): string {
    const { uri } = parseAddress(value);
    const { user } = parseUri(uri);
    const token = this.pack("contact", address, uri === `sip:${user}@${this.domain}` ? user : uri);
    const written = value.includes(`<${uri}>`) ? `<${uri}>` : uri;
    return value.replace(written, () => `<sip:${token}@${location}>`);
  }

  private pack(context: string, address: string, plain: string): string {
    const index = PREFIXES.findLastIndex((prefix) => address.startsWith(prefix));
    return this.keys.seal(context, `${String.fromCharCode(index)}${address.slice(PREFIXES[index]?.length)} ${plain}`);
  }

  private unpack(context: string, token: string): Opened | undefined {
    const text = this.keys.open(context, token);
    if (!text) return undefined;
    const gap = text.lastIndexOf(" ");
    return { address: PREFIXES[text.charCodeAt(0)] + text.slice(1, gap), plain: text.slice(gap + 1) };
  }
}
