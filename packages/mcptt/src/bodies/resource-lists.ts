import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { children, readDocument, type XmlElement } from "../xml/read.ts";
import { element, xmlPart } from "../xml/write.ts";

const NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";
const COPY_CONTROL = "urn:ietf:params:xml:ns:copycontrol";
export const MAX_RECIPIENTS = 100;

const entriesIn = (parent: XmlElement): XmlElement[] => [
  ...children(parent, NAMESPACE, "entry"),
  ...children(parent, NAMESPACE, "list").flatMap(entriesIn),
];

/** The URIs of a recipient list (RFC 5366) as written, with any headers. Nested lists are flattened. */
export function readResourceList(message: SipMessage): string[] | undefined {
  const root = readDocument(message, mediaTypes.resourceLists, NAMESPACE, "resource-lists");
  const entries = root && entriesIn(root);
  if (entries && entries.length > MAX_RECIPIENTS)
    throw new SipError(413, `The resource list has over ${MAX_RECIPIENTS} entries`);
  return entries?.map(({ attributes }) => {
    const uri = attributes.get("uri")?.trim();
    if (!uri) throw new SipError(400, "<entry> has no uri");
    return uri;
  });
}

/** `anonymize` asks that the list be shown to no recipient (RFC 5364). */
export function resourceListPart(uris: readonly string[], { anonymize = false } = {}): BodyPart {
  const entries = uris.map((uri) =>
    element("entry", { uri, "cp:copyControl": "to", "cp:anonymize": anonymize ? "true" : undefined }),
  );
  const root = element("resource-lists", { xmlns: NAMESPACE, "xmlns:cp": COPY_CONTROL }, [
    element("list", {}, entries),
  ]);
  return {
    ...xmlPart(mediaTypes.resourceLists, root),
    headers: [{ name: "content-disposition", value: "recipient-list" }],
  };
}
