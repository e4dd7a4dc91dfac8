import { once } from "node:events";
import type { Invitation, RefusedError } from "@mcptt/client";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { fleetOf, framesOf, GROUP, PASSWORD, publicId, radiosOn, type TestRadio, userId } from "../support/radios.ts";

const group = (name: string) => `sip:${name}@mcptt.test`;
const members = [1, 2, 3].map(userId);
const fleet = fleetOf(4, [
  { id: group("disabled"), kind: "prearranged", disabled: true, members },
  { id: group("others"), kind: "prearranged", members: [userId(2)] },
  { id: group("chat"), kind: "chat", members },
  { id: group("small"), kind: "prearranged", maxParticipants: 2, members },
  { id: group("brief"), kind: "prearranged", hangTime: 1, members },
  {
    id: group("strict"),
    kind: "prearranged",
    members: [{ id: userId(1), mayInitiate: false, mayJoin: false }, userId(2), userId(3)],
  },
]);
const extraUsers = [
  { id: userId(5), publicId: publicId(5), password: PASSWORD, barredFromGroupCalls: true },
  { id: userId(6), publicId: publicId(6), password: PASSWORD, maxGroupCalls: 1 },
];

let cluster: Cluster;
const { signIn, signInMany, signOutAll } = radiosOn(() => cluster);
beforeAll(async () => {
  const pair = { id: group("pair"), kind: "prearranged", members: [userId(2), userId(6)] };
  cluster = await startCluster({
    fleet: { ...fleet, users: [...fleet.users, ...extraUsers], groups: [...fleet.groups, pair] },
    restarts: true,
  });
});
afterEach(signOutAll);
afterAll(() => cluster?.stop());

const refusalOf = (call: Promise<unknown>) =>
  call.then(
    () => "answered",
    ({ status, warning, refusedBy }: RefusedError) => [status, warning && `${warning.code} ${warning.text}`, refusedBy],
  );
const nextInvitation = async (radio: TestRadio) => (await once(radio, "invitation"))[0] as Invitation;

test("listeners get exactly the talker's frames, and nobody hears a radio without the floor", async () => {
  const [ann, bob, cat] = await Promise.all([
    signIn(1),
    signIn(2, { transport: "tcp", packing: "octet-aligned" }),
    signIn(3, { packing: "bandwidth-efficient" }),
  ]);
  const [first, intruding, second] = [framesOf(1, 25), framesOf(2, 10), framesOf(3, 10)];
  const call = await ann.call(GROUP);
  const talking = call.requestFloor().then(() => call.send(first));
  const [bobs, cats] = await Promise.all([bob.joined(), cat.joined()]);
  await Promise.all([talking, bobs.send(intruding, { ignoreFloor: true })]);
  await call.releaseFloor();
  await expect.poll(() => cat.events.at(-1)).toBe("idle");
  await cats.talk(second);

  await expect.poll(() => bob.heard).toEqual([...first, ...second]);
  await expect.poll(() => ann.heard).toEqual(second);
  expect(cat.heard).toEqual(first);
  expect(ann.events).toContain(`talker ${userId(3)}`);
  expect(cat.events[0]).toBe(`talker ${userId(1)}`);
  expect([bobs.group, bobs.caller]).toEqual([GROUP, userId(1)]);
});

test("the call outlives its initiator, takes a joiner with 123, and ends when one participant is left", async () => {
  const [ann, bob, cat] = await signInMany(3);
  const call = await ann.call(GROUP, { implicitFloor: false });
  const [bobs, cats] = await Promise.all([bob.joined(), cat.joined()]);
  await call.hangUp();

  const dan = await signIn(4);
  const dans = await dan.call(GROUP, { implicitFloor: false });
  expect(dans.warnings).toEqual([{ code: 123, text: "MCPTT session already exists" }]);
  await dans.talk(framesOf(4, 5));
  await expect.poll(() => [bob.heard, cat.heard]).toEqual([framesOf(4, 5), framesOf(4, 5)]);
  expect([ann.heard, bob.received("INVITE").length]).toEqual([[], 1]);

  await Promise.all([dans.hangUp(), bobs.hangUp()]);
  await cats.ended;
  expect(cat.received("BYE")).toHaveLength(1);
});

test("a manual answer holds the caller's 200 until the user accepts", async () => {
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { answerMode: "manual" })]);
  const ringing = nextInvitation(bob);
  const calling = ann.call(GROUP);
  const invitation = await ringing;
  expect(ann.calls).toEqual([]);
  await invitation.accept();
  await (await calling).talk(framesOf(1, 5));
  await expect.poll(() => bob.heard).toEqual(framesOf(1, 5));
});

test("when every member declines, the caller is told so", async () => {
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { answerMode: "manual" })]);
  bob.on("invitation", (invitation) => invitation.decline());
  expect(await refusalOf(ann.call(GROUP))).toEqual([
    480,
    "110 user declined the call invitation",
    "10.1.1.4.2 all refused",
  ]);
});

test("a caller's CANCEL reaches the ringing members", async () => {
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { answerMode: "manual" })]);
  const abort = new AbortController();
  const ringing = nextInvitation(bob);
  const calling = ann.call(GROUP, { signal: abort.signal });
  const cancelled = once(await ringing, "cancelled");
  abort.abort();
  await expect(calling).rejects.toThrow();
  await cancelled;
  expect(bob.calls).toEqual([]);
});

test("two members who call at the same moment are in one call", async () => {
  const [ann, bob, cat] = await signInMany(3);
  const [call] = await Promise.all([ann, bob].map((radio) => radio.call(GROUP, { implicitFloor: false })));
  await cat.joined();
  await call.talk(framesOf(1, 5));
  await expect.poll(() => [bob.heard, cat.heard]).toEqual([framesOf(1, 5), framesOf(1, 5)]);
  expect(cat.received("INVITE")).toHaveLength(1);
});

test("a radio behind NAT talks and hears", async () => {
  const [ann, bob] = await Promise.all([signIn(1), signIn(2, { mediaAddress: "127.0.0.77" })]);
  const call = await ann.call(GROUP, { implicitFloor: false });
  await (await bob.joined()).talk(framesOf(2, 5));
  await call.talk(framesOf(1, 5));
  await expect.poll(() => [ann.heard, bob.heard]).toEqual([framesOf(2, 5), framesOf(1, 5)]);
});

test("T4 releases a call in which nobody talks", async () => {
  const [ann, bob] = await signInMany(2, { groups: [group("brief")] });
  await ann.call(group("brief"), { implicitFloor: false });
  await expect.poll(() => [ann, bob].map((radio) => radio.received("BYE").length)).toEqual([1, 1]);
});

test("a log-off takes the radio out of its call and its groups", async () => {
  const [ann, bob] = await signInMany(2);
  const call = await ann.call(GROUP);
  await bob.joined();
  await bob.signOut();
  await call.ended;
  await expect.poll(() => refusalOf(ann.call(GROUP))).toEqual([480, undefined, "10.1.1.4.2 8f"]);
});

test.each([
  [5, "fire", 403, "109 user not authorised to make prearranged group calls", "10.1.1.3.1.1 3"],
  [1, "nowhere", 404, "113 group document does not exist", "6.3.5.2 2"],
  [1, "disabled", 403, "115 group is disabled", "6.3.5.2 5a"],
  [1, "others", 403, "116 user is not part of the MCPTT group", "6.3.5.2 5b"],
  [1, "chat", 404, "118 the group identity indicated in the request is a chat group", "6.3.5.2 5d"],
  [1, "fire", 403, "120 user is not affiliated to this group", "10.1.1.4.2 8a"],
])("user %i calling %s gets %i %s from %s", async (user, name, ...refusal) => {
  const radio = await signIn(user, { groups: [] });
  expect(await refusalOf(radio.call(group(name)))).toEqual(refusal);
});

test("a member's rights decide between 119 and 121", async () => {
  const [ann, bob] = await signInMany(3, { groups: [group("strict")] });
  const callStrict = () => refusalOf(ann.call(group("strict")));
  expect(await callStrict()).toEqual([403, "119 user is not authorised to initiate the group call", "10.1.1.4.2 8b"]);
  await bob.call(group("strict"));
  expect(await callStrict()).toEqual([403, "121 user is not allowed to join the group call", "10.1.1.4.2 9b"]);
});

test("the participant limit shows as 122 in the caller's 200 and in a joiner's 486", async () => {
  const [ann, ...others] = await signInMany(3, { groups: [group("small")] });
  expect((await ann.call(group("small"))).warnings).toEqual([{ code: 122, text: "too many participants" }]);
  const [left] = others.filter((radio) => radio.received("INVITE").length === 0);
  expect(await refusalOf(left.call(group("small")))).toEqual([486, "122 too many participants", "10.1.1.4.2 9d"]);
});

test("N6 refuses one call too many with 103", async () => {
  const [, radio] = await Promise.all([2, 6].map((n) => signIn(n, { groups: [group("pair")] })));
  await radio.call(group("pair"));
  expect(await refusalOf(radio.call(GROUP))).toEqual([
    486,
    "103 maximum simultaneous MCPTT group calls reached",
    "10.1.1.3.1.1 5",
  ]);
});

test("registrations, bindings, affiliations and the call itself outlive a restart of the whole cluster", async () => {
  const [ann, bob] = await signInMany(2);
  const before = await ann.call(GROUP, { implicitFloor: false });
  const bobs = await bob.joined();
  const requestsSoFar = bob.sip.length;
  await cluster.restart();

  await before.talk(framesOf(1, 5));
  await before.hangUp();
  await bobs.ended;
  await (await ann.call(GROUP)).talk(framesOf(2, 5));
  await expect.poll(() => bob.heard).toEqual([...framesOf(1, 5), ...framesOf(2, 5)]);
  const sentSince = bob.sip
    .slice(requestsSoFar)
    .filter(({ direction, message }) => direction === "out" && !message.status);
  expect(sentSince.map(({ message }) => message.method).filter((method) => method !== "OPTIONS")).toEqual([]);
});
