import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { child, children, readDocument, toIdentity, type XmlElement } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";

const NAMESPACE = "urn:ietf:params:xml:ns:conference-info";
/** So that a NOTIFY fits a datagram. */
const MAX_USER_BYTES = 48_000;

/** Who is in a call (RFC 4575, TS 24.379 6.3.3.4). */
export interface Conference {
  /** The group. */
  entity: string;
  version: number;
  /** MCPTT IDs. */
  users: string[];
}

/** In a very large call the list is cut short, and <user-count> tells. */
export function conferencePart({ entity, version, users }: Conference): BodyPart {
  const listed: Markup[] = [];
  let bytes = 0;
  for (const user of users) {
    const entry = element("user", { entity: user }, [element("endpoint", {}, [element("status", {}, "connected")])]);
    bytes += entry.xml.length;
    if (bytes > MAX_USER_BYTES) break;
    listed.push(entry);
  }
  const root = element("conference-info", { xmlns: NAMESPACE, entity, state: "full", version: String(version) }, [
    element("conference-state", {}, [element("user-count", {}, String(users.length))]),
    element("users", {}, listed),
  ]);
  return xmlPart(mediaTypes.conference, root);
}

export interface ConferenceNews extends Conference {
  /** It names only those who have come or gone. */
  partial: boolean;
  /** Listed, but not in the call. */
  gone: string[];
}

/** RFC 4575 5.7.3. */
const ABSENT = ["pending", "dialing-out", "dialing-in", "alerting", "disconnected"];

function isPresent(user: XmlElement): boolean {
  if (user.attributes.get("state") === "deleted") return false;
  const endpoints = children(user, NAMESPACE, "endpoint");
  const isConnected = (endpoint: XmlElement): boolean =>
    endpoint.attributes.get("state") !== "deleted" &&
    !ABSENT.includes(child(endpoint, NAMESPACE, "status")?.text ?? "");
  return endpoints.length === 0 || endpoints.some(isConnected);
}

export function readConference(message: SipMessage): ConferenceNews | undefined {
  const root = readDocument(message, mediaTypes.conference, NAMESPACE, "conference-info");
  if (!root) return undefined;
  const version = root.attributes.get("version") ?? "";
  if (!/^\d{1,10}$/.test(version)) throw new SipError(400, "<conference-info> has no version");
  const entityOf = ({ name, attributes }: XmlElement): string =>
    toIdentity(attributes.get("entity") ?? "", `The entity of <${name}>`);
  const listed = children(child(root, NAMESPACE, "users"), NAMESPACE, "user");
  return {
    entity: entityOf(root),
    version: Number(version),
    partial: root.attributes.get("state") === "partial",
    users: listed.filter(isPresent).map(entityOf),
    gone: listed.filter((user) => !isPresent(user)).map(entityOf),
  };
}
