import { once } from "node:events";
import { createServer } from "node:net";
import { header, headerList } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { edgeRig, inDialog, sameHop, TRUSTED, uriIn } from "../support/edge-rig.ts";

const rig = edgeRig({ env: { MCPTT_SIP_REQUESTS_PER_SECOND: "40" } });
const PARTICIPATING = "sip:participating@mcptt.test";
const isRequest = (method) => (one) => one.status === 0 && one.method === method;

describe("refusals", () => {
  test.for([
    [200, "OPTIONS", { "Max-Forwards": 0 }, "Allow", "INVITE"],
    [400, "INVITE", { From: "<sip:x" }, "Warning", "From: Malformed address"],
    [400, "INVITE", { "Max-Forwards": "many" }, "Warning", "Max-Forwards"],
    [403, "INVITE", { "P-Asserted-Identity": "<sip:radio-0@mcptt.test>" }, "Warning", "Not registered"],
    [420, "INVITE", { Require: "timer, frob" }, "Unsupported", "frob"],
    [481, "BYE", {}, "Warning", "No such dialog"],
    [481, "CANCEL", {}, "Warning", "No such dialog"],
    [483, "INVITE", { "Max-Forwards": 0 }, "Warning", "Max-Forwards"],
    [501, "FROB", {}, "Warning", "Unsupported method"],
  ])("%i to a stranger's %s", async ([status, method, fields, name, value]) => {
    const response = await (await rig.socket({ user: "nobody" })).ask(method, PARTICIPATING, fields);
    expect([response.status, response.get(name)]).toEqual([status, expect.stringContaining(value)]);
  });

  test("a radio reaches no identity but the participating ones", async () => {
    const radio = await rig.radio();
    for (const name of ["controlling", "terminating", "private-call", "first-to-answer", "ambient-listening"]) {
      expect((await radio.ask("INVITE", `sip:${name}@mcptt.test`)).get("Warning")).toContain("configured peer");
    }
    expect((await radio.ask("INVITE", "sip:other@mcptt.test")).status).toBe(404);
    const peer = await rig.socket({ host: TRUSTED });
    expect((await peer.ask("INVITE", "sip:controlling@mcptt.test")).get("Warning")).toContain("mcptt-request-uri");
  });

  test("a flood gets 503 with Retry-After, and its neighbour is served", async () => {
    const [noisy, quiet] = [await rig.socket(), await rig.socket()];
    for (let n = 0; n < 150; n++) noisy.request("OPTIONS", PARTICIPATING);
    expect((await noisy.take(({ status }) => status === 503)).get("Retry-After")).toMatch(/^[1-4]$/);
    expect((await quiet.ask("OPTIONS", PARTICIPATING)).status).toBe(200);
  });

  test("18.2.2: without rport the response goes to the port in Via", async () => {
    const [sender, listener] = [await rig.socket(), await rig.socket()];
    const request = sender.request("OPTIONS", PARTICIPATING, {
      Via: `SIP/2.0/UDP localhost:${listener.port};branch=z9hG4bK1`,
    });
    expect((await listener.final(request)).get("Via")).toMatch(/;received=127.0.0.1$/);
  });
});

describe("trust", () => {
  const claims = {
    "P-Asserted-Identity": "<sip:chief@mcptt.test>",
    "P-Asserted-Service": "urn:claimed",
    "P-Preferred-Service": "urn:preferred",
    "Mcptt-Sign-In": "{}",
    Authorization: 'Digest response="x"',
  };
  async function arrival(socket, fields) {
    const { message, flow, sourceHost } = await rig.probe.take(
      socket.request("PUBLISH", rig.probeUri, fields).callId,
      "PUBLISH",
    );
    const [identity, service] = ["identity", "service"].map((what) => headerList(message, `p-asserted-${what}`));
    return { identity, service, flow, sourceHost, names: message.headers.map(({ name }) => name) };
  }

  test("a radio's claims are replaced by what it registered as", async () => {
    const radio = await rig.radio({ host: "127.0.0.3" });
    const seen = await arrival(radio, claims);
    expect(seen).toMatchObject({ identity: [`<${radio.aor}>`], service: ["urn:preferred"], sourceHost: "127.0.0.3" });
    expect(seen.flow).toMatchObject({ trusted: false, aor: radio.aor, contact: `sip:${radio.user}@${radio.local}` });
    expect(seen.names).toEqual(["max-forwards", "contact", "p-asserted-identity", "p-asserted-service"]);
  });

  test("a peer is believed, and is a registered user when it asserts nothing", async () => {
    const peer = await rig.radio({ host: TRUSTED });
    expect(await arrival(peer, claims)).toMatchObject({
      identity: ["<sip:chief@mcptt.test>"],
      service: ["urn:claimed"],
      flow: { trusted: true, aor: "" },
    });
    expect(await arrival(peer, {})).toMatchObject({ identity: [`<${peer.aor}>`], flow: { trusted: false } });
  });

  test("RFC 3325 7: Privacy id hides the caller from a radio", async () => {
    const radio = await rig.radio();
    const shown = async (privacy) => {
      const headers = { privacy, "p-asserted-identity": "<sip:chief@mcptt.test>" };
      const { callId } = rig.probe.request("NOTIFY", radio.flow.contact, radio.flow, { headers });
      return (await radio.take((one) => one.callId === callId)).get("P-Asserted-Identity");
    };
    expect([await shown("none"), await shown("header;id")]).toEqual(["<sip:chief@mcptt.test>", undefined]);
  });
});

describe.for(["udp", "tcp"])("dialogs over %s", (transport) => {
  test("a radio's call: one envelope for each message, a 2xx until its ACK, and tokens that open", async () => {
    const radio = await rig.radio({ transport });
    const invite = radio.request("INVITE", rig.probeUri);
    radio.send(invite.text);
    const arrived = await rig.probe.take(invite.callId, "INVITE");
    expect(arrived.message.uri).toBe("sip:session@mcptt.test");
    const sent = rig.probe.respond(arrived, 200);
    const ok = await radio.final(invite);
    expect((await radio.final(invite)).text).toBe(ok.text);
    expect(ok.text).not.toMatch(/plain|session|probe/);
    expect(ok.get("Contact")).toContain(`@${rig.cluster.sip}${transport === "tcp" ? ";transport=tcp" : ""}>`);
    expect(rig.probe.isPending(sent.id)).toBe(true);

    const target = uriIn(ok.get("Contact"));
    radio.request("ACK", target, { ...inDialog(ok), CSeq: sameHop(invite, "ACK").CSeq });
    expect((await rig.probe.take(invite.callId, "ACK")).message.toTag).toBe("plain");
    await expect.poll(() => rig.probe.isPending(sent.id)).toBe(false);

    const forged = ok.get("To").replace(/tag=(.)/, (_, first) => `tag=${first === "A" ? "B" : "A"}`);
    expect((await radio.ask("BYE", target, { ...inDialog(ok), To: forged })).status).toBe(481);
    expect((await radio.ask("BYE", target, { To: ok.get("To") })).status).toBe(481);
    const bye = radio.request("BYE", target, inDialog(ok));
    const ending = await rig.probe.take(invite.callId, "BYE");
    expect(header(ending.message, "p-asserted-identity")).toBe(`<${radio.aor}>`);
    rig.probe.respond(ending, 200);
    expect((await radio.final(bye)).get("To")).toBe(ok.get("To"));
    expect(rig.probe.items.filter(({ message }) => message.callId === invite.callId)).toEqual([]);
  });

  test("9.2: a CANCEL gets 200 and follows its INVITE", async () => {
    const radio = await rig.radio({ transport });
    const invite = radio.request("INVITE", rig.probeUri);
    expect((await radio.ask("CANCEL", rig.probeUri, sameHop(invite, "CANCEL"))).status).toBe(200);
    const seen = () => rig.probe.items.filter(({ message }) => message.callId === invite.callId);
    await expect.poll(() => seen().map(({ message }) => message.method)).toEqual(["INVITE", "CANCEL"]);
    expect(header(seen()[1].message, "p-asserted-identity")).toBe(`<${radio.aor}>`);
    rig.probe.respond(seen()[0], 487);
    expect((await radio.final(invite)).status).toBe(487);
  });

  test("a call to a radio: its responses are asserted, and each 2xx gets the ACK", async () => {
    const radio = await rig.radio({ transport });
    const { callId } = rig.probe.request("INVITE", radio.flow.contact, radio.flow);
    const invite = await radio.take(isRequest("INVITE"));
    expect([invite.get("Max-Forwards"), invite.get("Contact")]).toEqual(["70", expect.stringMatching(/>;isfocus$/)]);
    radio.respond(invite, 200, { "P-Asserted-Identity": "<sip:chief@mcptt.test>" });
    const { message } = await rig.probe.take(callId, 200);
    expect([message.fromTag, headerList(message, "p-asserted-identity")]).toEqual(["plain", [`<${radio.aor}>`]]);
    rig.probe.request("ACK", radio.flow.contact, radio.flow, { callId, toTag: "raw" });
    const ack = await radio.take(isRequest("ACK"));
    radio.respond(invite, 200);
    expect((await radio.take(isRequest("ACK"))).text).toBe(ack.text);
  });
});

test("9.1: our CANCEL waits for a provisional response and has its INVITE's branch", async () => {
  const radio = await rig.radio();
  const { callId } = rig.probe.request("INVITE", radio.flow.contact, radio.flow);
  const sent = rig.probe.request("CANCEL", radio.flow.contact, radio.flow, { callId });
  await radio.take(isRequest("INVITE"));
  const invite = await radio.take(isRequest("INVITE"));
  expect(radio.items.filter(isRequest("CANCEL"))).toEqual([]);
  radio.respond(invite, 180);
  expect((await radio.take(isRequest("CANCEL"))).get("Via")).toBe(invite.get("Via"));
  radio.respond(invite, 487);
  expect((await radio.take(isRequest("ACK"))).get("Via")).toBe(invite.get("Via"));
  await rig.probe.take(callId, 487);
  await expect.poll(() => rig.probe.isPending(sent.id)).toBe(false);
});

test("a silent stream means 503, and the call that it accepts too late is ended", async () => {
  const radio = await rig.radio();
  rig.probe.acknowledging = false;
  const invite = radio.request("INVITE", rig.probeUri);
  const refusal = await radio.final(invite);
  expect([refusal.status, refusal.get("Retry-After")]).toEqual([503, expect.any(String)]);
  await rig.probe.take(invite.callId, "CANCEL");
  rig.probe.respond(await rig.probe.take(invite.callId, "INVITE"), 200);
  expect((await rig.probe.take(invite.callId, "BYE")).message.toTag).toBe("plain");
  expect(radio.items.filter(({ status }) => status === 200)).toEqual([]);
});

describe("other systems", () => {
  test("12.2.1.1: loose and strict routes choose the next hop", async () => {
    const [proxy, far] = [await rig.socket({ host: TRUSTED }), await rig.socket({ host: TRUSTED })];
    const flow = await rig.flowOf(far);
    const ask = async (hop, uri, route) => {
      const { callId } = rig.probe.request("BYE", uri, flow, { toTag: "raw", headers: { route } });
      const request = await hop.take((one) => one.callId === callId);
      hop.respond(request, 200);
      expect((await rig.probe.take(callId, 200)).flow).toMatchObject({ trusted: true, port: hop.port });
      return request.line;
    };
    expect(await ask(proxy, `sip:${far.local}`, `<sip:${proxy.local};lr>`)).toContain(far.local);
    expect(await ask(proxy, `sip:${proxy.local}`, `<sip:${far.local}>`)).toContain(proxy.local);
    expect(await ask(far, "sip:radio@localhost", undefined)).toContain("radio@localhost");

    const { callId } = far.request("PUBLISH", `sip:${rig.cluster.sip}`, { Route: `<${rig.probeUri}>` });
    expect((await rig.probe.take(callId, "PUBLISH")).message.uri).toBe("sip:session@mcptt.test");
  });

  test("a TCP peer is dialled, and one that refuses is a 503", async () => {
    const server = createServer().listen(0, TRUSTED);
    await once(server, "listening");
    const uri = `sip:${TRUSTED}:${server.address().port};transport=tcp`;
    rig.probe.request("NOTIFY", uri);
    const [socket] = await once(server, "connection");
    expect(String((await once(socket, "data"))[0])).toMatch(/^NOTIFY .*\r\nVia: SIP\/2.0\/TCP /);
    socket.end();
    await once(server.close(), "close");
    const { message } = await rig.probe.take(rig.probe.request("NOTIFY", uri).callId, 503);
    expect(message.reason).toMatch(/^Transport failure/);
  });
});
