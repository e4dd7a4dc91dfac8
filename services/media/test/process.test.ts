import { type Envelope, FloorReport_Kind } from "@mcptt/proto/bus";
import { MediaServiceService, Settings, SyncResult, type WatchResponse } from "@mcptt/proto/media";
import { connectBus, Inbox, Link, parseSettings, partitionOf, partitionSubject } from "@mcptt/runtime";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Infrastructure, startInfrastructure } from "../../../tests/support/infrastructure.ts";
import { startMedia } from "./media-process.ts";
import { frame, frames, radio } from "./radio.ts";

let infrastructure: Infrastructure;
beforeAll(async () => {
  infrastructure = await startInfrastructure();
});
afterAll(() => infrastructure.stop());

async function started(env = {}) {
  const media = await startMedia({ NATS_URL: infrastructure.natsUrl, ...env });
  onTestFinished(media.stop);
  return media;
}

/** What the stream controlling/group/fire is sent. */
async function reportsToFire() {
  const settings = parseSettings({}, { NATS_URL: infrastructure.natsUrl });
  const bus = await connectBus({
    name: "test",
    settings,
    log: { warn() {} },
    readyWhen() {},
    status() {},
    onStop: onTestFinished,
  });
  const inbox = new Inbox();
  const envelopes: Envelope[] = [];
  new Link(bus).listen(partitionSubject("controlling", partitionOf("group/fire")), (envelope, acknowledge) => {
    if (inbox.admit(envelope, acknowledge) !== "new") return;
    envelopes.push(envelope);
    inbox.finish(envelope.id);
  });
  await bus.flush();
  return envelopes;
}

test("floor events are reported in order, also those from while NATS was down", async () => {
  const [media, envelopes] = [await started(), await reportsToFire()];
  const [a, b] = [await radio("a"), await radio("b")];
  const call = await media.call(a, b);
  const traceparent = `00-${"1".repeat(32)}-${"2".repeat(16)}-01`;
  const settings = Settings.create({
    reportTo: "controlling/group/fire",
    node: media.node,
    traceparent,
    maxTalkTimeMs: 20,
  });
  await call.whole({ legs: [a.leg(), b.leg()], settings });
  await infrastructure.kill("nats");
  await a.takeFloor();
  b.send("request");
  await b.next("deny");
  a.speak([frame(1)]);
  await a.next("revoke");
  await call.change({ settings: { ...settings, hangTimeMs: 500 } });
  a.send("release");
  await b.hears([frame(1)]);
  expect(await media.isReady()).toBe(true);

  const { KIND_GRANTED, KIND_DENIED, KIND_REVOKED, KIND_RELEASED, KIND_INACTIVE } = FloorReport_Kind;
  await expect.poll(() => envelopes.length).toBeGreaterThanOrEqual(5);
  expect(envelopes.slice(0, 5).map(({ payload }) => payload?.value.kind.value)).toMatchObject([
    { kind: KIND_GRANTED, session: call.session, leg: "a", user: "sip:a@mcptt.test", node: media.node },
    { kind: KIND_DENIED, leg: "b", cause: 1 },
    { kind: KIND_REVOKED, leg: "a", cause: 2 },
    { kind: KIND_RELEASED, leg: "a" },
    { kind: KIND_INACTIVE, leg: "" },
  ]);
  expect(envelopes[0].traceparent).toBe(traceparent);
  await call.close();
  await expect.poll(media.status).toMatchObject({ undeliveredReports: 0, sessions: 0, legs: 0, pooledSockets: 4 });
});

test("a broadcast's end is reported once its buffered speech has gone out, and waits are reported", async () => {
  const [media, envelopes] = [await started(), await reportsToFire()];
  const kinds = () => envelopes.map(({ payload }) => payload?.value.kind.value.kind);
  const { KIND_GRANTED, KIND_RELEASED, KIND_QUEUED, KIND_DEQUEUED } = FloorReport_Kind;
  const [a, b] = [await radio("a"), await radio("b")];
  b.remote.queueing = true;
  const call = await media.call(a, b);
  const settings = Settings.create({ reportTo: "controlling/group/fire", broadcast: true, buffering: true });
  await call.whole({ legs: [a.leg(), b.leg({ remote: undefined })], settings });
  await a.takeFloor();
  a.speak(frames(20));
  a.send("release");
  await a.next("idle");
  await call.change({ legs: [b.leg()] });
  await expect.poll(kinds, { interval: 2 }).toEqual([KIND_GRANTED, KIND_RELEASED]);
  expect([b.heard(), b.messages().at(-1)?.type]).toEqual([frames(20), "idle"]);

  await call.change({ settings: { ...settings, broadcast: false } });
  await a.takeFloor();
  b.send("request");
  b.send("release");
  await expect.poll(() => kinds().slice(2)).toEqual([KIND_GRANTED, KIND_QUEUED, KIND_DEQUEUED]);
});

test("after kill -9 a call goes on at the same ports, and its talker is stopped and can talk again", async () => {
  const media = await started();
  const [a, b, c] = [await radio("a"), await radio("b"), await radio("c")];
  const call = await media.call(a, b);
  await call.whole({ legs: [a.leg(), b.leg()] });
  await a.takeFloor();
  await b.next("taken");
  await media.crashAndRestart();

  const newCall = media.call(c);
  expect(await call.change({})).toBe(SyncResult.SYNC_RESULT_NEEDS_WHOLE);
  expect(await call.whole({ legs: [a.leg(), b.leg()] })).toBe(SyncResult.SYNC_RESULT_APPLIED);
  await b.next("idle");
  a.speak([frame(9)]);
  await a.next("revoke");
  await a.takeFloor();
  a.speak(frames(3));
  await b.hears(frames(3));
  await newCall;
  expect(await media.status()).toMatchObject({ sessions: 2, legs: 3, sockets: 6 });
});

test("after kill -9 Floor Idle is repeated, for a party that could not be reached at first", async () => {
  const media = await started({ MCPTT_FLOOR_T7_MS: "20" });
  const [a, b] = [await radio("a"), await radio("b")];
  const call = await media.call(a, b);
  await media.crashAndRestart();
  await call.whole({ legs: [a.leg(), b.leg()] });
  for (const _ of [1, 2, 3]) expect(await b.next("idle")).toMatchObject({ type: "idle" });
});

test("SIGTERM drains: calls go on, nothing is reserved, and the process ends with its last session", async () => {
  const media = await started();
  const states: WatchResponse[] = [];
  onTestFinished(media.client.watch(MediaServiceService.watch, {}, { onMessage: (state) => states.push(state) }));
  const [a, b] = [await radio("a"), await radio("b")];
  const call = await media.call(a, b);
  await call.whole({ legs: [a.leg(), b.leg()] });
  await expect.poll(() => states.length).toBeGreaterThan(0);
  media.signal("SIGTERM");
  await expect.poll(() => states.at(-1)).toEqual({ incarnation: states[0].incarnation, legs: 2, draining: true });
  expect(states[0].draining).toBe(false);
  await expect(media.call(await radio("c"))).rejects.toThrow("shutting down");
  await a.takeFloor();
  await call.close();
  expect(await media.exited()).toBe(0);
});

test.for([
  ["SIGTERM", "100"],
  ["SIGINT", "600000"],
] as const)("%s with a grace period of %s ms does not wait for a session", async ([signal, grace]) => {
  const media = await started({ MCPTT_MEDIA_DRAIN_MS: grace });
  const a = await radio("a");
  await (await media.call(a)).whole({ legs: [a.leg()] });
  media.signal(signal);
  expect(await media.exited()).toBe(0);
});

test.for([
  [{ MCPTT_MEDIA_PORTS: "20000-20001" }, /MCPTT_MEDIA_PORTS: expected LOW-HIGH/],
  [{ MCPTT_MEDIA_BIND: "radio.test" }, /MCPTT_MEDIA_BIND: expected an IP address/],
  [{ MCPTT_MEDIA_PORT: "20000-20099" }, /MCPTT_MEDIA_PORT: no such setting \(did you mean MCPTT_MEDIA_PORTS/],
  [{ MCPTT_MEDIA_BIND: "0.0.0.0" }, /MCPTT_MEDIA_ADVERTISE: must be set/],
  [{ MCPTT_MEDIA_ADVERTISE: "127.0.0.300" }, /MCPTT_MEDIA_ADVERTISE: expected an IP address or a name/],
  [{ MCPTT_MEDIA_ADVERTISE: "127.0.0.2", MCPTT_ADVERTISE_CHECK: "on" }, /MCPTT_MEDIA_ADVERTISE: .* did not arrive/],
] as const)("%o stops start-up", ([env, message]) => expect(started(env)).rejects.toThrow(message));
