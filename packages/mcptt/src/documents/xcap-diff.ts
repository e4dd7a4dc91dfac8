import { type BodyPart, header, parseParameterised } from "@mcptt/sip";
import { documentTypes } from "../media-types.ts";
import { rootOf, select } from "./values.ts";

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
