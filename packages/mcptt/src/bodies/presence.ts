import { type BodyPart, findPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { decodeXml } from "../xml/decode.ts";
import { child, children, parseXml, readDocument, toIdentity, type XmlElement } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";
import {
  type AffiliationStatus,
  affiliationForm,
  PRES_INFO,
  PRES_INFO_FA,
  type PresenceForm,
} from "./presence-forms.ts";

export const PIDF = "urn:ietf:params:xml:ns:pidf";

export interface Affiliation {
  /** In the per-user form: a group, or a functional alias. */
  group?: string;
  /** In the per-group form. In the per-alias form it is the holder's MCPTT ID. */
  client?: string;
  status?: AffiliationStatus;
  /** Epoch milliseconds. */
  expires?: number;
}

export interface PresenceTuple {
  /** As written: a client ID in the per-user form, an MCPTT ID in the per-group form. */
  id: string;
  affiliations: Affiliation[];
  /** The aliases are wanted even if another user must lose them. */
  takeOver?: boolean;
}

/** Affiliation information (TS 24.379 9.3.1) about a user or a group, or the like for functional aliases. */
export interface Presence {
  entity: string;
  pId?: string;
  tuples: PresenceTuple[];
  /** Of group dynamic data: `emergency` or `in-peril`. */
  groupStatus?: string;
  /** Who set `groupStatus`. */
  modifiedBy?: string;
  /** Of group dynamic data. */
  callOngoing?: boolean;
}

const isTrue = (text = ""): boolean => /^(?:true|1)$/i.test(text);

function required(holder: XmlElement, attribute: string): string {
  const value = holder.attributes.get(attribute);
  if (value === undefined) throw new SipError(400, `<${holder.name}> has no ${attribute}`);
  return value;
}

function readStatus(written: string, { statuses, element: name }: PresenceForm): AffiliationStatus {
  // The standard spells "deaffiliating" both ways.
  const spelt = written.toLowerCase().replace("de-", "de");
  const found = Object.entries(statuses).find(([, text]) => text === spelt);
  if (found) return found[0] as AffiliationStatus;
  const names = Object.values(statuses);
  throw new SipError(400, `the status of <${name}> is not ${names.slice(0, -1).join(", ")} or ${names.at(-1)}`);
}

/** An xs:dateTime. One without a zone is taken as UTC. */
function readTime(text: string, name: string): number {
  const match = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text);
  const time = match ? Date.parse(match[1] ? text : `${text}Z`) : Number.NaN;
  if (Number.isNaN(time)) throw new SipError(400, `the expires of <${name}> is not a date and time`);
  return time;
}

function readAffiliation({ attributes }: XmlElement, form: PresenceForm): Affiliation {
  const affiliation: Affiliation = {};
  for (const [name, value] of attributes) {
    if (name === form.group) affiliation.group = toIdentity(value, `the ${name} of <${form.element}>`);
    else if (name === form.client) affiliation.client = value;
    else if (name === "status") affiliation.status = readStatus(value, form);
    else if (name === "expires") affiliation.expires = readTime(value, form.element);
  }
  if (affiliation.group || affiliation.client) return affiliation;
  throw new SipError(400, `<${form.element}> has neither ${form.group} nor ${form.client}`);
}

function readTuple(tuple: XmlElement, form: PresenceForm): PresenceTuple {
  const status = child(tuple, PIDF, "status");
  const affiliations = children(status, form.namespace, form.element).map((one) => readAffiliation(one, form));
  const takeOver = isTrue(child(status, PRES_INFO_FA, "take-over")?.text);
  return { id: required(tuple, "id"), affiliations, ...(takeOver && { takeOver }) };
}

export function readPresence(message: SipMessage, form: PresenceForm = affiliationForm): Presence | undefined {
  const root = readDocument(message, mediaTypes.presence, PIDF, "presence");
  if (!root) return undefined;
  const status = child(root, PRES_INFO, "groupStatus");
  const ongoing = child(root, PRES_INFO, "additionalData")?.attributes.get("groupCallOngoing");
  return {
    entity: toIdentity(required(root, "entity"), "the entity of <presence>"),
    pId: child(root, form.namespace, form.pId)?.text || undefined,
    tuples: children(root, PIDF, "tuple").map((tuple) => readTuple(tuple, form)),
    ...(status?.text && { groupStatus: status.text, modifiedBy: status.attributes.get("ModifiedBy") }),
    ...(ongoing && { callOngoing: isTrue(ongoing) }),
  };
}

const uses = (from: XmlElement, namespace: string): boolean =>
  from.namespace === namespace || from.children.some((one) => uses(one, namespace));

/** Whether the message has PIDF about functional aliases. An empty list shows it only by the namespace it declares. */
export function publishesAliases(message: SipMessage): boolean {
  const part = findPart(message, mediaTypes.presence);
  const text = part ? decodeXml(part) : "";
  if (!part || !text.includes(PRES_INFO_FA)) return false;
  if (!text.includes(PRES_INFO)) return true;
  const root = parseXml(part);
  if (!uses(root, PRES_INFO_FA)) return false;
  if (uses(root, PRES_INFO)) throw new SipError(400, "<presence> mixes affiliations and functional aliases");
  return true;
}

function writeTuple({ id, affiliations, takeOver }: PresenceTuple, form: PresenceForm): Markup {
  const written = affiliations.map(({ group, client, status, expires }) =>
    element(`${form.prefix}:${form.element}`, {
      [form.group]: group,
      [form.client]: client,
      status: status && form.statuses[status],
      expires: expires === undefined ? undefined : new Date(expires).toISOString(),
    }),
  );
  if (takeOver) written.push(element(`${form.prefix}:take-over`, {}, "true"));
  // RFC 3863 4.1.2, 4.1.3: a tuple has a status, and a status has a child.
  const status = written.length > 0 ? written : [element("basic", {}, "closed")];
  return element("tuple", { id }, [element("status", {}, status)]);
}

export function presencePart(presence: Presence, form: PresenceForm = affiliationForm): BodyPart {
  const { entity, pId, tuples, groupStatus, modifiedBy, callOngoing } = presence;
  const { prefix, namespace } = form;
  const content = [
    ...tuples.map((tuple) => writeTuple(tuple, form)),
    element(`${prefix}:${form.pId}`, {}, pId),
    element(`${prefix}:groupStatus`, { ModifiedBy: groupStatus && modifiedBy }, groupStatus),
    element(`${prefix}:additionalData`, { groupCallOngoing: callOngoing?.toString() }),
  ];
  return xmlPart(
    mediaTypes.presence,
    element("presence", { xmlns: PIDF, [`xmlns:${prefix}`]: namespace, entity }, content),
  );
}
