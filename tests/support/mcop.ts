import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { sharedPath } from "./needs.ts";
import { PASSWORD } from "./radios.ts";
import type { Raw } from "./raw-sip.ts";

export const MCOP_DOMAIN = "organization.org";
export const MCOP_PSI = `sip:mcptt-server-orig-part.${MCOP_DOMAIN}`;

export type Edit = (text: string) => string;

const md5 = (text: string) => createHash("md5").update(text).digest("hex");

export const withHeader = (name: string, value: string) => (text: string) =>
  text.replace(new RegExp(`^${name}: .*`, "m"), () => `${name}: ${value}`);

export const withToken = (token: string) => (text: string) => text.replace("TEST-TOKEN", token);

export const matching = (response: Raw) => withHeader("SIP-If-Match", response.get("SIP-ETag"));

/** Our tag and Contact, in place of those of the recording's server. */
export const inDialog = (response: Raw) => (text: string) => {
  const [, target] = /<(.*?)>/.exec(response.get("Contact"));
  return withHeader("To", response.get("To"))(text.replace("sip:session1@127.0.0.1:25060", target));
};

/** MCOP's Authorization, answering our nonce. */
export const answering = (challenge: Raw) => (text: string) => {
  const [, nonce] = /nonce="(.*?)"/.exec(challenge.get("WWW-Authenticate"));
  const [, username, cnonce, count] = /username="(.*?)".*cnonce="(.*?)".*nc=(\d+)/.exec(text);
  const secret = md5(`${username}:${MCOP_DOMAIN}:${PASSWORD}`);
  const response = md5(`${secret}:${nonce}:${count}:${cnonce}:auth:${md5(`REGISTER:sip:${MCOP_DOMAIN}`)}`);
  return text.replace(/,nonce=".*?"/, `,nonce="${nonce}"`).replace(/response=".*?"/, `response="${response}"`);
};

/** A recorded SIP message, such as `group-call/01-REGISTER`, as sent from `socket` and with `edits` made. */
export function recorded(name: string, socket: { local: string; host: string }, ...edits: Edit[]) {
  const moved = readFileSync(sharedPath(`reference/mcop/${name}.sip`), "utf8").replace(
    /127\.0\.0\.2(:\d+)?/g,
    (_, port) => (port ? socket.local : socket.host),
  );
  const text = edits.reduce((edited, edit) => edit(edited), moved);
  return withHeader("Content-Length", String(Buffer.byteLength(text.slice(text.indexOf("\r\n\r\n") + 4))))(text);
}

/** A recorded floor message or RTP packet. */
export const recordedPacket = (name: string) => readFileSync(sharedPath(`reference/mcop/${name}.bin`));
