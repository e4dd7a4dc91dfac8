import { createHash, randomUUID } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, isIPv6 } from "node:net";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import { vi } from "vitest";

/** A message as text, read without our own parser. */
export function readRaw(text: string) {
  const [head, ...body] = text.split("\r\n\r\n");
  const [line, ...lines] = head.split("\r\n");
  const all = (name: string) =>
    lines.filter((one) => one.startsWith(`${name}: `)).map((one) => one.slice(name.length + 2));
  const get = (name: string) => all(name)[0];
  const status = line.startsWith("SIP/") ? Number(line.split(" ")[1]) : 0;
  const method = get("CSeq")?.split(" ")[1];
  return { text, line, status, method, all, get, callId: get("Call-ID"), body: body.join("\r\n\r\n") };
}
export type Raw = ReturnType<typeof readRaw>;

/** Things that arrive, each taken once. */
export function mailbox<Item>() {
  const items: Item[] = [];
  async function take(wanted: (item: Item) => boolean) {
    await vi.waitUntil(() => items.some(wanted), { interval: 5, timeout: 20_000 });
    return items.splice(items.findIndex(wanted), 1)[0];
  }
  return { items, take };
}

function write(line: string, fields: object, body = "") {
  const lines = Object.entries({ ...fields, "Content-Length": Buffer.byteLength(body) }).flatMap(([name, value]) =>
    [value ?? []].flat().map((one) => `${name}: ${one}\r\n`),
  );
  return `${line}\r\n${lines.join("")}\r\n${body}`;
}

/** A bare socket on loopback that writes SIP by hand and repeats nothing. */
export async function rawSip(
  target: string,
  { transport = "udp", host = "127.0.0.1", port = 0, user = "nobody", tls = {} as ConnectionOptions } = {},
) {
  const split = (address: string) => {
    const { hostname, port } = new URL(`sip://${address}`);
    return { host: hostname.replace(/[[\]]/g, ""), port: Number(port) };
  };
  const { items, take } = mailbox<Raw>();
  const udp = transport === "udp" ? createSocket(isIPv6(host) ? "udp6" : "udp4") : undefined;
  const dial = transport === "tls" ? connectTls : connect;
  const tcp = udp ? undefined : dial({ ...split(target), localAddress: host, localPort: port || undefined, ...tls });
  let stream = "";
  udp?.on("message", (data) => items.push(readRaw(data.toString()))).bind(port, host);
  tcp?.on("error", () => {});
  tcp?.on("data", (data) => {
    stream += data;
    for (;;) {
      const head = /^.*?Content-Length: (\d+)\r\n\r\n/s.exec(stream);
      const size = head ? head[0].length + Number(head[1]) : Number.POSITIVE_INFINITY;
      if (stream.length < size) return;
      items.push(readRaw(stream.slice(0, size)));
      stream = stream.slice(size);
    }
  });
  await (udp ? once(udp, "listening") : once(tcp, transport === "tls" ? "secureConnect" : "connect"));
  const localPort = udp?.address().port ?? tcp.localPort;
  const local = `${isIPv6(host) ? `[${host}]` : host}:${localPort}`;
  const aor = `sip:${user}@mcptt.test`;
  let cseq = 0;
  let closed = false;

  const peer = {
    target,
    local,
    aor,
    host,
    port: localPort,
    items,
    take,
    send(text: string | Buffer) {
      if (udp) udp.send(text, split(peer.target).port, split(peer.target).host);
      else tcp.write(text);
      return readRaw(String(text));
    },

    request: (method: string, uri: string, fields = {}, body = "") =>
      peer.send(peer.compose(method, uri, fields, body).text),

    /** A request, not yet sent. `fields` replace the usual ones, and `undefined` leaves one out. */
    compose: (method: string, uri: string, fields = {}, body = "") =>
      readRaw(
        write(
          `${method} ${uri} SIP/2.0`,
          {
            Via: `SIP/2.0/${transport.toUpperCase()} ${local};branch=z9hG4bK${randomUUID()};rport`,
            From: `<${aor}>;tag=raw`,
            To: `<${uri}>`,
            "Call-ID": randomUUID(),
            CSeq: `${++cseq} ${method}`,
            "Max-Forwards": 70,
            Contact: `<sip:${user}@${local}>`,
            ...fields,
          },
          body,
        ),
      ),

    final: (request: Raw) =>
      take((one) => one.status >= 200 && one.callId === request.callId && one.get("CSeq") === request.get("CSeq")),

    ask: (method: string, uri: string, fields = {}, body = "") => peer.final(peer.request(method, uri, fields, body)),

    respond(request: Raw, status: number, fields = {}, body = "") {
      const copied = Object.fromEntries(["Via", "From", "Call-ID", "CSeq"].map((name) => [name, request.all(name)]));
      const To = request.get("To").includes(";tag=") ? request.get("To") : `${request.get("To")};tag=raw`;
      return peer.send(
        write(`SIP/2.0 ${status} Raw`, { ...copied, To, Contact: `<sip:${user}@${local}>`, ...fields }, body),
      );
    },

    /** An Authorization value for a fresh challenge. */
    async credentials({ password = "secret", algorithm = "MD5", username = user } = {}) {
      const challenge = await peer.ask("REGISTER", "sip:mcptt.test", { To: `<${aor}>` });
      const [, realm, nonce] = /realm="(.*?)", nonce="(.*?)"/.exec(challenge.get("WWW-Authenticate"));
      const h = (text: string) => createHash(algorithm.replace("-", "")).update(text).digest("hex");
      return (nc = "00000001") => {
        const response = h(
          `${h(`${username}:${realm}:${password}`)}:${nonce}:${nc}:c:auth:${h("REGISTER:sip:mcptt.test")}`,
        );
        return `Digest username="${username}",realm="${realm}",nonce="${nonce}",uri="sip:mcptt.test",response="${response}",algorithm=${algorithm},cnonce="c",qop=auth,nc=${nc}`;
      };
    },

    async register(fields = {}, { body = "", ...who } = {}) {
      const Authorization = fields.Authorization ?? (await peer.credentials(who))();
      return peer.ask("REGISTER", "sip:mcptt.test", { To: `<${aor}>`, Authorization, ...fields }, body);
    },

    async close() {
      if (closed || tcp?.closed) return;
      closed = true;
      await once(udp?.close() ?? (transport === "tls" ? tcp.destroy() : tcp.resetAndDestroy()), "close");
    },
  };
  return peer;
}
