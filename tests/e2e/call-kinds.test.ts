import { readConference } from "@mcptt/mcptt";
import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Invitation } from "../../packages/client/src/call/invitation.ts";
import { crewsOf, groupId, nextInvitation, outcomeOf, user } from "../support/calls.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, framesOf, radiosOn, userId } from "../support/radios.ts";
import { expectValid } from "../support/schema.ts";

const CROWD = 24;
const members = [1, 2, 3, 4].map(userId);
const requiring3 = [userId(1), userId(2), { id: userId(3), required: true }];
/** Seconds of a limit within which members must have answered. */
const SOON = 3;
const groups = {
  plain: { allow: ["conference-state"] },
  unwatched: {},
  waiting: { members: requiring3 },
  proceed: { members: requiring3, requiredTimeout: 1 },
  abandon: { members: requiring3, requiredTimeout: SOON, withoutRequired: "abandon" },
  strict: { members: requiring3, withoutRequired: "abandon" },
  quorum: { minToStart: 2 },
  pair: { maxParticipants: 2, members: [userId(1), { id: userId(2), priority: 9 }, userId(3)] },
  eager: { unconfirmed: true },
  short: { maxDuration: SOON },
  chat: { kind: "chat" },
  booth: { kind: "chat", maxParticipants: 1 },
  crowd: { members: Array.from({ length: CROWD }, (_, at) => userId(at + 1)) },
};
const [PLAIN, CHAT] = [groupId("plain"), groupId("chat")];
const manual = { answerMode: "manual" } as const;

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const { member, crew, bodies } = crewsOf(radios);
beforeAll(async () => {
  const fleet = {
    domain: DOMAIN,
    users: Array.from({ length: CROWD }, (_, at) => user(at + 1, at === 3 ? { maxAffiliations: 1 } : {})),
    groups: Object.entries(groups).map(([name, keys]) => ({
      id: groupId(name),
      kind: "prearranged",
      members,
      ...keys,
    })),
  };
  cluster = await startCluster({ fleet, env: { MCPTT_FLOOR_T1_MS: "6000" } });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

/** User 1 calls; user 2 answers by itself, and user 3 rings. */
async function callWithOneRinging(name: string) {
  const group = groupId(name);
  const [[ann, bob], cat] = await Promise.all([crew(2, group), member(3, group, manual)]);
  const ringing = nextInvitation(cat);
  const calling = ann.call(group);
  const outcome = outcomeOf(calling);
  await expect.poll(() => bob.sip.some(({ message }) => message.method === "ACK")).toBe(true);
  return { ann, bob, calling, outcome, invitation: await ringing };
}

describe("10.1.1.4.2 setting up", () => {
  test.each(["waiting", "quorum"])("in the group %s the caller waits for the third member", async (name) => {
    const { ann, calling, invitation } = await callWithOneRinging(name);
    // A round trip, which an early 200 would be ahead of.
    await ann.setAnswerMode("automatic");
    expect(ann.calls).toEqual([]);
    await invitation.accept();
    expect((await calling).warnings).toEqual([]);
  });

  test("TNG1 expires and the call proceeds with 111; the late member still gets in", async () => {
    const { calling, invitation } = await callWithOneRinging("proceed");
    expect((await calling).warnings).toMatchObject([{ code: 111 }]);
    const late = await invitation.accept();
    await expect.poll(() => late.talker).toBe(userId(1));
  });

  test("TNG1 expires and the call is abandoned with 112", async () => {
    const { bob, outcome, invitation } = await callWithOneRinging("abandon");
    expect(await outcome).toBe("480 112");
    await expect.poll(() => bob.events).toContain("ended released");
    await expect.poll(() => outcomeOf(invitation.accept()).catch(String)).toContain("has ended");
  });

  test.each([
    ["strict", "480 112"],
    ["quorum", "480"],
  ])("in the group %s one refusal ends the call with %s", async (name, refusal) => {
    const { bob, outcome, invitation } = await callWithOneRinging(name);
    invitation.decline();
    expect(await outcome).toBe(refusal);
    await expect.poll(() => bob.events).toContain("ended released");
  });

  test("a member who was left out is invited in the place of one who refuses", async () => {
    const group = groupId("pair");
    const [ann, bob, cat] = await Promise.all([member(1, group), member(2, group, manual), member(3, group)]);
    const calling = ann.call(group);
    const invitation = await nextInvitation(bob);
    expect(cat.received("INVITE")).toEqual([]);
    invitation.decline();
    await calling;
    expect((await cat.joined()).caller).toBe(ann.id);
  });

  test("unconfirmed: the caller talks before anyone has answered, and no word is lost", async () => {
    const group = groupId("eager");
    const [ann, bob] = await Promise.all([member(1, group), member(2, group)]);
    // The server expects an automatic answer, and the radio is slow to give it.
    const { prototype } = Invitation;
    const accept = prototype.accept;
    const slow = vi.spyOn(prototype, "accept").mockReturnValueOnce(new Promise(() => {}));
    onTestFinished(() => slow.mockRestore());
    const call = await ann.call(group);
    expect(call.unconfirmed).toBe(true);
    const frames = framesOf(1, 15);
    await call.talk(frames);
    await expect.poll(() => slow.mock.contexts.length).toBe(1);
    expect(bob.calls).toEqual([]);
    await accept.call(slow.mock.contexts[0]);
    await expect.poll(() => bob.heard).toEqual(frames);
  });

  test("a dead member and one that only rings delay nobody in a large group", async () => {
    const group = groupId("crowd");
    const [ann, dead, slow, ...others] = await crew(CROWD, group);
    await Promise.all([dead.close(), slow.setAnswerMode("manual")]);
    const ringing = nextInvitation(slow);
    const call = await ann.call(group);
    await Promise.all(others.map((radio) => radio.joined()));
    const frames = framesOf(1, 5);
    await call.talk(frames);
    await expect.poll(() => others.map(({ heard }) => heard)).toEqual(others.map(() => frames));
    // It was still ringing, so nothing had waited for it.
    expect((await (await ringing).accept()).group).toBe(group);
    // The dead radio must not be invited in the tests that follow.
    await (await member(2, undefined, { clientId: dead.clientId })).signOut();
  });
});

describe("chat", () => {
  test("joining affiliates, invites nobody, and the call lasts until the last has left", async () => {
    const [ann, bob, cat] = await Promise.all([member(1, PLAIN), member(2), member(3, CHAT)]);
    const first = await ann.call(CHAT, { chat: true });
    await expect.poll(() => ann.groups).toContain(CHAT);
    const second = await bob.call(CHAT, { chat: true });
    await bob.joined();
    await first.talk(framesOf(1, 5));
    await expect.poll(() => bob.heard).toEqual(framesOf(1, 5));
    await first.hangUp();
    // Cause 3, "only one participant", comes from a call that goes on.
    const press = () => second.requestFloor().then(() => second.releaseFloor(), String);
    await expect.poll(press).toContain("cause 3");
    expect(cat.received("INVITE")).toEqual([]);
    await second.hangUp();
    expect(await outcomeOf(bob.call(CHAT, { chat: true, session: second.session }))).toBe("404");
  });

  test("a refused join takes its affiliation back, and N2 refuses one too many with 102", async () => {
    const booth = groupId("booth");
    const [ann, dan] = await Promise.all([member(1), member(4)]);
    await ann.call(booth, { chat: true });
    expect(await outcomeOf(dan.call(booth, { chat: true }))).toBe("486 122");
    // User 4 may have one affiliation, so this shows that the first is gone.
    await expect.poll(() => outcomeOf(dan.call(CHAT, { chat: true }))).toBe("accepted");
    expect(await outcomeOf(dan.call(booth, { chat: true }))).toBe("486 102");
  });
});

describe("in a call", () => {
  test("broadcast: only the caller talks, nobody may watch, and it ends with the transmission", async () => {
    const [ann, bob] = await crew(2, PLAIN);
    const call = await ann.call(PLAIN, { broadcast: true });
    const heard = await bob.joined();
    expect([call.broadcast, heard.broadcast]).toEqual([true, true]);
    await expect(heard.requestFloor()).rejects.toMatchObject({ name: "FloorError" });
    expect(await outcomeOf(heard.watchParticipants())).toBe("480 105");
    await call.talk(framesOf(1, 5));
    expect(await heard.ended).toBe("released");
    expect(bob.heard).toEqual(framesOf(1, 5));
  });

  test("late entry on affiliation, removal on de-affiliation, and late entry again", async () => {
    const [[ann], cat] = await Promise.all([crew(2, PLAIN), member(3)]);
    const call = await ann.call(PLAIN);
    await cat.affiliate(PLAIN);
    const late = await cat.joined();
    await call.talk(framesOf(1, 5));
    await expect.poll(() => cat.heard).toEqual(framesOf(1, 5));
    await cat.deaffiliate(PLAIN);
    expect(await late.ended).toBe("released");
    await cat.affiliate(PLAIN);
    expect(await cat.joined()).not.toBe(late);
  });

  test("re-join by session identity, until the call has ended", async () => {
    const [ann, bob, cat] = await crew(3, PLAIN);
    const call = await ann.call(PLAIN, { implicitFloor: false });
    const [bobs, cats] = await Promise.all([bob.joined(), cat.joined()]);
    await cats.hangUp();
    const again = await cat.call(PLAIN, { session: cats.session });
    await again.talk(framesOf(3, 5));
    await expect.poll(() => bob.heard).toEqual(framesOf(3, 5));
    await Promise.all([again.hangUp(), call.hangUp(), bobs.ended]);
    expect(await outcomeOf(cat.call(PLAIN, { session: again.session }))).toBe("404");
  });

  test("TNG3 releases the call", async () => {
    const [ann, bob] = await crew(2, groupId("short"));
    expect(await (await ann.call(groupId("short"))).ended).toBe("released");
    await expect.poll(() => bob.events).toContain("ended released");
  });

  test("Privacy: no message, floor packet or participant list names the caller", async () => {
    const [ann, bob] = await crew(2, PLAIN);
    await (await ann.call(PLAIN, { anonymous: true })).requestFloor();
    const call = await bob.joined();
    expect(call.caller).toBe("sip:anonymous@anonymous.invalid");
    expect((await call.watchParticipants()).sort()).toEqual(["sip:anonymous1@anonymous.invalid", bob.id]);
    await expect.poll(() => bob.events.join()).toContain("talker");
    const seen = bob.sip.map(
      ({ message }) => JSON.stringify(message) + message.parts.map(({ content }) => Buffer.from(content)),
    );
    expect([...seen, ...bob.events].join()).not.toMatch(/(user|radio)-1@/);
  });

  test("RFC 4575: a subscriber sees who comes and goes, until it leaves", async () => {
    const [[ann, bob], cat] = await Promise.all([crew(2, PLAIN), member(3)]);
    const call = await ann.call(PLAIN);
    let present = await call.watchParticipants();
    call.on("participants", (users) => (present = users));
    expect(present.sort()).toEqual([ann.id, bob.id]);
    await cat.affiliate(PLAIN);
    await expect.poll(() => present.sort()).toEqual([ann.id, bob.id, cat.id]);
    await bob.calls[0].hangUp();
    await expect.poll(() => present.sort()).toEqual([ann.id, cat.id]);
    await call.hangUp();
    const notifies = () => ann.received("NOTIFY").filter((one) => header(one, "event") === "conference");
    await expect.poll(() => header(notifies().at(-1), "subscription-state")).toMatch(/^terminated/);
    const versions = notifies().flatMap((one) => readConference(one)?.version ?? []);
    expect(versions).toEqual(versions.map((_, at) => versions[0] + at));
  });

  test("a group that does not allow it refuses a subscriber with 138", async () => {
    const [ann] = await crew(2, groupId("unwatched"));
    expect(await outcomeOf((await ann.call(groupId("unwatched"))).watchParticipants())).toBe("403 138");
  });
});

test("every mcptt-info and conference body in this file is valid against its schema", async (context) => {
  const [ann] = await crew(2, PLAIN);
  await (await ann.call(PLAIN)).watchParticipants();
  expectValid(context, bodies(/mcptt-info/));
  expectValid(context, bodies(/conference-info/));
});
