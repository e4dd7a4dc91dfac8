import pg from "pg";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Rig, startRig } from "../chaos/rig.ts";
import { PRIVATE } from "../support/private-calls.ts";
import { fleetOf, framesOf, GROUP, radiosOn, userId } from "../support/radios.ts";
import { endings, reInvites, talking } from "../support/talking.ts";

const TIMED = "sip:timed@mcptt.test";
const TIMED_SECONDS = 5;

let rig: Rig;
const { signIn, signInMany, signOutAll } = radiosOn(() => rig);
beforeAll(async () => {
  const timed = { id: TIMED, kind: "prearranged", maxDuration: TIMED_SECONDS, members: [1, 2].map(userId) };
  const fleet = fleetOf(3, [timed]);
  const users = fleet.users.map((user) => ({ ...user, allow: PRIVATE }));
  rig = await startRig({ fleet: { ...fleet, users }, replicas: 2 });
});
afterEach(async () => {
  await rig.whenReady();
  await signOutAll();
});
afterAll(() => rig?.stop());

/** The one replica that holds something, once the last test's leavings have gone. */
async function holder(service: string, field: string) {
  const counts = async () =>
    (await Promise.all([0, 1].map((replica) => rig.status(service, replica)))).map((s) => s[field]);
  await expect.poll(async () => (await counts()).toSorted()).toEqual([0, 1]);
  return (await counts()).indexOf(1);
}

async function ownerOfCall() {
  await expect.poll(async () => (await rig.status("controlling", 0)).streams.partitions).toBe(32);
  await expect.poll(async () => (await rig.status("controlling", 1)).streams.partitions).toBe(32);
  return holder("controlling", "calls");
}

async function query(text: string) {
  const client = new pg.Client(rig.databaseUrl);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

test("media that is gone for good is replaced by re-INVITE, and the talker goes on without pressing again", async () => {
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { transport: "tcp" })]);
  const { isHeard, stop } = await talking(ann, bob);
  const lost = await holder("media", "sessions");
  await rig.frozen("media", lost, async () => {
    await expect.poll(() => [reInvites(ann).length, reInvites(bob).length]).toEqual([1, 1]);
    await isHeard();
  });
  await stop();
  expect(endings(ann, bob)).toEqual([]);
  // It wakes up with a session that is no longer wanted.
  await expect.poll(async () => (await rig.status("media", lost)).sessions).toBe(0);
});

test("an encrypted call moves in the same way, and is still heard", async () => {
  const [ann, bob] = await signInMany(2, { groups: [] });
  const { isHeard, stop } = await talking(ann, bob, await ann.private.call(bob.id, { encrypt: true }));
  const lost = await holder("media", "sessions");
  await rig.frozen("media", lost, async () => {
    await expect.poll(() => [ann, bob].every((radio) => reInvites(radio).length > 0)).toBe(true);
    await isHeard();
  });
  await stop();
  expect([bob.calls, endings(ann, bob)]).toMatchObject([[{ encrypted: true }], []]);
  await expect.poll(async () => (await rig.status("media", lost)).sessions).toBe(0);
});

test("draining media lets a talker finish and a member join, and then moves the call", async () => {
  const [ann, bob] = await signInMany(2);
  const { call, isHeard, stop } = await talking(ann, bob);
  const cat = await signIn(3, { retryForMs: 0 });
  const draining = rig.entry("media", await holder("media", "sessions"));
  const gone = rig.kill("media", { replica: draining.replica, signal: "SIGTERM" });
  await expect.poll(async () => (await fetch(`${draining.health}/readyz`)).status).toBe(503);
  await cat.call(GROUP);
  await isHeard();
  const sent = await stop();
  await expect.poll(() => bob.heard.length).toBe(sent);

  await gone;
  await expect.poll(() => [ann, bob, cat].map((radio) => reInvites(radio).length)).toEqual([1, 1, 1]);
  await call.talk(framesOf(2, 5));
  await expect.poll(() => cat.heard.slice(-5)).toEqual(framesOf(2, 5));
});

test("an owner that wakes with a timer overdue commits and sends nothing: its successor has fired it", async () => {
  const [ann, bob] = await signInMany(2, { groups: [TIMED] });
  await expect.poll(async () => (await rig.status("controlling", 1)).streams.partitions).toBe(32);
  const began = Date.now();
  const call = await ann.call(TIMED);
  const owner = await ownerOfCall();
  const stream = `SELECT version, type FROM controlling.events WHERE stream = 'group/${TIMED}' ORDER BY version`;
  let events: { type: string }[];
  await rig.frozen("controlling", owner, async () => {
    expect(await call.ended).toBe("released");
    expect(Date.now() - began).toBeGreaterThanOrEqual(TIMED_SECONDS * 1000);
    await expect.poll(async () => (await rig.status("controlling", 1 - owner)).streams.unsettled).toBe(0);
    events = await query(stream);
  });
  await expect.poll(async () => (await rig.status("controlling", owner)).calls).toBe(0);
  await expect.poll(async () => (await rig.status("controlling", 1 - owner)).streams.partitions).toBe(32);
  expect(await query(stream)).toEqual(events);
  expect(events.filter(({ type }) => type === "callEnded")).toHaveLength(1);
  expect([ann, bob].map((radio) => radio.received("BYE").length)).toEqual([1, 1]);
});

test("a frozen edge does not send, on waking, the invitation that another has delivered for it", async () => {
  const spare = await rig.replicaWhere("sip-edge", ({ sip }) => sip.listeners.length === 1);
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { sip: rig.entry("sip-edge", spare).sip })]);
  await rig.frozen("sip-edge", spare, () => ann.call(GROUP));
  await bob.setAnswerMode("automatic");
  expect([bob.received("INVITE").length, bob.calls.length]).toEqual([1, 1]);
});

test.for(["udp", "tcp"] as const)(
  "a dialog on %s goes on through the second edge, with a BYE that the first never read",
  async (transport) => {
    const [ann, bob] = await signInMany(2, { transport, retryForMs: 0 });
    const call = await ann.call(GROUP);
    await bob.joined();
    const first = await rig.replicaWhere("sip-edge", ({ sip }) => sip.listeners.length === 2);
    await rig.kill("sip-edge", { replica: first, signal: "SIGSTOP" });
    const hungUp = call.hangUp();
    await expect.poll(() => ann.sip.at(-1).message.method).toBe("BYE");
    await rig.kill("sip-edge", { replica: first });
    await hungUp;
    await expect.poll(() => endings(bob)).toEqual(["ended released"]);
    expect(ann.sip.findLast(({ message }) => message.method === "BYE").message.status).toBe(200);
  },
);
