import { randomUUID } from "node:crypto";
import { expect, onTestFinished } from "vitest";
import type { Cluster } from "./cluster.ts";
import { publicId, userId } from "./radios.ts";
import {
  ACCEPT_CONTACT,
  affiliationXml,
  ICSI,
  ICSI_TAG,
  INFO,
  infoXml,
  MULTIPART,
  multipart,
  PARTICIPATING,
  sdpFor,
  settingsXml,
  tokenFor,
} from "./raw-mcptt.ts";
import { rawMedia } from "./raw-media.ts";
import { type Raw, rawSip } from "./raw-sip.ts";

export const isRequest = (method: string) => (one: Raw) => !one.status && one.method === method;

/** A response in short: its status, and the text of its Warning. */
export const verdict = (response: Raw) =>
  `${response.status} ${/^399 \S+ "(.*)"$/.exec(response.get("Warning") ?? "")?.[1] ?? ""}`.trim();

/**
 * User `n` of `fleetOf`, with every message written by hand. It registers, unless `core` is given: then it stands for
 * an IMS core at that address, which asserts its identity. Its sockets close with the test.
 */
export async function rawRadio(cluster: Cluster, n: number, { core = "" } = {}) {
  const user = `radio-${n}`;
  const [socket, media] = await Promise.all([
    rawSip(cluster.sip, { user, host: core || undefined }),
    rawMedia(core || undefined),
  ]);
  onTestFinished(async () => {
    await socket.close();
    media.close();
  });
  if (!core) expect((await socket.register()).status).toBe(200);
  const client = `urn:uuid:${randomUUID()}`;
  const identity = core
    ? { "P-Asserted-Identity": `<${publicId(n)}>`, "P-Asserted-Service": ICSI }
    : { "P-Preferred-Service": ICSI };
  const publication = (Event: string) => ({ ...identity, Event, Expires: 4294967295, "Content-Type": MULTIPART });
  const inviteFields = {
    ...identity,
    Contact: `<sip:${user}@${socket.local}>;+g.3gpp.mcptt;${ICSI_TAG}`,
    "Accept-Contact": ACCEPT_CONTACT,
    "Content-Type": MULTIPART,
  };
  const inviteBody = (group: string, params = {}) =>
    multipart({
      "application/sdp": sdpFor(media, "mc_priority=1;mc_implicit_request"),
      [INFO]: infoXml({ "session-type": "prearranged", "mcptt-request-uri": group, ...params }),
    });

  /** A request in the dialog that `ok` accepted. */
  function within(ok: Raw, method: string, fields = {}, body = "") {
    const CSeq = method === "ACK" ? ok.get("CSeq").replace("INVITE", "ACK") : undefined;
    const dialog = { From: ok.get("From"), To: ok.get("To"), "Call-ID": ok.callId, ...(CSeq && { CSeq }) };
    return socket.request(method, /<(.*?)>/.exec(ok.get("Contact"))[1], { ...identity, ...dialog, ...fields }, body);
  }

  return {
    ...socket,
    media,
    client,
    identity,
    publication,
    inviteFields,
    inviteBody,
    within,

    /** With a `mode` of "" it publishes no settings. */
    async authorise({ token = "", mode = "automatic", fields = {} } = {}) {
      const params = { "mcptt-access-token": token || (await tokenFor(cluster.http, user)), "mcptt-client-id": client };
      const settings = mode && { "application/poc-settings+xml": settingsXml(client, mode) };
      const body = multipart({ [INFO]: infoXml(params), ...settings });
      return socket.ask("PUBLISH", PARTICIPATING, { ...publication("poc-settings"), ...fields }, body);
    },

    /** Publishes the affiliation, unless `published` already has, and waits until it is told "affiliated". */
    async affiliate(group: string, { published = false } = {}) {
      const info = infoXml({ "mcptt-request-uri": userId(n) });
      const body = multipart({ [INFO]: info, "application/pidf+xml": affiliationXml(userId(n), client, group) });
      if (!published)
        expect(verdict(await socket.ask("PUBLISH", PARTICIPATING, publication("presence"), body))).toBe("200");
      const fields = { ...publication("presence"), "Content-Type": INFO };
      expect(verdict(await socket.ask("SUBSCRIBE", PARTICIPATING, fields, info))).toBe("200");
      for (;;) {
        const notify = await socket.take(isRequest("NOTIFY"));
        socket.respond(notify, 200, identity);
        if (notify.body.includes(`group="${group}" status="affiliated"`)) return;
      }
    },

    /** Waits for the final response. A refusal is acknowledged; so is a 200, and the media is pointed at its SDP. */
    async outcome(invite: Raw) {
      const response = await socket.final(invite);
      if (response.status === 200) {
        media.connect(response.body);
        within(response, "ACK");
      } else {
        const copied = Object.fromEntries(["Via", "From", "To", "Call-ID"].map((name) => [name, response.get(name)]));
        socket.request("ACK", invite.line.split(" ")[1], {
          ...copied,
          CSeq: invite.get("CSeq").replace("INVITE", "ACK"),
        });
      }
      return response;
    },

    /** Waits for an INVITE, and accepts it. */
    async answer() {
      const invite = await socket.take(isRequest("INVITE"));
      media.connect(invite.body);
      socket.respond(invite, 200, { ...identity, "Content-Type": "application/sdp" }, sdpFor(media));
      await socket.take(isRequest("ACK"));
      return invite;
    },
  };
}
export type RawRadio = Awaited<ReturnType<typeof rawRadio>>;
