import { type BodyPart, SipError } from "@mcptt/sip";
import { xmlLimits } from "../xml/limits.ts";
import { parseXml, toIdentity, type XmlElement } from "../xml/read.ts";

/** Documents come by HTTP, and may be larger than a SIP body. */
export const documentLimits = { ...xmlLimits, bytes: 4_194_304, children: 10_000, rules: 256, actions: 1024 } as const;

const MAX_IDENTITY_LENGTH = 256;
const MAX_NUMBER = 2 ** 31 - 1;
/** The standard's elements moved between these as it grew. A vendor's own may have the same names. */
const STANDARD = /^(?:$|urn:(?:3gpp|oma|ietf):)/;
const DURATION = /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const SECONDS = [365 * 86_400, 30 * 86_400, 86_400, 3600, 60, 1];

export const isStandard = ({ namespace }: XmlElement): boolean => STANDARD.test(namespace);

export function rootOf(part: BodyPart, name: string): XmlElement {
  const root = parseXml(part, documentLimits);
  if (root.name !== name || !isStandard(root)) throw new SipError(400, `${part.type} must have the root <${name}>`);
  return root;
}

/** The standard's children of an element, with those that later releases put in <anyExt>. */
export function contentOf(parent: XmlElement | undefined): XmlElement[] {
  return (parent?.children ?? []).filter(isStandard).flatMap((one) => (one.name === "anyExt" ? contentOf(one) : one));
}

/** Every element at the end of a path. A step also matches with the "on-network-" that early drafts lack. */
export function select(parent: XmlElement | undefined, ...path: string[]): XmlElement[] {
  let found = parent ? [parent] : [];
  for (const step of path) {
    found = found.flatMap(contentOf).filter(({ name }) => name === step || name === `on-network-${step}`);
  }
  return found;
}

/** An xs:boolean, or an empty element that is true by being there. */
export function isTrue([element]: XmlElement[]): boolean {
  if (!element || ["false", "0"].includes(element.text)) return false;
  if (["", "true", "1"].includes(element.text)) return true;
  throw new SipError(400, `<${element.name}> is neither true nor false`);
}

export function numberIn([element]: XmlElement[], most = MAX_NUMBER): number | undefined {
  if (!element) return undefined;
  if (!/^\+?\d+$/.test(element.text)) throw new SipError(400, `<${element.name}> is not a whole number`);
  return Math.min(Number(element.text), most);
}

/** An xs:duration. */
export function millisecondsIn([element]: XmlElement[], most = MAX_NUMBER): number | undefined {
  if (!element) return undefined;
  const fields = DURATION.exec(element.text);
  if (!fields) throw new SipError(400, `<${element.name}> is not a duration such as PT30S`);
  const seconds = SECONDS.reduce((sum, unit, index) => sum + unit * Number(fields[index + 1] ?? 0), 0);
  return Math.min(Math.round(seconds * 1000), most);
}

/** MCOP's own profile leaves the scheme out of some. */
export function identityIn(text: string | undefined, where: string): string {
  if (text && text.length > MAX_IDENTITY_LENGTH)
    throw new SipError(400, `${where} is over ${MAX_IDENTITY_LENGTH} characters`);
  return toIdentity(text && !/^(?:sips?|tel):/i.test(text) && text.includes("@") ? `sip:${text}` : (text ?? ""), where);
}
