import type { BodyPart } from "@mcptt/sip";
import { documentTypes } from "../media-types.ts";
import { element, emptyElement, type Markup, xmlPart } from "../xml/write.ts";
import { namespaces } from "./namespaces.ts";

const listOf = (name: string, values: string[]): Markup =>
  element(
    `${name}s`,
    {},
    values.map((value) => element(name, {}, value)),
  );

/** RFC 4825 12. */
export function xcapCapabilitiesPart(auids: string[]): BodyPart {
  const content = [listOf("auid", auids), emptyElement("extensions"), listOf("namespace", Object.values(namespaces))];
  return xmlPart(documentTypes.xcapCapabilities, element("xcap-caps", { xmlns: namespaces.xcapCapabilities }, content));
}
