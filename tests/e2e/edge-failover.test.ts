import { expect, test, vi } from "vitest";
import { edgeRig, inDialog, sameHop, uriIn } from "../support/edge-rig.ts";

const rig = edgeRig({ replicas: 2 });
const requestIn = (callId, method) => (one) => one.status === 0 && one.callId === callId && one.method === method;

async function restart(replica) {
  await rig.cluster.kill("sip-edge", { replica });
  await rig.cluster.whenReady();
}

test("a dialog that began at one edge goes on through the other, whose ACK stops the 2xx", async () => {
  const radio = await rig.radio({ target: rig.edge(0) });
  const invite = radio.request("INVITE", rig.probeUri);
  const sent = rig.probe.respond(await rig.probe.take(invite.callId, "INVITE"), 200);
  const ok = await radio.final(invite);
  radio.target = rig.edge(1);
  radio.request("ACK", uriIn(ok.get("Contact")), { ...inDialog(ok), CSeq: sameHop(invite, "ACK").CSeq });
  await expect.poll(() => rig.probe.isPending(sent.id)).toBe(false);
  const bye = radio.request("BYE", uriIn(ok.get("Contact")), inDialog(ok));
  rig.probe.respond(await rig.probe.take(invite.callId, "BYE"), 200);
  expect((await radio.final(bye)).status).toBe(200);
});

test("a request waits for a TCP radio, and follows it to the other edge", async () => {
  const same = { "Call-ID": "moving" };
  const before = await rig.radio({ target: rig.edge(0), transport: "tcp" }, same);
  await before.close();
  const lost = rig.probe.request("INVITE", before.flow.contact, before.flow);
  const { callId, id } = rig.probe.request("BYE", before.flow.contact, before.flow, { toTag: "raw" });
  await rig.probe.take(lost.callId, 503);

  const after = await rig.radio(
    { target: rig.edge(1), transport: "tcp", user: before.user },
    { ...same, CSeq: "9 REGISTER" },
  );
  const bye = await after.take(requestIn(callId, "BYE"));
  expect(bye.line).toContain(after.local);
  after.respond(bye, 200);
  expect((await rig.probe.take(callId, 200)).answers).toBe(id);
  await expect.poll(() => rig.probe.isPending(id)).toBe(false);
});

test("transactions in both directions outlive their edge", async () => {
  const radio = await rig.radio({ target: rig.edge(0) });
  const incoming = radio.request("INVITE", rig.probeUri);
  const arrived = await rig.probe.take(incoming.callId, "INVITE");
  const [accepted, refused, unanswered] = [1, 2, 3].map(() =>
    rig.probe.request("INVITE", radio.flow.contact, radio.flow),
  );
  const [first, second, third] = await Promise.all(
    [accepted, refused, unanswered].map(({ callId }) => radio.take(requestIn(callId, "INVITE"))),
  );
  for (const invite of [first, second]) radio.respond(invite, 180);
  await expect.poll(() => rig.probe.isPending(accepted.id) || rig.probe.isPending(refused.id)).toBe(false);
  await restart(0);
  radio.items.length = 0;

  radio.send(incoming.text);
  await radio.take(({ status }) => status === 100);
  rig.probe.respond(arrived, 486);
  expect((await radio.final(incoming)).status).toBe(486);
  expect(rig.probe.items.filter(({ message }) => message.callId === incoming.callId)).toEqual([]);

  const branchOf = (request) => /branch=[^;]+/.exec(request.get("Via"))[0];
  expect(branchOf(await radio.take(requestIn(third.callId, "INVITE")))).toBe(branchOf(third));
  radio.respond(first, 200, { Via: first.get("Via").replace("z9hG4bK", "z9hG4bKx"), Subject: "forged" });
  radio.respond(first, 200);
  const { message } = await rig.probe.take(first.callId, 200);
  expect([message.fromTag, message.headers.some(({ name }) => name === "subject")]).toEqual(["plain", false]);
  radio.respond(second, 603);
  await rig.probe.take(second.callId, 603);
  expect(branchOf(await radio.take(requestIn(second.callId, "ACK")))).toBe(branchOf(second));
});

test("the other replica takes over the shared port, and the answers that were meant for it", async () => {
  const radio = await rig.radio();
  const request = radio.request("PUBLISH", rig.probeUri);
  const arrived = await rig.probe.take(request.callId, "PUBLISH");
  const holds = async (replica) => {
    const { health } = rig.cluster.processes().find((one) => one.service === "sip-edge" && one.replica === replica);
    const { sip } = await (await fetch(`${health}/status`)).json();
    return sip.listeners.some(({ port }) => port === rig.cluster.sipPort);
  };
  const holder = (await holds(0)) ? 0 : 1;
  await rig.cluster.kill("sip-edge", { replica: holder, signal: "SIGTERM" });
  // Its successor could win the port back.
  const successor = (signal) => rig.cluster.kill("sip-edge", { replica: holder, signal });
  await vi.waitFor(() => successor("SIGSTOP"), { interval: 5, timeout: 20_000 });
  try {
    rig.probe.respond(arrived, 200);
    expect((await radio.final(request)).status).toBe(200);
    expect(await holds(1 - holder)).toBe(true);
  } finally {
    await successor("SIGCONT");
  }
  await rig.cluster.whenReady();
});

test("without NATS a new request gets 503, and one in a dialog waits for it", async () => {
  const radio = await rig.radio();
  const subscribe = radio.request("SUBSCRIBE", rig.probeUri);
  rig.probe.respond(await rig.probe.take(subscribe.callId, "SUBSCRIBE"), 200);
  const ok = await radio.final(subscribe);
  await rig.cluster.kill("nats", { signal: "SIGSTOP" });
  try {
    await expect.poll(async () => (await radio.ask("OPTIONS", rig.probeUri)).status, { interval: 100 }).toBe(503);
    const refusal = await radio.ask("PUBLISH", rig.probeUri);
    expect([refusal.get("Warning"), refusal.get("Retry-After")]).toEqual([
      expect.stringContaining("bus"),
      expect.any(String),
    ]);
    radio.request("SUBSCRIBE", rig.probeUri, { ...inDialog(ok), CSeq: "1000 SUBSCRIBE" });
  } finally {
    await rig.cluster.kill("nats", { signal: "SIGCONT" });
  }
  expect((await rig.probe.take(subscribe.callId, "SUBSCRIBE")).message.cseq).toBe(1000);
});

test.for(["udp", "tcp"])("a request that is unanswered on %s follows a radio that moves", async (transport) => {
  const same = { "Call-ID": "moving" };
  const before = await rig.radio({ transport }, same);
  const { callId } = rig.probe.request("BYE", before.flow.contact, before.flow, { toTag: "raw" });
  await before.take(requestIn(callId, "BYE"));
  const after = await rig.radio({ transport, user: before.user }, { ...same, CSeq: "9 REGISTER" });
  after.respond(await after.take(requestIn(callId, "BYE")), 200);
  expect((await rig.probe.take(callId, 200)).flow.port).toBe(after.port);
});
