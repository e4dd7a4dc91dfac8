import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { connect, createServer as createTlsServer } from "node:tls";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { authority } from "../support/certificates.ts";
import { spawnUp } from "../support/cluster.ts";
import { dnsServer } from "../support/dns.ts";
import { edgeRig, TRUSTED } from "../support/edge-rig.ts";
import { findTool } from "../support/needs.ts";
import { framesOf, GROUP, radiosOn, userId } from "../support/radios.ts";
import { INFO, infoXml } from "../support/raw-mcptt.ts";
import { mailbox, type Raw, readRaw } from "../support/raw-sip.ts";

const dns = await dnsServer();
const openssl = findTool("openssl");
const pki = openssl && authority(openssl);
const ours = pki?.issue("ours", "IP:127.0.0.1");
const tlsFlags = pki && ["--tls-cert", ours.certFile, "--tls-key", ours.keyFile, "--tls-ca", pki.caFile];
const rig = edgeRig(
  {
    env: { MCPTT_DNS_SERVERS: dns.address },
    flags: pki ? [...tlsFlags, "--tls-port", "0", "--trust-name", "core.test"] : [],
  },
  {
    groups: [{ id: GROUP, kind: "prearranged", members: [38, 39].map(userId) }],
    partners: [{ domain: "north.test" }],
  },
);
afterAll(async () => {
  await dns.close();
  pki?.remove();
});

/** Answers 200 to each request, none of which has a body. */
async function answering(server, port = 0) {
  const requests = mailbox<Raw>();
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket));
  server.on(server.setSecureContext ? "secureConnection" : "connection", (socket) => {
    let text = "";
    socket.on("error", () => {});
    socket.on("data", (chunk) => {
      text += chunk;
      if (!text.endsWith("\r\n\r\n")) return;
      requests.items.push(readRaw(text));
      socket.write(text.replace(/.*/, "SIP/2.0 200 OK"));
      text = "";
    });
  });
  await once(server.listen(port, TRUSTED), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { ...requests, port: server.address().port };
}

function publish(service: string, ports: number[]) {
  dns.records.set("A host.test", [TRUSTED]);
  dns.records.set(
    `SRV ${service}`,
    ports.map((port, priority) => ({ target: "host.test", port, priority, weight: 0 })),
  );
}
const ofCall = (callId: string) => (one: Raw) => one.callId === callId;

describe("RFC 3261 18.1.1", () => {
  const large = { headers: { subject: "x".repeat(1300) } };

  test("a large request to a peer goes by TCP, and a small one by UDP", async () => {
    const peer = await rig.socket({ host: TRUSTED });
    const tcp = await answering(createServer(), peer.port);
    const { callId } = rig.probe.request("MESSAGE", `sip:${peer.local}`, {}, large);
    expect((await tcp.take(ofCall(callId))).get("Via")).toMatch(/^SIP\/2.0\/TCP /);
    await rig.probe.take(callId, 200);
    peer.respond(await peer.take(ofCall(rig.probe.request("MESSAGE", `sip:${peer.local}`).callId)), 200);
    expect(peer.items.filter(ofCall(callId))).toEqual([]);
  });

  test("it falls back to UDP when the peer takes no connection", async () => {
    const peer = await rig.socket({ host: TRUSTED });
    const request = await peer.take(ofCall(rig.probe.request("MESSAGE", `sip:${peer.local}`, {}, large).callId));
    expect(request.get("Via")).toMatch(/^SIP\/2.0\/UDP /);
    peer.respond(request, 200);
    await rig.probe.take(request.callId, 200);
  });

  test("a radio is reached on its flow, whatever the size", async () => {
    const radio = await rig.radio({ host: TRUSTED });
    const tcp = await answering(createServer(), radio.port);
    radio.respond(
      await radio.take(ofCall(rig.probe.request("MESSAGE", radio.flow.contact, radio.flow, large).callId)),
      200,
    );
    expect(tcp.items).toEqual([]);
  });
});

describe("RFC 3263 4.3", () => {
  test("an INVITE passes a server that says 503 and a silent one, and the next call goes straight to the good one", async () => {
    const servers = await Promise.all([1, 2, 3].map(() => rig.socket({ host: TRUSTED })));
    const [busy, silent, good] = servers;
    publish(
      "_sip._udp.north.test",
      servers.map(({ port }) => port),
    );
    const partner = "sip:controlling@north.test";
    const { callId } = rig.probe.request("INVITE", partner, { partner });
    const first = await busy.take(ofCall(callId));
    for (const server of servers) server.target = / (.*?);/.exec(first.get("Via"))[1];
    busy.respond(first, 503);
    const [second, third] = [await silent.take(ofCall(callId)), await good.take(ofCall(callId))];
    expect(new Set([first, second, third].map((one) => one.get("Via"))).size).toBe(3);

    silent.respond(second, 180);
    const cancel = await silent.take(({ method }) => method === "CANCEL");
    silent.respond(cancel, 200);
    silent.respond(second, 487);
    await silent.take(({ method }) => method === "ACK");
    good.respond(third, 200);
    expect((await rig.probe.take(callId, 200)).flow).toMatchObject({ partner, port: good.port });
    expect(rig.probe.items.filter(({ message }) => message.callId === callId)).toEqual([]);

    const next = rig.probe.request("MESSAGE", partner, { partner });
    good.respond(await good.take(ofCall(next.callId)), 200);
    expect([...busy.items, ...silent.items].filter(ofCall(next.callId))).toEqual([]);
  });

  test("a refused connection passes to the next server, and a name with no server is a 503", async () => {
    const [closed, open] = [await rig.socket({ host: TRUSTED }), await answering(createServer())];
    publish("_sip._tcp.south.test", [closed.port, open.port]);
    await rig.probe.take(rig.probe.request("MESSAGE", "sip:a@south.test").callId, 200);
    const failure = await rig.probe.take(rig.probe.request("MESSAGE", "sip:a@nowhere.test").callId, 503);
    expect(failure.message.reason).toBe("nowhere.test does not resolve");
  });
});

test("with no outbound proxy, a user behind a core is reached at the Contact of its third-party REGISTER", async () => {
  const [sender, cscf] = [await rig.socket({ host: TRUSTED }), await rig.socket({ host: TRUSTED })];
  const fields = { To: "<sip:radio-37@mcptt.test>", Contact: `<sip:${cscf.local}>`, Expires: 600 };
  expect((await sender.ask("REGISTER", "sip:mcptt.test", fields)).status).toBe(200);
  const flow = await rig.flowOf(sender);
  // An edge does not wait long for Postgres to name the S-CSCF, and then falls back on the flow.
  const attempt = () => cscf.items[0] ?? void rig.probe.request("MESSAGE", "sip:radio-37@mcptt.test", flow);
  const request = await vi.waitUntil(attempt, { interval: 250, timeout: 20_000 });
  cscf.respond(request, 200);
  expect(request.get("Route")).toBe(`<sip:${cscf.local};lr>`);
});

describe.skipIf(!pki)("TLS, where openssl is installed", () => {
  const address = () => / tls=(\S+)/.exec(rig.cluster.output())[1];
  const dial = (identity = {}) => rig.socket({ target: address(), transport: "tls", tls: { ca: pki.ca, ...identity } });

  test("a client certificate makes a core or a partner, if our authority gave it for that name", async () => {
    expect(await rig.flowOf(await dial(pki.issue("core", "DNS:core.test")))).toMatchObject({
      transport: "tls",
      trusted: true,
    });
    for (const identity of [{}, pki.issue("other", "DNS:other.test"), pki.selfSigned("forged", "DNS:core.test")]) {
      expect((await (await dial(identity)).ask("PUBLISH", rig.probeUri)).get("Warning")).toContain("Not registered");
    }
    const partner = await dial(pki.issue("north", "URI:sip:north.test"));
    const ask = (caller: string) => {
      const body = infoXml({ "mcptt-request-uri": userId(1), "mcptt-calling-user-id": caller });
      return partner.ask("MESSAGE", "sip:terminating@mcptt.test", { "Content-Type": INFO }, body);
    };
    expect((await ask(userId(2))).get("Warning")).toContain("this partner's");
    expect((await ask("sip:a@north.test")).text).toMatch(/mcptt-refused-by/i);
  });

  test("we show our certificate to a server, and send nothing to one that cannot prove the URI's name", async () => {
    const serve = (identity) => answering(createTlsServer({ ...identity, ca: pki.ca, requestCert: true }));
    const servers = [
      await serve(pki.selfSigned("impostor", "DNS:east.test")),
      await serve(pki.issue("misnamed", "DNS:host.test")),
      await serve(pki.issue("east", "DNS:east.test")),
    ];
    publish(
      "_sips._tcp.east.test",
      servers.map(({ port }) => port),
    );
    await rig.probe.take(rig.probe.request("MESSAGE", "sips:a@east.test").callId, 200);
    expect(servers.map(({ items }) => items.length)).toEqual([0, 0, 1]);
    expect(servers[2].items[0].get("Contact")).toContain(";transport=tls>");

    // The open connection is not good for another name.
    const { callId } = rig.probe.request("MESSAGE", `sips:a@host.test:${servers[2].port}`);
    expect((await rig.probe.take(callId, 503)).message.reason).toContain("does not match");
  });

  test("a call between radios on TLS outlives a broken certificate file and a new certificate", async () => {
    const { signIn, signOutAll } = radiosOn(() => ({ sip: address(), http: rig.cluster.http }));
    onTestFinished(signOutAll);
    const [ann, bob] = await Promise.all([38, 39].map((n) => signIn(n, { transport: "tls", ca: pki.ca })));
    const call = await ann.call(GROUP);
    await bob.joined();
    async function shown() {
      const socket = connect({ host: "127.0.0.1", port: Number(address().split(":")[1]), ca: pki.ca });
      await once(socket, "secureConnect");
      const name = socket.getPeerCertificate().subject.CN;
      socket.destroy();
      return name;
    }

    const renewed = pki.issue("renewed", "IP:127.0.0.1");
    writeFileSync(ours.certFile, renewed.cert);
    const log = () => readFileSync(join(rig.cluster.dataDir, "logs", "sip-edge-0.log"), "utf8");
    await expect.poll(log).toContain("the last good ones stay");
    expect(await shown()).toBe("ours");
    writeFileSync(ours.keyFile, renewed.key);
    await expect.poll(shown, { interval: 200 }).toBe("renewed");

    await call.talk(framesOf(1, 5));
    await expect.poll(() => bob.heard).toEqual(framesOf(1, 5));
    await call.hangUp();
    await expect.poll(() => bob.received("BYE").length).toBe(1);
    expect(bob.sip.filter(({ message }) => message.method === "REGISTER" && message.status === 200)).toHaveLength(1);
  });

  test("`up` refuses a key that is not the certificate's", async () => {
    const flags = ["--tls-cert", ours.certFile, "--tls-key", pki.issue("stray", "DNS:a.test").keyFile];
    const dataDir = join(rig.cluster.dataDir, "second");
    await expect(spawnUp(["--data-dir", dataDir, ...flags]).ready).rejects.toThrow("Cannot use the TLS files");
  });
});
