import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type AffiliationStatus, type FloorParameters, presencePart, readPresence } from "@mcptt/mcptt";
import {
  type Content,
  createResponse,
  type Dialog,
  dialogAsClient,
  dialogAsServer,
  digestChallenge,
  digestHa1,
  Endpoint,
  establishDialog,
  header,
  isFinal,
  isSuccess,
  parseDigest,
  type Remote,
  requestInDialog,
  type SipMessage,
  verifyDigest,
} from "@mcptt/sip";
import { onTestFinished } from "vitest";
import { Radio, type RadioOptions } from "../src/index.ts";

export const USER = "sip:ann@mcptt.test";
export const FIRE = "sip:fire@mcptt.test";
export const CONTACT = "<sip:session@mcptt.test>";
const host = "127.0.0.1";

export type Respond = (status: number, content?: Content) => void;
type Script = (request: SipMessage, respond: Respond) => void;

async function httpServer(keys?: () => object | undefined) {
  const claims = Buffer.from(JSON.stringify({ mcptt_id: USER })).toString("base64url");
  const server = createServer(({ url }, response) => {
    const body = url === "/kms/v1/keys" ? keys?.() : { access_token: `e30.${claims}.x` };
    response.writeHead(body ? 200 : 501).end(JSON.stringify(body ?? { detail: "None here." }));
  });
  await once(server.listen(0, host), "listening");
  onTestFinished(() => void server.close());
  return `http://${host}:${(server.address() as AddressInfo).port}`;
}

export async function udpPort() {
  const socket = createSocket("udp4");
  const received: Buffer[] = [];
  socket.on("message", (datagram) => received.push(datagram));
  await once(socket.bind(0, host), "listening");
  onTestFinished(() => void socket.close());
  return {
    port: socket.address().port,
    received,
    send: (datagram: Buffer, port: number) => socket.send(datagram, port, host),
  };
}

/** The server's end of a call's media. */
export async function mediaPorts(floorParameters: FloorParameters = {}) {
  const [audio, floor] = [await udpPort(), await udpPort()];
  return {
    audio,
    floor,
    local: { host, audioPort: audio.port, floorPort: floor.port, sessionId: 1, version: 1, floor: floorParameters },
  };
}

/** A server for one radio that says yes to everything, unless `next` has a script for the request. */
export async function scriptedServer({ keys }: { keys?: () => object | undefined } = {}) {
  const requests: SipMessage[] = [];
  const scripts: [method: string, script: Script][] = [];
  const dialogs: { subscription?: Dialog; call?: Dialog } = {};
  let radioAt: Remote;

  function inDialog(which: keyof typeof dialogs, method: string, content?: Content) {
    const dialog = dialogs[which] as Dialog;
    const request = requestInDialog(dialog, method, { ...content, headers: { contact: CONTACT, ...content?.headers } });
    dialog.localCseq = request.cseq;
    return endpoint.ask(request, radioAt);
  }

  function notify(groups: Record<string, AffiliationStatus>, pId?: string) {
    const affiliations = Object.entries(groups).map(([group, status]) => ({ group, status }));
    const parts = [presencePart({ entity: USER, pId, tuples: [{ id: "urn:uuid:1", affiliations }] })];
    return inDialog("subscription", "NOTIFY", {
      headers: { event: "presence", "subscription-state": "active" },
      parts,
    });
  }

  const agree: Script = (request, respond) => {
    if (request.method === "REGISTER") {
      const credentials = parseDigest(header(request, "authorization") ?? "");
      const known =
        credentials && verifyDigest(credentials, "REGISTER", digestHa1("MD5", "radio-1", "realm", "secret"));
      return known
        ? respond(200)
        : respond(401, { headers: { "www-authenticate": digestChallenge("MD5", "realm", "n", false) } });
    }
    // The first NOTIFY overtakes the 200.
    if (request.method === "SUBSCRIBE" && !request.toTag) void notify({});
    respond(200, { headers: { "sip-etag": `tag-${requests.length}`, contact: CONTACT } });
    const presence = readPresence(request);
    const groups = presence?.tuples[0]?.affiliations.map(({ group }) => [group, "affiliated"]);
    if (groups) void notify(Object.fromEntries(groups), presence?.pId);
  };

  const listen = (port: number) =>
    Endpoint.listen({
      host,
      port,
      onRequest(request, transaction) {
        requests.push(request);
        radioAt = transaction.remote;
        if (!request.toTag && request.method === "SUBSCRIBE") dialogs.subscription = dialogAsServer(request, "server");
        if (!request.toTag && request.method === "INVITE") dialogs.call = dialogAsServer(request, "server");
        const index = scripts.findIndex(([method]) => method === request.method);
        const script = index < 0 ? agree : scripts.splice(index, 1)[0]?.[1];
        script?.(request, (status, content) =>
          transaction.respond(createResponse(request, status, { ...content, toTag: "server" })),
        );
      },
      onAck: (ack) => requests.push(ack),
      onError(error) {
        throw error;
      },
    });
  let endpoint = await listen(0);
  onTestFinished(() => endpoint.close());
  const http = await httpServer(keys);

  return {
    notify,
    requests,
    sent: (method: string) => requests.filter((request) => request.method === method),
    next: (method: string, script: Script) => scripts.push([method, script]),

    async signIn(options: Partial<RadioOptions> = {}) {
      const account = { user: "sip:radio-1@mcptt.test", password: "secret", clientId: "urn:uuid:1" };
      const radio = await Radio.signIn({ ...account, sip: `${host}:${endpoint.local.port}`, http, ...options });
      onTestFinished(() => radio.close());
      return radio;
    },

    async restart() {
      await endpoint.close();
      endpoint = await listen(endpoint.local.port);
    },

    /** Calls the radio. `responses` grows as they come, and a 2xx is acknowledged. */
    invite(content: Content) {
      const ids = { callId: `call-${Math.random()}`, localTag: "server", remoteTag: "", localCseq: 0, remoteCseq: 0 };
      const dialog = { ...ids, localUri: FIRE, remoteUri: USER, remoteTarget: USER, routeSet: [] };
      const invite = requestInDialog(dialog, "INVITE", {
        ...content,
        headers: { contact: CONTACT, ...content.headers },
      });
      const responses: SipMessage[] = [];
      const transaction = endpoint.request(invite, radioAt, (response) => {
        if (response.status > 100 && !responses.some(isFinal)) responses.push(response);
        if (response.toTag) dialogs.call = establishDialog(dialogAsClient(invite), response);
        if (!isSuccess(response)) return;
        endpoint.acknowledge(requestInDialog(dialogs.call, "ACK", { cseq: invite.cseq }), radioAt);
      });
      return { responses, statuses: () => responses.map(({ status }) => status), cancel: () => transaction.cancel() };
    },

    async inCall(method: string, content?: Content, ack?: Content) {
      const response = await inDialog("call", method, content);
      if (method === "INVITE" && isSuccess(response)) {
        endpoint.acknowledge(requestInDialog(dialogs.call as Dialog, "ACK", { ...ack, cseq: response.cseq }), radioAt);
      }
      return response;
    },
  };
}
