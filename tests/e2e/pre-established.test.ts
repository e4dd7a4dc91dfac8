import { once } from "node:events";
import type { Invitation } from "@mcptt/client";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, GROUP, radiosOn, userId } from "../support/radios.ts";
import { allLeft, onSessionWith, requests, says, saysUntilHeard } from "../support/sessions.ts";

const [CHAT, URGENT] = [`sip:chat@${DOMAIN}`, `sip:urgent@${DOMAIN}`];
const members = [1, 2, 3].map(userId);
const base = fleetOf(3, [
  { id: CHAT, kind: "chat", members },
  { id: URGENT, kind: "prearranged", members, allow: ["MCPTT-emergency-call", "conference-state"] },
]);
const allow = ["emergency-group-call", "cancel-group-emergency"];
const fleet = { ...base, users: base.users.map((user) => ({ ...user, allow })) };

let cluster: Cluster;
const radios = radiosOn(() => cluster);
beforeAll(async () => {
  cluster = await startCluster({ fleet, replicas: 2 });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

const onSession = onSessionWith(radios.signIn);
const pair = (options = {}) => Promise.all([onSession(1, options), onSession(2, options)]);

async function total(service: string, name: string) {
  const running = cluster.processes().filter((one) => one.service === service);
  const counts = await Promise.all(
    running.map(async ({ health }) => (await (await fetch(`${health}/status`)).json())[name]),
  );
  return counts.reduce((sum, count) => sum + count);
}

test("several group calls in turn go by REFER, Connect and Disconnect, across packings, and leave two ports each", async () => {
  const [one, two] = await Promise.all([onSession(1), onSession(2, { packing: "bandwidth-efficient" })]);
  for (const [caller, called] of [
    [one, two],
    [two, one],
    [one, two],
  ]) {
    const call = await caller.call(GROUP);
    await says(caller, called);
    expect(called.calls).toMatchObject([{ group: GROUP, caller: caller.id }]);
    expect(called.events).toContain(`talker ${caller.id}`);
    await says(called, caller);
    await call.hangUp();
    await allLeft(caller, called);
    expect(called.events.at(-1)).toBe("ended released");
  }
  expect(requests(one)).toEqual(Array(4).fill("out REFER"));
  expect(requests(two)).toEqual(Array(2).fill("out REFER"));
  await expect.poll(() => total("media", "legs")).toBe(2);
  await radios.signOutAll();
  await expect.poll(() => total("media", "sessions")).toBe(0);
});

test("6.4: the implicit floor request is granted unasked, and without it the floor stays idle", async () => {
  const [one, two] = await pair();
  const first = await one.call(GROUP);
  await expect.poll(() => one.events).toContain("granted");
  await first.hangUp();
  await allLeft(two);
  one.events.length = 0;
  await one.call(GROUP, { implicitFloor: false });
  await expect.poll(() => one.events).toEqual(["idle"]);
});

test("a chat group is joined by REFER, with a radio that has no session; a second call goes on demand", async () => {
  const [one, two] = await Promise.all([onSession(1), radios.signIn(2)]);
  for (const radio of [one, two]) await radio.call(CHAT, { chat: true, implicitFloor: false });
  await says(one, two);
  await says(two, one);
  await one.call(GROUP);
  expect(requests(one)).toEqual(["out REFER", "out INVITE"]);
});

test("a refusal by the controlling function comes by Disconnect, and the session serves the next call", async () => {
  const [one, two] = await Promise.all([onSession(1, { groups: [] }), onSession(2)]);
  await expect(one.call(GROUP)).rejects.toMatchObject({ status: 403, warning: { code: 120 } });
  await one.affiliate(GROUP);
  await expect(one.call(GROUP, { priority: "emergency" })).rejects.toMatchObject({ status: 403, warning: undefined });
  await one.call(GROUP);
  await says(one, two);
  expect(requests(one)).toEqual(Array(3).fill("out REFER"));
});

test("the identity in a Connect serves to watch a call and to re-join it", async () => {
  const [one, two, three] = await Promise.all([1, 2, 3].map((n) => onSession(n, { groups: [URGENT] })));
  await one.call(URGENT, { implicitFloor: false });
  const [call] = await Promise.all([two.joined(), three.joined()]);
  expect(await call.watchParticipants()).toContain(one.id);
  await call.hangUp();
  await two.call(URGENT, { session: call.session, implicitFloor: false });
  await says(two, one, three);
});

test("6.3.2.2.6.3: manual answer is by re-INVITE, which can be declined, cancelled or accepted", async () => {
  const [one, two] = await Promise.all([onSession(1), onSession(2, { answerMode: "manual" })]);
  async function ring(signal?: AbortSignal) {
    const rung = once(two, "invitation");
    const calling = one.call(GROUP, { signal });
    calling.catch(() => {});
    return { calling, invitation: (await rung)[0] as Invitation };
  }
  const settled = () => two.setAnswerMode("manual");

  const declined = await ring();
  expect(declined.invitation).toMatchObject({ group: GROUP, caller: one.id });
  declined.invitation.decline();
  await expect(declined.calling).rejects.toMatchObject({ status: 480 });
  await settled();

  const abort = new AbortController();
  const cancelled = await ring(abort.signal);
  abort.abort(new Error("never mind"));
  await Promise.all([once(cancelled.invitation, "cancelled"), expect(cancelled.calling).rejects.toThrow("never mind")]);
  await settled();

  const accepted = await ring();
  await Promise.all([accepted.invitation.accept(), accepted.calling]);
  await says(one, two);
  await says(two, one);
  expect(requests(two)).toEqual(["in INVITE", "in INVITE", "in CANCEL", "in INVITE"]);
  expect(two.received("INVITE").filter(({ toTag }) => !toTag)).toEqual([]);
});

test("6.3.2.2.5.3 step 1: an emergency call replaces the session, and the radio makes another", async () => {
  const [one, two] = await pair({ groups: [URGENT] });
  const call = await one.call(URGENT, { priority: "emergency" });
  await says(one, two);
  await says(two, one);
  expect(two.calls[0].priority).toBe("emergency");
  expect(header(two.received("INVITE")[0], "replaces")).toMatch(/;to-tag=.+;from-tag=.+/);
  await call.cancelPriority();
  await expect.poll(() => two.calls[0].priority).toBeUndefined();
  await call.hangUp();
  await allLeft(two);
  await expect.poll(() => two.preEstablished).toBe(true);
  await expect.poll(() => total("media", "legs")).toBe(2);
});

test("a call on sessions is raised to an emergency and back, by re-INVITEs in the sessions' dialogs", async () => {
  const [one, two] = await pair({ groups: [URGENT] });
  const call = await one.call(URGENT);
  await says(one, two);
  await call.upgrade("emergency");
  await expect.poll(() => two.calls[0].priority).toBe("emergency");
  await says(one, two);
  await call.cancelPriority();
  await expect.poll(() => two.calls[0].priority).toBeUndefined();
  await says(two, one);
  expect(requests(two)).toEqual(["in INVITE", "in INVITE"]);
});

test("8.3: a radio that moves takes its session and its call along", async () => {
  const [one, two] = await pair();
  await one.call(GROUP);
  await says(one, two);
  await two.move({ localAddress: "127.0.0.2" });
  await says(one, two);
  await says(two, one);
});

test("sessions and their call outlive kill -9 of participating and of media", async () => {
  const [one, two] = await pair();
  await one.call(GROUP);
  await says(one, two);
  await Promise.all(
    ["participating", "media"].flatMap((service) => [0, 1].map((replica) => cluster.kill(service, { replica }))),
  );
  await cluster.whenReady();
  await expect.poll(() => total("media", "legs"), { timeout: 30_000 }).toBe(6);
  // What belonged to a media process that came back late is moving to the other.
  await saysUntilHeard(two, one);
  await one.calls[0].hangUp();
  await allLeft(two);
  await two.call(GROUP);
  await says(two, one);
  for (const radio of [one, two]) expect(requests(radio).filter((one) => /BYE|out INVITE/.test(one))).toEqual([]);
});

test("sessions and their call move by re-INVITE when a media process is gone", async () => {
  const [one, two] = await pair();
  await one.call(GROUP);
  await says(one, two);
  for (const replica of [0, 1]) {
    await cluster.kill("media", { replica, signal: "SIGSTOP" });
    try {
      const { health } = cluster.processes().find((entry) => entry.service === "media" && entry.replica !== replica);
      const legs = async () => (await (await fetch(`${health}/status`)).json()).legs;
      await expect.poll(legs, { timeout: 30_000 }).toBeGreaterThanOrEqual(6);
      // Each re-INVITE has had its effect once a floor request crosses all of them.
      await saysUntilHeard(two, one);
    } finally {
      await cluster.kill("media", { replica });
      await cluster.whenReady();
    }
  }
  for (const radio of [one, two]) expect(requests(radio)).toContain("in INVITE");
  expect([one, two].flatMap(({ events }) => events.filter((event) => event.startsWith("ended")))).toEqual([]);
});
