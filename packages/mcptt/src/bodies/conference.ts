import type { BodyPart } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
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
