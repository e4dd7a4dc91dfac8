import { readInfo, readMedia } from "@mcptt/mcptt";
import { FloorReport, FloorReport_Kind } from "@mcptt/proto/bus";
import { header } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { givenCall, givenGroup, id, type World } from "./fixture.ts";

const TNG1 = 5000;
const UNCONFIRMED = { headers: { "p-answer-state": "Unconfirmed" } };
type Fixture = ReturnType<typeof givenGroup>;
const callOf = ({ scenario }: Fixture) => scenario.state.call as Call;
const mediaOf = (group: Fixture) => updateFor({ call: callOf(group), version: 1 }, undefined, undefined);
const whenFloor = (group: Fixture, kind: FloorReport_Kind) =>
  group.scenario.whenSignal({
    $case: "floorReport",
    value: FloorReport.create({ kind, session: callOf(group).anchor.session, at: group.scenario.now }),
  });

async function givenRinging(world: World) {
  const group = givenGroup(world);
  await group.whenCalledBy("ann");
  return group;
}

describe("6.3.3.3: TNG1", () => {
  const members = { ann: {}, bob: {}, cat: { required: true }, dan: { required: true } };
  const givenRequired = (abandonWithoutRequired: boolean) =>
    givenRinging({ members, group: { requiredTimeoutMs: TNG1, abandonWithoutRequired, unconfirmed: true } });

  test("the caller is answered when the last required member has answered, and not on Unconfirmed", async () => {
    const group = await givenRequired(true);
    expect((await group.whenAnswers("cat", 183, UNCONFIRMED)).sent).toEqual([]);
    expect((await group.whenAnswers("bob")).sent).toEqual([]);
    expect((await group.whenAnswers("cat")).sent).toEqual([]);
    expect((await group.whenAnswers("dan")).sent).toEqual(["200"]);
    expect((await group.scenario.whenTimePasses(TNG1)).sent).toEqual([]);
  });

  test("expiry with 'proceed' gives 200 and 111, once somebody has answered", async () => {
    const group = await givenRequired(false);
    expect((await group.scenario.whenTimePasses(TNG1)).sent).toEqual([]);
    expect((await group.whenAnswers("bob")).sent).toEqual(["200/111"]);
  });

  test("expiry with 'abandon' gives 480 and 112, and ends every leg", async () => {
    const group = await givenRequired(true);
    await group.whenAnswers("cat");
    expect((await group.scenario.whenTimePasses(TNG1)).sent).toEqual(["BYE", "CANCEL", "CANCEL", "480/112 by 6.3.3.3"]);
  });

  test("a required member's refusal with 'abandon' is passed on with 112", async () => {
    const group = await givenRequired(true);
    expect((await group.whenAnswers("cat", 486)).sent).toEqual(["CANCEL", "CANCEL", "486/112 by 6.3.3.3"]);
  });

  test("a required member's refusal with 'proceed' gives 111 once the other required members have answered", async () => {
    const group = await givenRequired(false);
    await group.whenAnswers("cat", 486);
    expect((await group.whenAnswers("bob")).sent).toEqual([]);
    expect((await group.whenAnswers("dan")).sent).toEqual(["200/111"]);
  });

  test("a required member who is not affiliated is not waited for", async () => {
    const group = await givenRinging({ members, affiliated: ["ann", "bob"], group: { abandonWithoutRequired: true } });
    expect((await group.whenAnswers("bob")).sent).toEqual(["200"]);
  });
});

describe("numbers", () => {
  test("the caller waits for the minimum number to start, and is refused when it cannot be reached", async () => {
    const reached = await givenRinging({ group: { minToStart: 2 } });
    expect((await reached.whenAnswers("bob")).sent).toEqual([]);
    expect((await reached.whenAnswers("cat")).sent).toEqual(["200"]);
    const missed = await givenRinging({ group: { minToStart: 2 } });
    await missed.whenAnswers("bob");
    expect((await missed.whenAnswers("cat", 486)).sent).toEqual(["BYE", "480 by 10.1.1.4.2 too few answered"]);
  });

  test.each<World>([
    { group: { minAffiliated: 3 }, affiliated: ["ann", "bob"] },
    { members: { ann: {}, bob: {}, cat: { affiliationRequired: true } }, affiliated: ["ann", "bob"] },
  ])("6.3.5.5: %j is refused with 112", async (world) => {
    expect((await givenGroup(world).whenCalledBy("ann")).sent).toEqual(["480/112 by 6.3.5.5"]);
  });

  test("10.1.1.4.2: a member who was left out is invited in the place of one who refused", async () => {
    const group = await givenRinging({ group: { maxParticipants: 2 } });
    expect(await group.whenAnswers("bob", 486)).toMatchObject({
      sent: [],
      signals: [{ $case: "affiliationsChanged" }],
    });
    expect((await group.whenAffiliationsChange()).messages.map((invite) => readInfo(invite)?.requestUri)).toEqual([
      id("cat"),
    ]);
    expect((await group.whenAnswers("cat", 603)).sent).toEqual(["603 by 10.1.1.4.2 all refused"]);
  });

  test("RFC 4028 7.3: an invitation that gets 422 is sent again with that interval, once", async () => {
    const group = await givenRinging({ members: { ann: {}, bob: {} } });
    const [again] = (await group.whenAnswers("bob", 422, { headers: { "min-se": 3600 } })).messages;
    expect([header(again, "session-expires"), header(again, "min-se")]).toEqual(["3600", "3600"]);
    expect((await group.whenAnswers("bob", 422, { headers: { "min-se": 7200 } })).sent).toEqual([
      "480 by 10.1.1.4.2 all refused",
    ]);
  });
});

describe("10.1.1.4.2 on a 183 with Unconfirmed", () => {
  test("1 to 6: the caller is answered at once, and media buffers", async () => {
    const group = await givenRinging({ group: { unconfirmed: true } });
    const { sent, messages } = await group.whenAnswers("bob", 183, UNCONFIRMED);
    expect([sent, header(messages[0], "p-answer-state")]).toEqual([["200"], "Unconfirmed"]);
    expect(mediaOf(group)?.settings?.buffering).toBe(true);
    expect((await group.whenAnswers("bob")).sent).toEqual([]);
  });

  test("the caller gets a BYE when all then refuse", async () => {
    const group = await givenRinging({ group: { unconfirmed: true } });
    await group.whenAnswers("bob", 183, UNCONFIRMED);
    expect((await group.whenAnswers("bob", 408)).sent).toEqual([]);
    expect((await group.whenAnswers("cat", 486)).sent).toEqual(["BYE"]);
  });

  test("a group without unconfirmed mode waits", async () => {
    expect((await (await givenRinging({})).whenAnswers("bob", 183, UNCONFIRMED)).sent).toEqual([]);
  });
});

describe("affiliation changes in a call", () => {
  const members = { ann: {}, bob: {}, cat: {}, dan: {} };

  test("the owner is told that a call is on, from which revision, and that it is over", async () => {
    const group = givenGroup();
    expect((await group.whenCalledBy("ann")).signals).toMatchObject([{ value: { callOngoing: true, revision: 7 } }]);
    expect((await group.whenSends("ann", "CANCEL")).signals).toMatchObject([{ value: { callOngoing: false } }]);
  });

  test("10.1.1.4.6: a member who affiliates is invited once; one who left, only after affiliating again", async () => {
    const group = await givenCall({ members, affiliated: ["ann", "bob", "cat"] });
    await group.whenSends("cat", "BYE");
    group.affiliated.push("dan");
    expect((await group.whenAffiliationsChange("dan")).sent).toEqual(["INVITE"]);
    expect((await group.whenAffiliationsChange()).sent).toEqual([]);
    group.affiliated.splice(2, 1);
    await group.whenAffiliationsChange("cat");
    group.affiliated.push("cat");
    expect((await group.whenAffiliationsChange("cat")).sent).toEqual(["INVITE"]);
  });

  test("6.3.3.1.5: a participant who deaffiliates is removed", async () => {
    const group = await givenCall();
    group.affiliated.pop();
    expect((await group.whenAffiliationsChange("cat")).outgoing).toMatchObject([
      { to: `participating/user/${id("cat")}` },
    ]);
    expect(callOf(group).participants.size).toBe(2);
  });

  test("6.3.8.1: the call ends when too few are affiliated", async () => {
    const group = await givenCall({ group: { minAffiliated: 3 } });
    group.affiliated.pop();
    expect((await group.whenAffiliationsChange("cat")).sent).toEqual(["BYE", "BYE", "BYE"]);
  });

  test("a change that cannot be read holds nothing up, and is read again", async () => {
    const world: World = {};
    const group = await givenCall(world);
    world.affiliationIsDown = true;
    expect((await group.whenAffiliationsChange("cat")).sent).toEqual([]);
    expect((await group.scenario.whenTimePasses(1000)).signals).toEqual([
      { $case: "affiliationsChanged", value: { user: "" } },
    ]);
  });
});

describe("10.1.1.4.5.1: re-join", () => {
  const identityOf = (group: Fixture) => `sip:${callOf(group).session}@mcptt.test`;

  test("is answered without 123 and without the floor", async () => {
    const group = await givenCall();
    await group.whenSends("cat", "BYE");
    const { sent, messages } = await group.whenCalledBy("cat", {
      uri: identityOf(group),
      info: { sessionType: undefined },
      floor: { implicitRequest: true },
    });
    expect([sent, readMedia(messages[0]).floor?.implicitRequest]).toEqual([["200"], false]);
  });

  test("gets 404 for a call that has ended, and 121 before 120", async () => {
    const group = await givenCall({
      members: { ann: {}, bob: {}, cat: { mayJoin: false }, dan: {} },
      affiliated: ["ann", "bob"],
    });
    expect((await group.whenCalledBy("bob", { uri: "sip:old@mcptt.test" })).sent).toEqual(["404 by 10.1.1.4.5.1"]);
    expect((await group.whenCalledBy("cat", { uri: identityOf(group) })).sent).toEqual(["403/121 by 10.1.1.4.5.1"]);
    expect((await group.whenCalledBy("dan", { uri: identityOf(group) })).sent).toEqual(["403/120 by 10.1.1.4.5.1"]);
  });
});

describe("10.1.2.4.1.1: chat", () => {
  const chat = { info: { sessionType: "chat" }, floor: { implicitRequest: true } };
  const world = (more: World = {}) => ({ group: { inviteMembers: false }, ...more });

  test("the first INVITE is answered at once and invites nobody; T4 does not end the call, but the last BYE does", async () => {
    const group = givenGroup(world());
    const { sent, messages } = await group.whenCalledBy("ann", chat);
    expect([sent, readMedia(messages[0]).floor?.implicitRequest]).toEqual([["200"], false]);
    expect((await group.whenCalledBy("bob", chat)).sent).toEqual(["200"]);
    expect((await group.whenAffiliationsChange()).sent).toEqual([]);
    expect((await whenFloor(group, FloorReport_Kind.KIND_INACTIVE)).sent).toEqual([]);
    expect((await group.whenSends("ann", "BYE")).sent).toEqual(["200"]);
    await group.whenSends("bob", "BYE");
    expect(group.scenario.state.call).toBeUndefined();
  });

  test("9.2.2.3.7: a member is affiliated implicitly, and removed only after that has been seen and withdrawn", async () => {
    const group = givenGroup(world({ affiliated: [] }));
    expect((await group.whenCalledBy("ann", chat)).signals[0]).toEqual({
      $case: "affiliatedByCall",
      value: { user: id("ann"), clientId: "ann" },
    });
    expect((await group.whenAffiliationsChange()).sent).toEqual([]);
    group.affiliated.push("ann");
    await group.whenAffiliationsChange("ann");
    group.affiliated.pop();
    expect((await group.whenAffiliationsChange("ann")).sent).toEqual(["BYE"]);
  });

  test("a member who may not join gets 106, and a full call 122", async () => {
    const group = givenGroup({
      group: { inviteMembers: false, maxParticipants: 1 },
      members: { ann: {}, bob: {}, cat: { mayJoin: false } },
    });
    expect((await group.whenCalledBy("cat", chat)).sent).toEqual(["403/106 by 10.1.2.4.1.1"]);
    await group.whenCalledBy("ann", chat);
    expect((await group.whenCalledBy("bob", chat)).sent).toEqual(["486/122 by 10.1.2.4.1.1"]);
  });
});

test("4.12: in a broadcast only the originator talks, and the call ends with its transmission", async () => {
  const group = givenGroup({ members: { ann: {}, bob: {} } });
  const [invite] = (await group.whenCalledBy("ann", { info: { broadcast: true } })).messages;
  expect(readInfo(invite)?.broadcast).toBe(true);
  await group.whenAnswers("bob");
  expect(mediaOf(group)).toMatchObject({
    settings: { broadcast: true },
    legs: [{ receiveOnly: false }, { receiveOnly: true }],
  });
  expect((await whenFloor(group, FloorReport_Kind.KIND_RELEASED)).sent).toEqual(["BYE", "BYE"]);
});

describe("10.1.3.4: conference events", () => {
  const allowed = {
    group: { allow: ["conference-state"] },
    members: { ann: {}, bob: {}, cat: {}, dan: {} },
    affiliated: ["ann", "bob", "cat"],
  };
  const subscribe = (group: Fixture, name: string, session = callOf(group).session) =>
    group.whenAsks(name, "SUBSCRIBE", {}, { headers: { event: "conference" } }, `sip:${session}@mcptt.test`);
  const usersIn = ({ parts }: { parts: { content: Uint8Array }[] }) =>
    Buffer.from(parts[0].content)
      .toString()
      .match(/(?<=<user entity="sip:)\w+/g);

  test("137, 138 and 105", async () => {
    const group = await givenCall(allowed);
    expect((await subscribe(group, "ann", "old")).sent).toEqual(["404/137 by 10.1.3.4"]);
    expect((await subscribe(group, "dan")).sent).toEqual(["403/138 by 10.1.3.4"]);
    expect((await subscribe(await givenCall(), "ann")).sent).toEqual(["403/138 by 10.1.3.4"]);
    const broadcast = givenGroup(allowed);
    await broadcast.whenCalledBy("ann", { info: { broadcast: true } });
    expect((await subscribe(broadcast, "ann")).sent).toEqual(["480/105 by 10.1.3.4"]);
  });

  test("6.3.3.4: a burst of changes is one NOTIFY, which hides who asked for privacy; the call's end is the last", async () => {
    const group = await givenCall(allowed);
    const first = await subscribe(group, "ann");
    expect([first.sent, usersIn(first.messages[1])]).toEqual([
      ["200", "NOTIFY"],
      ["ann", "bob", "cat"],
    ]);
    await group.whenSends("cat", "BYE");
    await group.whenCalledBy("cat", { headers: { privacy: "id" } });
    expect((await group.scenario.whenTimePasses(200)).messages.map(usersIn)).toEqual([["ann", "bob", "anonymous1"]]);
    await group.whenSends("cat", "BYE");
    const last = (await group.whenSends("bob", "BYE")).messages.at(-1);
    expect(last && header(last, "subscription-state")).toBe("terminated;reason=noresource");
  });
});
