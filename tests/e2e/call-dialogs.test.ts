import { header } from "@mcptt/sip";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { crewsOf, groupId, rawMember, user } from "../support/calls.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, framesOf, GROUP, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import { expectValid } from "../support/schema.ts";

/** The server gives a refresh a sixth of this to arrive, which a busy machine needs. */
const SESSION_SECONDS = 12;
const [CHAT, GLARE] = [groupId("chat"), groupId("glare")];
const allow = ["emergency-group-call", "private-call", "private-call-to-any-user", "private-call-participation"];
const users = [1, 2, 3, 4, 5].map((n) => user(n, { allow }));
const common = { members: users.map(({ id }) => id), allow: ["conference-state", "MCPTT-emergency-call"] };

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const { member, crew } = crewsOf(radios);
beforeAll(async () => {
  const groups = [GROUP, GLARE, CHAT].map((id) => ({ id, kind: id === CHAT ? "chat" : "prearranged", ...common }));
  cluster = await startCluster({
    fleet: { domain: DOMAIN, users, groups },
    env: { MCPTT_SESSION_EXPIRES: `${SESSION_SECONDS}` },
  });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

const chat = { sessionType: "chat", requestUri: CHAT };
const refreshes = ({ sip }: TestRadio) =>
  sip.filter(({ direction, message }) => direction === "in" && message.method === "UPDATE" && message.status === 200);

test("RFC 3262: a caller that requires it gets a reliable 180 until its PRACK", async () => {
  const [raw, bob] = await Promise.all([rawMember(cluster, 1), member(2, GROUP, { answerMode: "manual" })]);
  const ringing = new Promise<{ accept(): unknown }>((resolve) => bob.once("invitation", resolve));
  // Only a private call passes a 180 on to its caller.
  const list = `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${bob.id}"/></list></resource-lists>`;
  const invite = raw.invite(
    { sessionType: "private" },
    { Require: "100rel" },
    { "application/resource-lists+xml": list },
  );
  const provisional = () => raw.take(({ status }) => status > 100);
  const first = await provisional();
  expect(first.status).toBe(180);
  const repeat = await provisional();
  expect([first.get("Require"), repeat.get("RSeq")]).toEqual(["100rel", first.get("RSeq")]);
  const prack = (rseq: number) => raw.final(raw.within(first, "PRACK", { RAck: `${rseq} ${invite.get("CSeq")}` }));
  expect((await prack(Number(first.get("RSeq")) + 1)).status).toBe(481);
  expect((await prack(Number(first.get("RSeq")))).status).toBe(200);
  (await ringing).accept();
  expect((await raw.outcome(invite)).status).toBe(200);
});

test("RFC 4028 and 3262: a member's 422 is followed, and its reliable 180 gets a PRACK", async () => {
  const raw = await rawMember(cluster, 2);
  await raw.affiliate(GROUP);
  const calling = (await member(1, GROUP)).call(GROUP);
  const first = await raw.next("INVITE");
  raw.respond(first, 422, { "Min-SE": 600 });
  const invite = await raw.take((one) => !one.status && one.method === "INVITE" && one.callId !== first.callId);
  expect([invite.get("Session-Expires"), invite.get("Min-SE")]).toEqual(["600", "600"]);
  raw.respond(invite, 180, { Require: "100rel", RSeq: 41 });
  const prack = await raw.next("PRACK");
  expect(prack.get("RAck")).toBe(`41 ${invite.get("CSeq")}`);
  raw.respond(prack, 200);
  raw.accept(invite);
  expect((await calling).group).toBe(GROUP);
});

test("RFC 4028: too short an interval gets 422", async () => {
  const raw = await rawMember(cluster, 1);
  const refused = await raw.call(chat, { Supported: "timer", "Session-Expires": 1 });
  expect([refused.status, refused.get("Min-SE")]).toEqual([422, `${SESSION_SECONDS}`]);
});

test("RFC 4028: who refreshes or answers stays, and who has vanished is dropped", async () => {
  const [[ann, bob], timerless, amnesiac, lazy] = await Promise.all([
    crew(2, GROUP),
    rawMember(cluster, 3),
    rawMember(cluster, 4),
    rawMember(cluster, 5),
  ]);
  await ann.call(GROUP);
  const call = await ann.call(CHAT, { chat: true });
  let present = await call.watchParticipants();
  call.on("participants", (users) => (present = users));
  const [kept] = await Promise.all([timerless, amnesiac].map((raw) => raw.call(chat)));
  const promised = await lazy.call(chat, { Supported: "timer", "Session-Expires": 1800 });
  expect([kept.get("Require"), promised.get("Session-Expires")]).toEqual([
    undefined,
    `${SESSION_SECONDS};refresher=uac`,
  ]);
  await expect.poll(() => present).toContain(userId(5));

  const first = await timerless.next("UPDATE");
  timerless.respond(first, 405);
  amnesiac.respond(await amnesiac.next("UPDATE"), 481);
  lazy.respond(await lazy.next("BYE"), 200);
  timerless.respond(
    await timerless.take((one) => one.method === "UPDATE" && one.get("CSeq") !== first.get("CSeq")),
    200,
  );
  await expect.poll(() => present.sort()).toEqual([userId(1), userId(3)]);
  await expect.poll(() => refreshes(bob).length).toBeGreaterThan(1);
  expect(header(refreshes(bob)[0].message, "session-expires")).toBe(`${SESSION_SECONDS};refresher=uac`);
  expect([ann.calls.length, bob.calls.length]).toEqual([2, 1]);
});

test("RFC 3261 14: offers that cross get 491 both ways, and the server's comes again", async (context) => {
  const [ann, raw] = await Promise.all([member(1, GLARE), rawMember(cluster, 2)]);
  await raw.affiliate(GLARE);
  const calling = ann.call(GLARE);
  const invite = await raw.next("INVITE");
  raw.accept(invite);
  await (await calling).upgrade("emergency");
  const after = (earlier: typeof invite) =>
    raw.take(
      (one) =>
        !one.status &&
        one.method === "INVITE" &&
        Number.parseInt(one.get("CSeq"), 10) > Number.parseInt(earlier.get("CSeq"), 10),
    );
  const crossing = await after(invite);
  expect((await raw.final(raw.reoffer(invite))).status).toBe(491);
  expect((await raw.final(raw.reoffer(invite, "UPDATE"))).status).toBe(491);
  raw.respond(crossing, 491);
  const again = await after(crossing);
  raw.accept(again);
  await raw.take((one) => one.method === "ACK" && one.get("CSeq") === again.get("CSeq").replace("INVITE", "ACK"));
  const updated = await raw.final(raw.reoffer(invite, "UPDATE"));
  expect([updated.status, updated.body]).toEqual([200, expect.stringContaining("m=audio")]);
  expect(again.body).toMatch(/<emergency-ind[^/]*true/);
  expectValid(context, again.body.match(/<\?xml.*?<\/mcpttinfo>/s));
});

test.each(["udp", "tcp"] as const)(
  "a radio on %s goes on from a new address, with the floor and its subscriptions",
  async (transport) => {
    const [ann, bob, cat] = await Promise.all([member(1, GROUP, { transport }), member(2, GROUP), member(3)]);
    const call = await ann.call(GROUP);
    const [bobs] = await Promise.all([bob.joined(), call.requestFloor(), call.watchParticipants()]);
    await ann.move({ localAddress: "127.0.0.2" });
    expect(await call.send(framesOf(1, 5))).toBe(5);
    await call.releaseFloor();
    await bobs.talk(framesOf(2, 5));
    await expect.poll(() => [bob.heard, ann.heard]).toEqual([framesOf(1, 5), framesOf(2, 5)]);
    await cat.affiliate(GROUP);
    await expect.poll(() => call.watchParticipants()).toContain(cat.id);
    await Promise.all([bobs.hangUp(), (await cat.joined()).hangUp()]);
    expect(await call.ended).toBe("released");
    await bob.call(GROUP);
    expect((await ann.joined()).caller).toBe(bob.id);
  },
);
