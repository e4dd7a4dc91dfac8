import { type BodyPart, header, parseParameterised } from "@mcptt/sip";
import { documentTypes, mediaTypes } from "../media-types.ts";
import { element, xmlPart } from "../xml/write.ts";
import { rootOf, select } from "./values.ts";

/** RFC 5875 4.4: the body of a SUBSCRIBE to one document, whose `path` is relative to the XCAP root. */
export function documentListPart(path: string): BodyPart {
  const list = element("list", {}, [element("entry", { uri: path })]);
  const root = element("resource-lists", { xmlns: "urn:ietf:params:xml:ns:resource-lists" }, [list]);
  return xmlPart(mediaTypes.resourceLists, root);
}

/** A document that is new has no `previous` entity tag, and one that is gone no `current` one. */
export interface DocumentChange {
  path: string;
  previous: string | undefined;
  current: string | undefined;
}

/** RFC 5874, without patches. */
export function xcapDiffPart(xcapRoot: string, changes: DocumentChange[]): BodyPart {
  const documents = changes.map(({ path, previous, current }) =>
    element("document", { sel: path, "previous-etag": previous, "new-etag": current }),
  );
  const attributes = { xmlns: "urn:ietf:params:xml:ns:xcap-diff", "xcap-root": xcapRoot };
  return xmlPart(documentTypes.xcapDiff, element("xcap-diff", attributes, documents));
}

/** RFC 5874: the entity tag that the last <document> reports. There is none when it is gone, or not mentioned. */
export const readNewEtag = (part: BodyPart): string | undefined =>
  select(rootOf(part, "xcap-diff"), "document").at(-1)?.attributes.get("new-etag");

/** RFC 4483 5.2: where the content of an indirect part is. */
export function indirectUrlOf(part: BodyPart): string | undefined {
  if (part.type !== documentTypes.externalBody) return undefined;
  const { params } = parseParameterised(header(part, "content-type") ?? "");
  // RFC 2017 3.1: a long URL may be broken by white space.
  return params.get("access-type")?.toLowerCase() === "url" ? params.get("url")?.replace(/\s/g, "") : undefined;
}
