import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { child, children, readDocument, toIdentity, type XmlElement } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";

export const PIDF = "urn:ietf:params:xml:ns:pidf";
export const PRES_INFO = "urn:3gpp:ns:mcpttPresInfo:1.0";

export type AffiliationStatus = "affiliating" | "affiliated" | "deaffiliating";

export interface Affiliation {
  /** In the per-user form. */
  group?: string;
  /** In the per-group form. */
  client?: string;
  status?: AffiliationStatus;
  /** Epoch milliseconds. */
  expires?: number;
}

export interface PresenceTuple {
  /** As written: a client ID in the per-user form, an MCPTT ID in the per-group form. */
  id: string;
  affiliations: Affiliation[];
}

/** Affiliation information (TS 24.379 9.3.1) about a user or a group. */
export interface Presence {
  entity: string;
  pId?: string;
  tuples: PresenceTuple[];
}

function required(holder: XmlElement, attribute: string): string {
  const value = holder.attributes.get(attribute);
  if (value === undefined) throw new SipError(400, `<${holder.name}> has no ${attribute}`);
  return value;
}

function readStatus(written: string): AffiliationStatus {
  // The standard spells the last both ways.
  const status = written.toLowerCase().replace("de-", "de");
  if (status === "affiliating" || status === "affiliated" || status === "deaffiliating") return status;
  throw new SipError(400, "the status of <affiliation> is not affiliating, affiliated or deaffiliating");
}

/** An xs:dateTime. One without a zone is taken as UTC. */
function readTime(text: string): number {
  const match = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text);
  const time = match ? Date.parse(match[1] ? text : `${text}Z`) : Number.NaN;
  if (Number.isNaN(time)) throw new SipError(400, "the expires of <affiliation> is not a date and time");
  return time;
}

function readAffiliation({ attributes }: XmlElement): Affiliation {
  const affiliation: Affiliation = {};
  for (const [name, value] of attributes) {
    if (name === "group") affiliation.group = toIdentity(value, "the group of <affiliation>");
    else if (name === "client") affiliation.client = value;
    else if (name === "status") affiliation.status = readStatus(value);
    else if (name === "expires") affiliation.expires = readTime(value);
  }
  if (!affiliation.group && !affiliation.client) throw new SipError(400, "<affiliation> has neither group nor client");
  return affiliation;
}

export function readPresence(message: SipMessage): Presence | undefined {
  const root = readDocument(message, mediaTypes.presence, PIDF, "presence");
  if (!root) return undefined;
  return {
    entity: toIdentity(required(root, "entity"), "the entity of <presence>"),
    pId: child(root, PRES_INFO, "p-id")?.text || undefined,
    tuples: children(root, PIDF, "tuple").map((tuple) => ({
      id: required(tuple, "id"),
      affiliations: children(child(tuple, PIDF, "status"), PRES_INFO, "affiliation").map(readAffiliation),
    })),
  };
}

function writeTuple({ id, affiliations }: PresenceTuple): Markup {
  const written = affiliations.map(({ group, client, status, expires }) =>
    element("mcpttPI10:affiliation", {
      group,
      client,
      status,
      expires: expires === undefined ? undefined : new Date(expires).toISOString(),
    }),
  );
  // RFC 3863 4.1.2, 4.1.3: a tuple has a status, and a status has a child.
  const status = written.length > 0 ? written : [element("basic", {}, "closed")];
  return element("tuple", { id }, [element("status", {}, status)]);
}

export function presencePart({ entity, pId, tuples }: Presence): BodyPart {
  const content = [...tuples.map(writeTuple), element("mcpttPI10:p-id", {}, pId)];
  return xmlPart(
    mediaTypes.presence,
    element("presence", { xmlns: PIDF, "xmlns:mcpttPI10": PRES_INFO, entity }, content),
  );
}
