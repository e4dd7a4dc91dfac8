import { createHash } from "node:crypto";
import { ALIAS_STATUS_REQUEST, assertedIdentity, publishesAliases, readInfo } from "@mcptt/mcptt";
import { Flow, type Peer } from "@mcptt/proto/sip";
import { canonicalUri, header, parseParameterised, parseUri, SipError, type SipMessage } from "@mcptt/sip";
import { streamAddress } from "../bus/address.ts";
import type { Directory } from "../directory/directory.ts";
import type { CommonSettings } from "../process/settings.ts";
import type { Partner } from "./partners.ts";

const IDENTITY_SETTINGS = {
  participating: "MCPTT_IDENTITY_PARTICIPATING",
  "pre-established": "MCPTT_IDENTITY_PRE_ESTABLISHED",
  terminating: "MCPTT_IDENTITY_TERMINATING",
  controlling: "MCPTT_IDENTITY_CONTROLLING",
  "private-call": "MCPTT_IDENTITY_PRIVATE_CALL",
  "first-to-answer": "MCPTT_IDENTITY_FIRST_TO_ANSWER",
  "ambient-listening": "MCPTT_IDENTITY_AMBIENT_LISTENING",
} as const;
const PRIVATE_IDENTITIES = ["private-call", "first-to-answer", "ambient-listening"];
/** Longer identities would not fit a Postgres index entry, or a routing token. */
const MAX_IDENTITY_LENGTH = 256;

export type IdentityName = keyof typeof IDENTITY_SETTINGS;
export type RouterSettings = Pick<
  CommonSettings,
  "MCPTT_DOMAIN" | "MCPTT_PARTNERS" | (typeof IDENTITY_SETTINGS)[IdentityName]
>;

export const eventOf = (message: SipMessage): string =>
  parseParameterised(header(message, "event") ?? "").value.toLowerCase();

/** The participating function's stream for a user. */
export const userAddress = (mcpttId: string): string => streamAddress("participating", "user", mcpttId);

/** The service name of the streams, run by management, that hold subscriptions to documents. */
export const XCAP_STREAMS = "xcap";

/** Begins the entity tags of alias publications, so that a PUBLISH with no PIDF finds its stream. */
export const ALIAS_TAG_PREFIX = "fa.";

/** Decides where a request outside a dialog goes: to one of our streams, or through an edge. */
export class Router {
  readonly domain: string;
  readonly identities: Record<IdentityName, string>;
  readonly partners: readonly Partner[];
  private readonly names: Map<string, IdentityName>;

  constructor(settings: RouterSettings) {
    this.domain = settings.MCPTT_DOMAIN;
    this.partners = settings.MCPTT_PARTNERS ?? [];
    const entries = (Object.keys(IDENTITY_SETTINGS) as IdentityName[]).map(
      (name) => [name, canonicalUri(settings[IDENTITY_SETTINGS[name]] ?? `sip:${name}@${this.domain}`)] as const,
    );
    this.identities = Object.fromEntries(entries) as Record<IdentityName, string>;
    this.names = new Map(entries.toReversed().map(([name, uri]) => [uri, name]));
  }

  /** Which of our public service identities a Request-URI is. */
  identityOf(uri: string): IdentityName | undefined {
    return this.names.get(uri) ?? this.names.get(canonicalUri(uri));
  }

  /** The other server that hosts a user, group or alias, if one does. */
  homeOf(id: string): Partner | undefined {
    if (this.partners.length === 0) return undefined;
    const { host } = parseUri(id);
    return (
      this.partners.find(({ groups }) => groups.includes(id)) ??
      this.partners.find(({ domain }) => domain === host && host !== this.domain)
    );
  }

  /** The identity of the controlling function that owns a group or an alias. */
  controllingFor(id: string): string {
    return (this.homeOf(id) ?? this.identities).controlling;
  }

  /** The identity of the terminating participating function that serves a user. */
  terminatingFor(user: string): string {
    return (this.homeOf(user) ?? this.identities).terminating;
  }

  /** For a function that sends `request` about `subject`, a user or a group. */
  peerFor(request: SipMessage, subject: string): Peer {
    const identity = this.identityOf(request.uri);
    if (!identity) {
      const uri = canonicalUri(request.uri);
      const partner = this.partners.find(({ controlling, terminating }) => uri === controlling || uri === terminating);
      return { address: "", flow: Flow.create({ partner: partner?.controlling }) };
    }
    return { address: addressFor(identity, request, subject), flow: undefined };
  }

  /** For a function that sends a presence request about a functional alias to the controlling identity. */
  ownerOfAlias(alias: string): Peer {
    const partner = this.homeOf(alias);
    if (partner) return { address: "", flow: Flow.create({ partner: partner.controlling }) };
    return { address: streamAddress("affiliation", "alias", alias), flow: undefined };
  }

  /**
   * For an edge, once it has settled P-Asserted-Identity: the address of the stream that takes `request`.
   * Throws `SipError` when there is none, and `Unavailable`.
   */
  async streamFor(
    request: SipMessage,
    directory: Pick<Directory, "userByPublicId" | "group" | "alias">,
  ): Promise<string> {
    const identity = this.identityOf(request.uri);
    if (!identity) throw new SipError(404, "The Request-URI is none of this server's identities");
    const fromClient = identity === "participating" || identity === "pre-established";
    // RFC 3903 4.3: a refresh or a removal has no body to name the user.
    const isBare = request.method === "PUBLISH" && request.parts.length === 0;
    if (fromClient && (isBare || !isPresence(request))) {
      const publicId = assertedIdentity(request);
      if (!publicId) throw new SipError(403, "No P-Asserted-Identity");
      // A public ID that no profile names gets an empty stream, which refuses as the standard says.
      const user = (await directory.userByPublicId(publicId))?.id ?? publicId;
      const address = addressFor(identity, request, user);
      const watchesDocuments = request.method === "SUBSCRIBE" && eventOf(request) === "xcap-diff";
      return watchesDocuments ? streamAddress(XCAP_STREAMS, "user", user) : address;
    }
    if (PRIVATE_IDENTITIES.includes(identity)) return addressFor(identity, request, "");
    const subject = readInfo(request)?.requestUri;
    if (!subject) throw new SipError(400, "No <mcptt-request-uri> in an application/vnd.3gpp.mcptt-info+xml body");
    const usual = addressFor(identity, request, subject);
    if (!isPresence(request) || identity === "terminating") return usual;
    // A client may watch a group or an alias. Identities in a fleet are unique, so the documents tell which is meant.
    if (fromClient) {
      if (request.method !== "SUBSCRIBE") return usual;
      if ((await directory.userByPublicId(assertedIdentity(request) ?? ""))?.id === subject) return usual;
    }
    if (await directory.group(subject)) return streamAddress("affiliation", "group", subject);
    return (await directory.alias(subject)) ? streamAddress("affiliation", "alias", subject) : usual;
  }
}

function isAboutAliases(request: SipMessage): boolean {
  if (request.method === "SUBSCRIBE") return readInfo(request)?.requestType === ALIAS_STATUS_REQUEST;
  return publishesAliases(request) || (header(request, "sip-if-match") ?? "").startsWith(ALIAS_TAG_PREFIX);
}

const isPresence = (request: SipMessage): boolean =>
  (request.method === "PUBLISH" || request.method === "SUBSCRIBE") && eventOf(request) === "presence";

function addressFor(identity: IdentityName, request: SipMessage, subject: string): string {
  if (subject.length > MAX_IDENTITY_LENGTH) {
    throw new SipError(400, `An identity is over ${MAX_IDENTITY_LENGTH} characters`);
  }
  switch (identity) {
    case "participating":
    case "pre-established":
    case "terminating":
      if (!isPresence(request)) return userAddress(subject);
      return streamAddress("affiliation", isAboutAliases(request) ? "user-aliases" : "user", subject);
    case "controlling":
      return streamAddress(isPresence(request) ? "affiliation" : "controlling", "group", subject);
    case "private-call":
    case "first-to-answer":
    case "ambient-listening": {
      // A stream for each call, named so that a repeat or a CANCEL finds it.
      const call = createHash("sha256")
        .update(`${request.callId} ${request.fromTag} ${request.cseq}`)
        .digest("base64url");
      return streamAddress("controlling", "private", call.slice(0, 22));
    }
  }
}
