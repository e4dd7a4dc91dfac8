import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { child, children, readDocument, toIdentity } from "../xml/read.ts";
import { element, xmlPart } from "../xml/write.ts";
import { PIDF } from "./presence.ts";
import { PRES_INFO } from "./presence-forms.ts";

const NAMESPACE = "urn:ietf:params:xml:ns:simple-filter";

/** What a presence subscription is narrowed to (TS 24.379 9.3.2). */
export interface Filter {
  /** As written: a client ID or an MCPTT ID. */
  tupleId?: string;
  entity?: string;
}

const equals = (attribute: string): string => String.raw`\[\s*@${attribute}\s*=\s*("[^"]+"|'[^']+')\s*\]\s*`;
const PREFIX = String.raw`(?:[\w.-]+:)?`;
/** The only XPath that the standard uses. */
const SELECTION = new RegExp(
  String.raw`^/{0,2}${PREFIX}presence\s*(?:${equals("entity")})?(?:/\s*${PREFIX}tuple\s*(?:${equals("id")})?)?$`,
);

export function readFilter(message: SipMessage): Filter | undefined {
  const root = readDocument(message, mediaTypes.filter, NAMESPACE, "filter-set");
  if (!root) return undefined;
  const filter: Filter = {};
  const narrow = (key: keyof Filter, value: string): void => {
    if ((filter[key] ?? value) !== value) throw new SipError(400, "the filter selects more than one tuple or entity");
    filter[key] = value;
  };
  const includes = children(root, NAMESPACE, "filter")
    .filter(({ attributes }) => !/^(?:false|0)$/.test(attributes.get("enabled") ?? ""))
    .flatMap((found) => children(child(found, NAMESPACE, "what"), NAMESPACE, "include"));
  for (const { text } of includes) {
    const [matched, entity, tupleId] = SELECTION.exec(text) ?? [];
    if (!matched) throw new SipError(400, "<include> selects neither a presence by entity nor a tuple by id");
    if (entity) narrow("entity", toIdentity(entity.slice(1, -1), "the entity in <include>"));
    if (tupleId) narrow("tupleId", tupleId.slice(1, -1));
  }
  return filter;
}

function predicate(attribute: string, value: string | undefined): string {
  if (!value) return "";
  // An XPath 1.0 literal has no escapes.
  const mark = value.includes('"') ? "'" : '"';
  if (value.includes(mark)) throw new SipError(400, `a filter cannot select an ${attribute} with both kinds of quote`);
  return `[@${attribute}=${mark}${value}${mark}]`;
}

export function filterPart({ tupleId, entity }: Filter): BodyPart {
  const tuple = tupleId ? `/pidf:tuple${predicate("id", tupleId)}` : "";
  const include = element("include", {}, `//pidf:presence${predicate("entity", entity)}${tuple}`);
  const root = element("filter-set", { xmlns: NAMESPACE }, [
    element("ns-bindings", {}, [
      element("ns-binding", { prefix: "pidf", urn: PIDF }),
      element("ns-binding", { prefix: "mcpttPI10", urn: PRES_INFO }),
    ]),
    element("filter", { id: "1" }, [element("what", {}, [include])]),
  ]);
  return xmlPart(mediaTypes.filter, root);
}
