import { ACCEPT_CONTACT, hasFocus, ICSI, readInfo, readMedia, warningHeader, warnings } from "@mcptt/mcptt";
import { FloorReport, FloorReport_Kind } from "@mcptt/proto/bus";
import { header, headerList, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { initial } from "../src/stream.ts";
import { FIRE, givenCall, givenGroup, id, RING_TIME, type World } from "./fixture.ts";

const G711 = textPart(
  "application/sdp",
  "v=0\r\no=- 1 1 IN IP4 127.0.0.5\r\ns=-\r\nc=IN IP4 127.0.0.5\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n",
);

describe("refusals", () => {
  type Invite = Parameters<ReturnType<typeof givenGroup>["whenCalledBy"]>[1];
  const cases: [string, World, Invite][] = [
    ["488 by 10.1.1.4.2 2", {}, { parts: [G711] }],
    ["403 by 10.1.1.4.2 3a", {}, { headers: { "accept-contact": ACCEPT_CONTACT[1] } }],
    ["403 by 10.1.1.4.2 3b", {}, { headers: { "accept-contact": ACCEPT_CONTACT[0] } }],
    ["403/109 by 10.1.1.4.2 4", { barred: "ann" }, {}],
    ["404/113 by 6.3.5.2 2", { group: "missing" }, {}],
    ["503/114 by 6.3.5.2 3", { group: "unreachable" }, {}],
    ["403/115 by 6.3.5.2 5a", { group: { disabled: true } }, {}],
    ["403/116 by 6.3.5.2 5b", { members: { bob: {} } }, {}],
    ["404/117 by 6.3.5.2 5c", {}, { info: { sessionType: "chat" } }],
    ["404/118 by 6.3.5.2 5d", { group: { inviteMembers: false } }, {}],
    ["403/120 by 10.1.1.4.2 8a", { affiliated: ["bob"] }, {}],
    ["403/120 by 10.1.1.4.2 8a", {}, { info: { clientId: "a client that did not affiliate" } }],
    ["403/119 by 10.1.1.4.2 8b", { members: { ann: { mayInitiate: false }, bob: {} } }, {}],
    ["480 by 10.1.1.4.2 8f", { affiliated: ["ann"] }, {}],
  ];
  test.each(cases)("%s changes nothing and takes no ports", async (refusal, world, invite) => {
    const group = givenGroup(world);
    expect(await group.whenCalledBy("ann", invite)).toMatchObject({ sent: [refusal], events: [] });
    expect(group.reserved).toEqual([]);
  });
});

describe("starting", () => {
  test("6.3.3.1.2: each step shows in the invitation", async () => {
    const group = givenGroup();
    const headers = { privacy: "id", "answer-mode": "Manual", "p-asserted-identity": "<sip:radio-1@mcptt.test>" };
    const { sent, messages, outgoing } = await group.whenCalledBy("ann", { headers });
    expect(sent).toEqual(["INVITE", "INVITE"]);
    expect(outgoing.slice(0, 2).map(({ to }) => to)).toEqual(
      [id("bob"), id("cat")].map((user) => `participating/user/${user}`),
    );
    const [invite] = messages;
    expect(hasFocus(invite)).toBe(true);
    expect(headerList(invite, "supported")).toContain("timer");
    expect(headerList(invite, "accept-contact")).toEqual(ACCEPT_CONTACT);
    expect(Object.fromEntries(invite.headers.map(({ name, value }) => [name, value]))).toMatchObject({
      "p-asserted-service": ICSI,
      "referred-by": "<sip:radio-1@mcptt.test>",
      "session-expires": "1800",
      privacy: "id",
      "answer-mode": "Manual",
    });
    expect(readInfo(invite)).toEqual({
      sessionType: "prearranged",
      requestUri: id("bob"),
      callingUserId: id("ann"),
      callingGroupId: FIRE,
      clientId: "bob",
    });
  });

  test("6.3.5.5: only affiliated members are invited, the required first, and 122 says that some were left out", async () => {
    const members = { ann: {}, bob: {}, cat: { required: true }, dan: {} };
    const group = givenGroup({ members, affiliated: ["ann", "bob", "cat", "stranger"], group: { maxParticipants: 2 } });
    await group.whenCalledBy("ann");
    expect([...group.invitations.keys()]).toEqual(["cat"]);
    expect((await group.whenAnswers("cat")).sent).toEqual(["200/122"]);
  });

  test("10.1.1.4.2 on a 200: the caller is answered once, on the first", async () => {
    const group = givenGroup();
    await group.whenCalledBy("ann");
    expect((await group.whenAnswers("bob", 180)).sent).toEqual([]);
    const { sent, messages } = await group.whenAnswers("bob");
    expect(sent).toEqual(["200"]);
    expect(hasFocus(messages[0])).toBe(true);
    expect(header(messages[0], "p-asserted-identity")).toBe("<sip:controlling@mcptt.test>");
    expect((await group.whenAnswers("cat")).sent).toEqual([]);
  });

  test.each([
    [{ implicitRequest: true, granted: true }, {}, { implicitRequest: true, granted: true }],
    [{ implicitRequest: true }, {}, { implicitRequest: true, granted: false }],
    [{ granted: true }, {}, { implicitRequest: false, granted: false }],
    [{ implicitRequest: true, granted: true }, { receiveOnly: true }, { implicitRequest: false, granted: false }],
    [{ priority: 7 }, { priority: 3 }, { priority: 3 }],
    [{ priority: 2 }, { priority: 3 }, { priority: 2 }],
  ])("TS 24.380 14.3: the offer %o by a member with %o is answered %o", async (floor, ann, answer) => {
    const group = givenGroup({ members: { ann, bob: {} } });
    await group.whenCalledBy("ann", { floor });
    expect(readMedia((await group.whenAnswers("bob")).messages[0]).floor).toMatchObject(answer);
  });

  test("10.1.1.4.2 on a failure: the caller gets the best response once all have refused", async () => {
    const group = givenGroup();
    await group.whenCalledBy("ann");
    const warning = warningHeader(warnings.declined, "radio");
    expect((await group.whenAnswers("bob", 408)).sent).toEqual([]);
    expect((await group.whenAnswers("cat", 480, { headers: { warning } })).sent).toEqual([
      "480/110 by 10.1.1.4.2 all refused",
    ]);
    expect(group.scenario.state).toEqual(initial);
  });

  test("RFC 3261 13.2.2.4: a member whose answer has no speech codec is hung up", async () => {
    const group = givenGroup();
    await group.whenCalledBy("ann");
    expect((await group.whenAnswers("bob", 200, { parts: [G711] })).sent).toEqual(["BYE"]);
    expect((await group.whenAnswers("cat")).sent).toEqual(["200"]);
  });

  test("invitations that ring too long are cancelled", async () => {
    const group = givenGroup();
    await group.whenCalledBy("ann");
    expect((await group.scenario.whenTimePasses(RING_TIME - 1)).sent).toEqual([]);
    expect((await group.scenario.whenTimePasses(1)).sent).toEqual([
      "CANCEL",
      "CANCEL",
      "480 by 10.1.1.4.2 all refused",
    ]);
  });

  test("RFC 3261 9: the caller's CANCEL cancels the members, and a 200 that crosses it gets a BYE", async () => {
    const group = givenGroup();
    await group.whenCalledBy("ann");
    expect((await group.whenSends("ann", "CANCEL", {}, "bob")).sent).toEqual([]);
    expect((await group.whenSends("ann", "CANCEL")).sent).toEqual(["487", "CANCEL", "CANCEL"]);
    expect((await group.whenAnswers("bob")).sent).toEqual(["BYE"]);
    expect(group.scenario.state).toEqual(initial);
  });
});

describe("joining", () => {
  const members = { ann: {}, bob: {}, cat: {}, dan: {} };

  test("10.1.1.4.2 9a: a joiner who is not affiliated is refused", async () => {
    const group = await givenCall({ members, affiliated: ["ann", "bob"] });
    expect((await group.whenCalledBy("dan")).sent).toEqual(["403/120 by 10.1.1.4.2 9a"]);
  });

  test("10.1.1.4.2 9b: a member who may not join is refused", async () => {
    const group = await givenCall({ members: { ...members, dan: { mayJoin: false } } });
    expect((await group.whenCalledBy("dan")).sent).toEqual(["403/121 by 10.1.1.4.2 9b"]);
  });

  test("10.1.1.4.2 9d: a full call takes nobody more", async () => {
    const group = await givenCall({ members, group: { maxParticipants: 3 } });
    expect((await group.whenCalledBy("dan")).sent).toEqual(["486/122 by 10.1.1.4.2 9d"]);
  });

  test("10.1.1.4.2 9e to 9i: a joiner gets 200 with 123, and no implicit floor request", async () => {
    const group = await givenCall();
    await group.whenSends("cat", "BYE");
    const { sent, messages } = await group.whenCalledBy("cat", { floor: { implicitRequest: true, granted: true } });
    expect(sent).toEqual(["200/123"]);
    expect(readMedia(messages[0]).floor).toMatchObject({ implicitRequest: false, granted: false });
  });

  test("two members who call at once make one call", async () => {
    const group = givenGroup({ members: { ann: {}, bob: {} } });
    await group.whenCalledBy("ann");
    expect((await group.whenCalledBy("bob")).sent).toEqual(["CANCEL", "200/123", "200"]);
    expect((await group.whenAnswers("bob", 486)).sent).toEqual([]);
    expect(group.scenario.state.call?.participants.size).toBe(2);
  });

  test("a client that calls again replaces its earlier leg, even in a full call", async () => {
    const group = await givenCall({ group: { maxParticipants: 3 } });
    expect((await group.whenCalledBy("cat")).sent).toEqual(["BYE", "200/123"]);
  });
});

describe("release", () => {
  test("6.3.8.1: the call outlives its initiator, and ends when one participant is left", async () => {
    const group = await givenCall();
    expect((await group.whenSends("ann", "BYE")).sent).toEqual(["200"]);
    expect((await group.whenSends("bob", "BYE")).sent).toEqual(["200", "BYE"]);
    expect(group.scenario.state).toEqual(initial);
    expect((await group.whenSends("bob", "BYE")).sent).toEqual(["481 by RFC 3261 12.2.2"]);
  });

  test("RFC 3261 12.2.2: nobody ends another's leg", async () => {
    const group = await givenCall();
    expect(await group.whenSends("ann", "BYE", {}, "bob")).toMatchObject({
      sent: ["403 by RFC 3261 12.2.2"],
      events: [],
    });
  });

  test("6.3.3.5: TNG3 ends the call", async () => {
    const group = await givenCall({ group: { maxDurationMs: 600_000 } });
    expect((await group.scenario.whenTimePasses(599_999)).sent).toEqual([]);
    expect((await group.scenario.whenTimePasses(1)).sent).toEqual(["BYE", "BYE", "BYE"]);
  });

  test("6.3.8.1: T4 ends the call, unless the report is old or about another session", async () => {
    const { scenario } = await givenCall();
    const report = {
      kind: FloorReport_Kind.KIND_INACTIVE,
      session: scenario.state.call?.anchor.session,
      at: scenario.now,
    };
    const when = (change: object) =>
      scenario.whenSignal({ $case: "floorReport", value: FloorReport.create({ ...report, ...change }) });
    expect((await when({ at: scenario.now - 6000 })).sent).toEqual([]);
    expect((await when({ session: "earlier" })).sent).toEqual([]);
    expect((await when({})).sent).toEqual(["BYE", "BYE", "BYE"]);
  });
});

test("an administrator's order ends the call that it names, and its repeat no later one", async () => {
  const { scenario } = await givenCall();
  const when = (session: string) => scenario.whenSignal({ $case: "endOrder", value: { session, by: "olga" } });
  expect((await when("earlier")).events).toEqual([]);
  const { session } = scenario.state.call;
  const { sent, events } = await when(session);
  expect(sent).toEqual(["BYE", "BYE", "BYE"]);
  expect(events).toContainEqual({ $case: "callEnded", value: { session, reason: "administrator-action", by: "olga" } });
});
