import { type BodyPart, textPart } from "@mcptt/sip";

/** Written XML. Only `element` makes it, so text cannot pass for markup. */
export interface Markup {
  readonly xml: string;
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const PLAIN = /^[ !#-%'-;=?-~]*$/;

const escapeText = (text: string): string =>
  PLAIN.test(text)
    ? text
    : text.replace(NOT_XML, "\ufffd").replace(/[&<>"\t\n\r]/g, (character) => ENTITIES[character] ?? character);

/**
 * An element with neither attributes nor content is left out, and no line is ever broken: MCOP crashes on an empty
 * element and cuts a body at an empty line.
 */
export function element(
  name: string,
  attributes: Record<string, string | undefined>,
  content: string | readonly Markup[] = "",
): Markup {
  let written = "";
  for (const key in attributes) {
    const value = attributes[key];
    if (value) written += ` ${key}="${escapeText(value)}"`;
  }
  let inner = "";
  if (typeof content === "string") inner = escapeText(content.trim());
  else for (const { xml } of content) inner += xml;
  if (inner) return { xml: `<${name}${written}>${inner}</${name}>` };
  return { xml: written && `<${name}${written}/>` };
}

export function xmlPart(type: string, root: Markup): BodyPart {
  return textPart(type, `<?xml version="1.0" encoding="UTF-8"?>\r\n${root.xml}`);
}

/** An element that speaks by being there. Only for documents, which travel by HTTP. */
export const emptyElement = (name: string): Markup => ({ xml: `<${name}/>` });

/** One element for each value, in order. */
export const valueElements = (values: Record<string, string | number | boolean | undefined>, prefix = ""): Markup[] =>
  Object.entries(values).map(([name, value]) => element(prefix + name, {}, String(value ?? "")));

/** An xs:duration. */
export const duration = (milliseconds: number): string => `PT${milliseconds / 1000}S`;
