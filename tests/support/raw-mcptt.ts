import { DOMAIN, PASSWORD } from "./radios.ts";

/** MCPTT's headers and bodies as text, for tests that must not rest on our own writers. */

export const PARTICIPATING = `sip:participating@${DOMAIN}`;
export const ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
export const ICSI_TAG = '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"';
export const ACCEPT_CONTACT = ["*;+g.3gpp.mcptt;require;explicit", `*;${ICSI_TAG};require;explicit`];
export const INFO = "application/vnd.3gpp.mcptt-info+xml";
export const MULTIPART = "multipart/mixed;boundary=next";

export async function tokenFor(http: string, username: string, password = PASSWORD): Promise<string> {
  const body = new URLSearchParams({ grant_type: "password", username, password });
  return (await (await fetch(`${http}/idms/token`, { method: "POST", body })).json()).access_token;
}

/** The body that goes with MULTIPART, from parts by type. */
export function multipart(parts: Record<string, string>) {
  const sections = Object.entries(parts).map(([type, text]) => `--next\r\nContent-Type: ${type}\r\n\r\n${text}\r\n`);
  return `${sections.join("")}--next--\r\n`;
}

/** From the children of mcptt-Params, by name. */
export function infoXml(params: Record<string, string>) {
  const children = Object.entries(params).map(([name, value]) => {
    if (name === "session-type") return `<${name}>${value}</${name}>`;
    const wrapper = value.startsWith("sip:") ? "mcpttURI" : "mcpttString";
    return `<${name} type="Normal"><${wrapper}>${value}</${wrapper}></${name}>`;
  });
  return `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>${children.join("")}</mcptt-Params></mcpttinfo>`;
}

export const settingsXml = (client: string, mode = "automatic") =>
  `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="${client}">` +
  `<am-settings><answer-mode>${mode}</answer-mode></am-settings></entity></poc-settings>`;

export const affiliationXml = (user: string, client: string, group: string) =>
  `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="${user}">` +
  `<tuple id="${client}"><status><m:affiliation group="${group}"/></status></tuple></presence>`;

/** Octet-aligned AMR-WB as payload type 96, and floor control. */
export const sdpFor = ({ host, audioPort, floorPort }, floor = "mc_priority=1") =>
  [
    ...["v=0", `o=- 1 1 IN IP4 ${host}`, "s=-", `c=IN IP4 ${host}`, "t=0 0"],
    ...[`m=audio ${audioPort} RTP/AVP 96`, "i=speech", "a=rtpmap:96 AMR-WB/16000", "a=fmtp:96 octet-align=1"],
    ...[`m=application ${floorPort} udp MCPTT`, `a=fmtp:MCPTT ${floor}`, ""],
  ].join("\r\n");
