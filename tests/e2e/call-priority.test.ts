import { once } from "node:events";
import { mediaTypes, readInfo } from "@mcptt/mcptt";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { crewsOf, groupId, nextInvitation, outcomeOf, rawMember, user } from "../support/calls.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, framesOf, radiosOn, userId } from "../support/radios.ts";
import { expectValid } from "../support/schema.ts";

const raise = ["emergency-group-call", "imminent-peril-call"];
const all = [
  ...raise,
  "activate-emergency-alert",
  "cancel-emergency-alert",
  "cancel-group-emergency",
  "cancel-imminent-peril",
];
/** Users 1 and 2 may do everything, 3 may only raise a priority, and 4 may do nothing. */
const users = [user(1, { allow: all }), user(2, { allow: all }), user(3, { allow: raise }), user(4)];
const allow = ["MCPTT-emergency-call", "MCPTT-emergency-alert", "imminent-peril-call"];

/** A group's state outlives its calls, so each test takes a group of its own. */
const spare = Array.from({ length: 24 }, (_, at) => groupId(`incident-${at}`));
const groups = [
  ...spare.map((id) => ({ id })),
  // A call must be set up within these limits.
  { id: groupId("lapsing"), emergencyTimeLimit: 3 },
  { id: groupId("short"), maxDuration: 1, emergencyTimeLimit: 3 },
  { id: groupId("chat"), kind: "chat" },
  { id: groupId("calm"), allow: [] },
].map((group) => ({ kind: "prearranged", members: users.map(({ id }) => id), allow, ...group }));
const location = { latitude: -33.8568, longitude: 151.2153 };
const there = { latitude: expect.closeTo(location.latitude, 4), longitude: expect.closeTo(location.longitude, 4) };
const emergency = { priority: "emergency" } as const;
const peril = { priority: "imminent-peril" } as const;

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const { member, crew, bodies } = crewsOf(radios);
beforeAll(async () => {
  cluster = await startCluster({
    fleet: { domain: DOMAIN, users, groups },
    env: { MCPTT_FLOOR_T1_MS: "6000" },
    restarts: true,
  });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

/** Users 1 to `count`, all in an ordinary call in which nobody talks. */
async function inCall(count: number) {
  const group = spare.pop();
  const radios = await crew(count, group);
  await radios[0].call(group, { implicitFloor: false });
  return { group, radios, calls: await Promise.all(radios.map((radio) => radio.joined())) };
}

describe("starting", () => {
  test("an emergency call affiliates its caller, and brings its alert, place and Resource-Priority", async () => {
    const group = spare.pop();
    const [ann, bob] = await Promise.all([member(1, groupId("calm")), member(2, group)]);
    const told = Promise.all([once(bob, "priority"), once(bob, "alert")]);
    const call = await ann.call(group, { ...emergency, alert: true, location });
    const about = { group, user: ann.id, location: there };
    expect(await told).toMatchObject([[{ ...about, ...emergency }], [about]]);
    expect(header(bob.received("INVITE")[0], "resource-priority")).toBe("mcpttp.15");
    expect([call.priority, ann.inEmergency, bob.inEmergency]).toEqual(["emergency", true, false]);
    await expect.poll(() => ann.groups).toContain(group);
  });

  test("an imminent peril call, which an emergency then overrides", async () => {
    const group = spare.pop();
    const [ann, bob] = await crew(2, group);
    await ann.call(group, peril);
    expect(header(bob.received("INVITE")[0], "resource-priority")).toBe("mcpttp.8");
    await (await bob.joined()).upgrade("emergency");
    await expect.poll(() => ann.news).toEqual(["imminent-peril 1", "emergency 2"]);
    expect([bob.news, ann.inEmergency]).toEqual([ann.news, false]);
  });

  test("an emergency in a chat group invites those who are affiliated", async () => {
    const [ann, bob] = await Promise.all([member(1), member(2, groupId("chat"))]);
    const call = await ann.call(groupId("chat"), { chat: true, implicitFloor: false });
    await call.upgrade("emergency");
    expect(await bob.joined()).toMatchObject({ chat: true, ...emergency });
  });

  test("6.3.3.1.14: without the user's or the group's right, 403 says what was refused", async () => {
    const group = spare.pop();
    const [ann, dan] = await Promise.all([member(1, groupId("calm")), member(4, group)]);
    const refusal = (call: Promise<unknown>) => call.catch(({ status, response }) => [status, readInfo(response)]);
    expect(await refusal(dan.call(group, emergency))).toEqual([403, { emergency: false, alert: false }]);
    expect(await refusal(dan.call(group, peril))).toEqual([403, { imminentPeril: false }]);
    expect(await refusal(dan.alert(group))).toEqual([403, { alert: false }]);
    expect(await refusal(ann.call(groupId("calm"), emergency))).toEqual([403, { emergency: false, alert: false }]);
    expect([ann.inEmergency, dan.inEmergency, dan.news]).toEqual([false, false, []]);
  });

  test("149: the call goes ahead without its alert, and an INFO follows the ACK", async () => {
    const group = spare.pop();
    const [bob, cat] = await Promise.all([member(2, group), member(3, group)]);
    const call = await cat.call(group, { ...emergency, alert: true, implicitFloor: false });
    expect(call.warnings).toMatchObject([{ code: 149 }]);
    await expect.poll(() => cat.received("INFO").map(readInfo)).toEqual([{ emergency: true, alert: false }]);
    expect(header(cat.received("INFO")[0], "info-package")).toBe("g.3gpp.mcptt-info");
    expect(bob.news).toEqual(["emergency 3"]);
    // Its own state has no alert left in it.
    await bob.calls[0].cancelPriority();
    await expect.poll(() => cat.inEmergency).toBe(false);
  });

  test("149: imminent peril asked for in an emergency leaves it an emergency", async () => {
    const { radios, calls } = await inCall(2);
    await calls[0].upgrade("emergency");
    await calls[1].upgrade("imminent-peril");
    await expect
      .poll(() => radios[1].received("INFO").map(readInfo))
      .toEqual([{ emergency: true, imminentPeril: false }]);
    expect(calls.map(({ priority }) => priority)).toEqual(["emergency", "emergency"]);
  });

  test("150 for indicators that do not go together, and 403 for a Resource-Priority without cause", async () => {
    const requestUri = spare.pop();
    const [raw, bob] = await Promise.all([rawMember(cluster, 1), member(2, requestUri)]);
    await raw.affiliate(requestUri);
    for (const indicators of [
      { emergency: true },
      { emergency: true, alert: false, imminentPeril: true },
      { alert: true },
    ]) {
      const refused = await raw.call({ requestUri, ...indicators });
      expect([refused.status, refused.get("Warning")]).toEqual([403, expect.stringContaining('"150 ')]);
    }
    expect((await raw.call({ requestUri }, { "Resource-Priority": "mcpttp.15" })).text).toMatch(
      /^SIP\/2.0 403.*6\.3\.3\.1\.19/s,
    );
    expect(bob.news).toEqual([]);
    const place = { [mediaTypes.location]: "<location-info/>" };
    expect((await raw.call({ requestUri }, { "Resource-Priority": "mcpttp.3" }, place)).status).toBe(200);
    const [invitation] = bob.received("INVITE");
    expect(header(invitation, "resource-priority")).toBe("mcpttp.3");
    expect(invitation.parts.map(({ type }) => type)).not.toContain(mediaTypes.location);
  });

  test("step 1: a user in emergency makes emergency calls, and ordinary ones where the group has no others", async () => {
    const [first, second, calm] = [spare.pop(), spare.pop(), groupId("calm")];
    const [ann, bob] = await crew(2, second);
    await ann.alert(first);
    expect((await ann.call(second)).priority).toBe("emergency");
    await Promise.all([ann, bob].map((radio) => radio.affiliate(calm)));
    expect((await ann.call(calm)).priority).toBeUndefined();
  });
});

describe("upgrading and cancelling", () => {
  test.each(["emergency", "imminent-peril"] as const)(
    "%s: those in the call get a re-INVITE, the others a MESSAGE",
    async (priority) => {
      const { radios, calls } = await inCall(3);
      const [ann, bob, cat] = radios;
      await calls[2].hangUp();
      const told = Promise.all([once(ann, "priority"), once(cat, "priority")]);
      await calls[1].upgrade(priority, { location });
      expect((await told).flat()).toMatchObject(Array(2).fill({ priority, user: bob.id, location: there }));
      expect(await outcomeOf(cat.cancelPriority(calls[0].group))).toBe("403");
      await calls[0].cancelPriority();
      await expect.poll(() => radios.map(({ news }) => news)).toEqual(Array(3).fill([`${priority} 2`, "normal"]));
      expect(radios.map((radio) => radio.received("MESSAGE").length)).toEqual([0, 0, 2]);
      expect([bob.inEmergency, bob.calls.length]).toEqual([false, 1]);
    },
  );

  test("an emergency talker pre-empts, and nobody cancels while it talks", async () => {
    const { radios, calls } = await inCall(3);
    await calls[0].requestFloor();
    await calls[2].upgrade("emergency");
    await calls[2].requestFloor();
    await calls[2].send(framesOf(3, 5));
    await expect.poll(() => radios[1].heard).toEqual(framesOf(3, 5));
    expect(radios[0].events).toContain("revoked 4");
    expect(await outcomeOf(calls[1].cancelPriority())).toBe("403");
    expect(calls[1].priority).toBe("emergency");
    await calls[2].releaseFloor();
    await expect.poll(() => outcomeOf(calls[1].cancelPriority())).toBe("accepted");
  });

  test("two who upgrade at once are both in emergency, and each hears of the other", async () => {
    const { radios, calls } = await inCall(2);
    await Promise.all(calls.map((call) => call.upgrade("emergency")));
    await expect
      .poll(() => radios.map(({ news }) => news.toSorted()))
      .toEqual(Array(2).fill(["emergency 1", "emergency 2"]));
  });

  test("a member who is still ringing hears of the emergency", async () => {
    const group = spare.pop();
    const [[ann], cat] = await Promise.all([crew(2, group), member(3, group, { answerMode: "manual" })]);
    const [call] = await Promise.all([ann.call(group), nextInvitation(cat)]);
    await call.upgrade("emergency", { alert: true });
    await expect.poll(() => cat.news).toEqual(["emergency 1", "alert 1"]);
  });

  test("the alert is cancelled with the emergency", async () => {
    const { radios, calls } = await inCall(2);
    await calls[0].upgrade("emergency", { alert: true });
    await expect.poll(() => radios[1].news).toEqual(["emergency 1", "alert 1"]);
    await calls[0].cancelPriority({ alert: true });
    await expect.poll(() => radios[1].news.slice(2)).toEqual(["normal", "cancelled 1 by 1"]);
    expect(radios[0].inEmergency).toBe(false);
  });

  test("TNG2 ends the emergency and not the call", async () => {
    const [ann, bob] = await crew(2, groupId("lapsing"));
    const call = await ann.call(groupId("lapsing"), { ...emergency, implicitFloor: false });
    await expect.poll(() => [ann.news.at(-1), bob.news]).toEqual(["normal", ["emergency 1", "normal"]]);
    await call.talk(framesOf(1, 3));
    await expect.poll(() => bob.heard).toEqual(framesOf(1, 3));
  });

  test("TNG3 waits while there is an emergency", async () => {
    const [ann, bob] = await crew(2, groupId("short"));
    const call = await ann.call(groupId("short"), emergency);
    expect(await call.ended).toBe("released");
    await expect.poll(() => bob.news).toEqual(["emergency 1", "normal"]);
  });

  test("a radio that missed the cancellation can still call", async () => {
    const group = spare.pop();
    const [ann, bob] = await crew(2, group);
    await (await ann.call(group, emergency)).hangUp();
    await bob.deaffiliate(group);
    await ann.cancelPriority(group);
    await bob.affiliate(group);
    expect(bob.priorityOf(group)).toBe("emergency");
    expect((await bob.call(group)).priority).toBeUndefined();
  });
});

test("an alert affiliates, reaches the group with its place, gets a receipt, and is cancelled by its user or another", async () => {
  const group = spare.pop();
  const [ann, bob, cat] = await Promise.all([member(1), member(2, group), member(3, group)]);
  const told = once(cat, "alert");
  expect(await ann.alert(group, { location })).toEqual({ receipt: true });
  expect(await told).toEqual([{ group, user: userId(1), location: there, organisation: DOMAIN }]);
  expect(await outcomeOf(cat.cancelAlert(group, { user: ann.id }))).toBe("403");
  expect(await ann.cancelAlert(group)).toEqual({ receipt: true });
  await ann.alert(group);
  expect([ann.inEmergency, ann.priorityOf(group)]).toEqual([true, undefined]);
  await bob.cancelAlert(group, { user: ann.id });
  await expect.poll(() => cat.news).toEqual(["alert 1", "cancelled 1 by 1", "alert 1", "cancelled 1 by 2"]);
  await expect.poll(() => [ann.news, ann.inEmergency]).toEqual([["cancelled 1 by 2"], false]);
});

test("the emergency outlives its call and a restart, until a MESSAGE cancels it", async () => {
  const group = spare.pop();
  const [ann, bob] = await crew(2, group);
  await (await ann.call(group, emergency)).hangUp();
  await expect.poll(() => bob.calls).toEqual([]);
  await ann.signOut();
  await cluster.restart();
  const dan = await member(4, group);
  const call = await dan.call(group);
  expect(call.priority).toBe("emergency");
  expect(readInfo(bob.received("INVITE").at(-1))).toMatchObject({ emergency: true });
  await call.hangUp();
  await expect.poll(() => bob.calls).toEqual([]);
  await bob.cancelPriority(group);
  await expect.poll(() => dan.priorityOf(group)).toBeUndefined();
  expect((await dan.call(group)).priority).toBeUndefined();
});

test("every mcptt-info and location body in this file is valid against its schema", async (context) => {
  const group = spare.pop();
  const [ann] = await crew(2, group);
  await ann.call(group, { ...emergency, location });
  expectValid(context, bodies(/mcptt-info/));
  expectValid(context, bodies(/location-info/));
});
