import { type BodyPart, canonicalUri, findPart, SipError, type SipMessage } from "@mcptt/sip";
import { SaxesParser } from "saxes";
import { decodeXml } from "./decode.ts";
import { xmlLimits } from "./limits.ts";

export interface XmlElement {
  /** Empty where the element is in none. */
  namespace: string;
  name: string;
  /** Those without a prefix, trimmed; an empty one is left out. */
  attributes: Map<string, string>;
  children: XmlElement[];
  /** Its own text, trimmed. */
  text: string;
}

/**
 * Refuses by overriding, where an "error" handler would do: V8 turns a parser with a seventh handler into a hash
 * table, and parsing then takes four times as long.
 */
class RefusingParser extends SaxesParser<{ xmlns: true }> {
  constructor(private readonly refuse: (cause: string) => never) {
    super({ xmlns: true });
  }

  override fail(message: string): never {
    return this.refuse(`is not well-formed XML: ${this.makeError(message).message.slice(0, 120)}`);
  }
}

export function parseXml(part: BodyPart, limits: Record<keyof typeof xmlLimits, number> = xmlLimits): XmlElement {
  const refuse = (cause: string): never => {
    throw new SipError(400, `${part.type} ${cause}`);
  };
  if (part.content.length > limits.bytes) refuse(`is larger than ${limits.bytes} bytes`);
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let attributeCount = 0;
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };

  const parser = new RefusingParser(refuse);
  parser.on("doctype", () => refuse("has a DOCTYPE"));
  parser.on("attribute", () => {
    if (++attributeCount > limits.attributes) refuse(`has more than ${limits.attributes} attributes on an element`);
  });
  parser.on("opentag", (tag) => {
    attributeCount = 0;
    const element: XmlElement = { namespace: tag.uri, name: tag.local, attributes: new Map(), children: [], text: "" };
    for (const { uri, local, value } of Object.values(tag.attributes)) {
      if (uri === "" && value.trim() !== "") element.attributes.set(local, value.trim());
    }
    const siblings = open.at(-1)?.children.push(element) ?? 0;
    if (siblings > limits.children) refuse(`has a list of more than ${limits.children} elements`);
    if (open.push(element) > limits.depth) refuse(`is nested deeper than ${limits.depth} elements`);
    root ??= element;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    const element = open.pop();
    if (element) element.text = element.text.trim();
  });
  parser.write(decodeXml(part).trimStart()).close();
  return root ?? refuse("has no root element");
}

// MCOP can be set to leave the namespace out, so an element in none is taken for the one expected.
export const isNamed = (element: XmlElement, namespace: string, name: string): boolean =>
  element.name === name && (element.namespace === namespace || element.namespace === "");

export function children(parent: XmlElement | undefined, namespace: string, name: string): XmlElement[] {
  return parent?.children.filter((element) => isNamed(element, namespace, name)) ?? [];
}

export function child(parent: XmlElement | undefined, namespace: string, name: string): XmlElement | undefined {
  return parent?.children.find((element) => isNamed(element, namespace, name));
}

/** The root of the message's body of that type, which must be the element named. */
export function readDocument(
  message: SipMessage,
  type: string,
  namespace: string,
  name: string,
): XmlElement | undefined {
  const part = findPart(message, type);
  if (!part) return undefined;
  const root = parseXml(part);
  if (!isNamed(root, namespace, name)) throw new SipError(400, `${type} must have the root <${name}> of ${namespace}`);
  return root;
}

/** `where` names the element or attribute in the refusal. */
export function toIdentity(text: string, where: string): string {
  try {
    return canonicalUri(text);
  } catch (error) {
    if (error instanceof SipError) throw new SipError(400, `${where} is not a valid URI`);
    throw error;
  }
}
