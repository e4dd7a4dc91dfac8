import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import { mediaTypes } from "../media-types.ts";
import { warningHeader, warnings } from "../warnings.ts";
import { child, children, isNamed, readDocument, toIdentity, type XmlElement } from "../xml/read.ts";
import { element, type Markup, xmlPart } from "../xml/write.ts";

const NAMESPACE = "urn:3gpp:ns:mcpttInfo:1.0";

/** The mcptt-info body (TS 24.379 F.1). */
export interface McpttInfo {
  accessToken?: string;
  /** `prearranged`, `chat`, `private` and so on. */
  sessionType?: string;
  requestUri?: string;
  callingUserId?: string;
  calledPartyId?: string;
  callingGroupId?: string;
  required?: boolean;
  emergency?: boolean;
  alert?: boolean;
  imminentPeril?: boolean;
  broadcast?: boolean;
  organisation?: string;
  originatedBy?: string;
  clientId?: string;
  alertReceived?: boolean;
  multipleDevices?: boolean;
  requestType?: string;
  releaseReason?: string;
  /** `remote-init` or `local-init`. */
  ambientType?: string;
  /** The resource list names a functional alias. */
  callToAlias?: boolean;
}

const WRAPPERS = { uri: "mcpttURI", string: "mcpttString", boolean: "mcpttBoolean" } as const;

type Field = [key: keyof McpttInfo, name: string, kind: keyof typeof WRAPPERS, form?: "bare"];

/** The children of mcptt-Params, in the schema's order. */
const PARAMS: Field[] = [
  ["accessToken", "mcptt-access-token", "string"],
  ["sessionType", "session-type", "string", "bare"],
  ["requestUri", "mcptt-request-uri", "uri"],
  ["callingUserId", "mcptt-calling-user-id", "uri"],
  ["calledPartyId", "mcptt-called-party-id", "uri"],
  ["callingGroupId", "mcptt-calling-group-id", "uri"],
  ["required", "required", "boolean"],
  ["emergency", "emergency-ind", "boolean"],
  ["alert", "alert-ind", "boolean"],
  ["imminentPeril", "imminentperil-ind", "boolean"],
  ["broadcast", "broadcast-ind", "boolean", "bare"],
  ["organisation", "mc-org", "string", "bare"],
  ["originatedBy", "originated-by", "uri"],
  ["clientId", "mcptt-client-id", "string"],
  ["alertReceived", "alert-ind-rcvd", "boolean"],
];

/** The children of its anyExt. */
const EXTENSIONS: Field[] = [
  ["multipleDevices", "multiple-devices-ind", "boolean"],
  ["requestType", "request-type", "string", "bare"],
  ["releaseReason", "release-reason", "string", "bare"],
  ["ambientType", "ambient-listening-type", "string", "bare"],
  ["callToAlias", "call-to-functional-alias-ind", "boolean", "bare"],
];

const FIELDS = new Map([...PARAMS, ...EXTENSIONS].map((field) => [field[1], field]));

function undecryptable(message: SipMessage, name: string): SipError {
  const host = /^sips?:(?:[^@]*@)?([\w.-]+)/i.exec(message.uri)?.[1] ?? "mcptt";
  const warning = warningHeader(warnings.unableToDecrypt, host);
  return new SipError(warnings.unableToDecrypt.status, `<${name}> is encrypted`, { warning });
}

function readValue(found: XmlElement, [, name, kind]: Field): string | boolean | undefined {
  const wrapped = Object.values(WRAPPERS).map((wrapper) => child(found, NAMESPACE, wrapper)?.text);
  const text = wrapped.find(Boolean) ?? found.text;
  if (text === "") return undefined;
  if (kind === "string") return text;
  if (kind === "uri") return toIdentity(text, `<${name}>`);
  if (!/^(?:true|false|1|0)$/i.test(text)) throw new SipError(400, `<${name}> is neither true nor false`);
  return /^(?:true|1)$/i.test(text);
}

export function readInfo(message: SipMessage): McpttInfo | undefined {
  const root = readDocument(message, mediaTypes.info, NAMESPACE, "mcpttinfo");
  if (!root) return undefined;
  const params = children(root, NAMESPACE, "mcptt-Params");
  const holders = [...params, ...[root, ...params].flatMap((parent) => children(parent, NAMESPACE, "anyExt"))];
  const info: Record<string, string | boolean> = {};
  for (const holder of holders) {
    for (const found of holder.children) {
      const field = FIELDS.get(found.name);
      if (!field || !isNamed(found, NAMESPACE, found.name)) continue;
      const [key, name] = field;
      if (found.attributes.get("type")?.toLowerCase() === "encrypted") throw undecryptable(message, name);
      const value = readValue(found, field);
      if (value === undefined) continue;
      if (key in info && info[key] !== value) throw new SipError(400, `<${name}> is given twice with different values`);
      info[key] = value;
    }
  }
  return info;
}

export function infoPart(info: McpttInfo): BodyPart {
  const write = ([key, name, kind, form]: Field): Markup => {
    const text = String(info[key] ?? "").trim();
    if (form === "bare" || text === "") return element(name, {}, text);
    return element(name, { type: "Normal" }, [element(WRAPPERS[kind], {}, text)]);
  };
  const given = (fields: Field[]): Markup[] => fields.filter((field) => info[field[0]] !== undefined).map(write);
  const params = element("mcptt-Params", {}, [...given(PARAMS), element("anyExt", {}, given(EXTENSIONS))]);
  return xmlPart(mediaTypes.info, element("mcpttinfo", { xmlns: NAMESPACE }, [params]));
}

export const callsForHelp = (info: McpttInfo | undefined): boolean =>
  Boolean(info?.emergency || info?.alert || info?.imminentPeril);
