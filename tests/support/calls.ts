import { once } from "node:events";
import type { Invitation, RefusedError } from "@mcptt/client";
import { infoPart, type McpttInfo } from "@mcptt/mcptt";
import { expect, onTestFinished } from "vitest";
import type { Cluster } from "./cluster.ts";
import { DOMAIN, PASSWORD, publicId, type radiosOn, type TestRadio, userId } from "./radios.ts";
import { INFO, multipart, PARTICIPATING, sdpFor } from "./raw-mcptt.ts";
import { isRequest, rawRadio } from "./raw-radio.ts";
import type { Raw } from "./raw-sip.ts";

export const groupId = (name: string) => `sip:${name}@${DOMAIN}`;
export const user = (n: number, keys = {}) => ({ id: userId(n), publicId: publicId(n), password: PASSWORD, ...keys });

/** "STATUS WARNING" of a refusal, or "accepted". */
export const outcomeOf = (request: Promise<unknown>) =>
  request.then(
    () => "accepted",
    (error: RefusedError) =>
      error.status ? `${error.status} ${error.warning?.code ?? ""}`.trim() : Promise.reject(error),
  );

export const nextInvitation = async (radio: TestRadio) => (await once(radio, "invitation"))[0] as Invitation;

/** Signs in radios whose priority news is kept, and keeps the XML that any of them sends or is sent. */
export function crewsOf({ signIn }: ReturnType<typeof radiosOn>) {
  const logs: TestRadio["sip"][] = [];

  async function member(n: number, group?: string, options: Parameters<typeof signIn>[1] = {}) {
    const radio = await signIn(n, { groups: [], ...options });
    logs.push(radio.sip);
    /** "PRIORITY USER", "normal", "alert USER" and "cancelled USER by USER", with users as their numbers. */
    const news: string[] = [];
    const number = (id?: string) => /\d+/.exec(id ?? "")?.[0];
    radio.on("priority", ({ priority, user }) =>
      news.push(priority ? `${priority} ${number(user) ?? ""}`.trim() : "normal"),
    );
    radio.on("alert", ({ user }) => news.push(`alert ${number(user)}`));
    radio.on("alertCancelled", ({ user, by }) => news.push(`cancelled ${number(user)} by ${number(by)}`));
    if (group) await radio.affiliate(group);
    return Object.assign(radio, { news });
  }

  return {
    member,
    /** Users 1 to `count`, affiliated to `group`. */
    crew: (count: number, group: string) =>
      Promise.all(Array.from({ length: count }, (_, at) => member(at + 1, group))),
    /** Each different body so far whose media type matches. */
    bodies(type: RegExp) {
      const parts = logs.flat().flatMap(({ message }) => (message.method === "PUBLISH" ? [] : message.parts));
      return [...new Set(parts.flatMap((part) => (type.test(part.type) ? Buffer.from(part.content).toString() : [])))];
    },
  };
}

/** User `n` on a bare socket, signed in with manual answer until the test ends. It does nothing by itself. */
export async function rawMember(cluster: Cluster, n: number) {
  const raw = await rawRadio(cluster, n);
  expect((await raw.authorise({ mode: "manual" })).status).toBe(200);
  onTestFinished(async () => void (await raw.register({ Expires: 0 })));
  const [sdp, SDP] = [sdpFor(raw.media), { "Content-Type": "application/sdp" }];

  function invite(info: McpttInfo, fields = {}, more = {}) {
    const xml = Buffer.from(infoPart({ sessionType: "prearranged", ...info }).content).toString();
    const body = multipart({ "application/sdp": sdp, [INFO]: xml, ...more });
    return raw.request("INVITE", PARTICIPATING, { ...raw.inviteFields, ...fields }, body);
  }

  return {
    ...raw,
    invite,
    call: (...args: Parameters<typeof invite>) => raw.outcome(invite(...args)),
    next: (method: string) => raw.take(isRequest(method)),
    accept: (request: Raw) => raw.respond(request, 200, SDP, sdp),
    /** A new offer in the dialog of an INVITE that it has accepted. */
    reoffer: (invite: Raw, method = "INVITE") =>
      raw.within(invite, method, { ...SDP, From: `${invite.get("To")};tag=raw`, To: invite.get("From") }, sdp),
  };
}
