import { infoPart, type McpttInfo, mediaTypes, offerPart, readInfo, readMedia } from "@mcptt/mcptt";
import { FloorReport, FloorReport_Kind } from "@mcptt/proto/bus";
import { CallPriority } from "@mcptt/proto/media";
import { findPart, header, type SipMessage, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { FIRE, givenCall, givenGroup, id, radioMedia, type World } from "./fixture.ts";

const TNG2 = 600_000;
const EMERGENCY = { emergency: true, alert: false };
const PERIL = { imminentPeril: true };
const LOCATION = textPart(mediaTypes.location, '<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"/>');
const RAISE = ["emergency-group-call", "imminent-peril-call", "activate-emergency-alert"];
const CANCEL = ["cancel-group-emergency", "cancel-imminent-peril", "cancel-emergency-alert"];

/** Ann may do everything, bob may raise but not cancel, and the others nothing. */
const world = ({ group, ...more }: World & { group?: object } = {}): World => ({
  group: {
    allow: ["MCPTT-emergency-call", "MCPTT-emergency-alert", "imminent-peril-call"],
    emergencyTimeLimitMs: TNG2,
    ...group,
  },
  allow: { ann: [...RAISE, ...CANCEL], bob: RAISE },
  ...more,
});

type Fixture = ReturnType<typeof givenGroup>;
const reinvite = (group: Fixture, name: string, info: McpttInfo, headers = {}) =>
  group.whenSends(name, "INVITE", {
    headers,
    parts: [offerPart(radioMedia({ implicitRequest: true })), infoPart(info)],
  });
const recipients = (messages: SipMessage[], method: string) =>
  messages.flatMap((message) => (message.method === method && !message.status ? readInfo(message)?.requestUri : []));

async function answerReinvites(group: Fixture, { messages }: { messages: SipMessage[] }) {
  for (const invite of messages.filter(({ method, status }) => method === "INVITE" && !status)) {
    await group.whenAnswers(invite.toTag, 200, {}, invite);
  }
}

async function givenEmergencyCall(more?: Parameters<typeof world>[0]) {
  const group = await givenCall(world(more));
  await answerReinvites(group, await reinvite(group, "bob", EMERGENCY));
  return group;
}

describe("starting", () => {
  test.each([{ emergency: true }, { ...EMERGENCY, ...PERIL }, { ...PERIL, alert: true }, { alert: true }])(
    "6.3.3.1.17: %o gets 150",
    async (info) => {
      expect((await givenGroup(world()).whenCalledBy("ann", { info })).sent).toEqual(["403/150 by 6.3.3.1.17"]);
    },
  );

  test.each([
    ["6.3.3.1.13.2", "cat", {}, EMERGENCY, { emergency: false, alert: false }],
    ["6.3.3.1.13.2", "ann", { allow: [] }, EMERGENCY, { emergency: false, alert: false }],
    ["6.3.3.1.13.5", "cat", {}, PERIL, { imminentPeril: false }],
    ["6.3.3.1.13.5", "ann", { allow: [] }, PERIL, { imminentPeril: false }],
  ])("%s and 6.3.3.1.14: %s in a group with %o is refused", async (step, name, group, info, told) => {
    const { sent, messages, events } = await givenGroup(world({ group })).whenCalledBy(name, { info });
    expect([sent, readInfo(messages[0]), events]).toEqual([[`403 by ${step}`], told, []]);
  });

  test.each([
    [{}, "mcpttp.7", "INVITE"],
    [{}, "ets.0, mcpttq.8", "403 by 6.3.3.1.19"],
    [PERIL, "mcpttp.8", "INVITE"],
    [PERIL, "MCPTTP.15", "403 by 6.3.3.1.19"],
    [EMERGENCY, "mcpttp.15", "INVITE"],
  ])("6.3.3.1.19: %o with Resource-Priority %s gives %s", async (info, value, first) => {
    expect(
      (await givenGroup(world()).whenCalledBy("ann", { info, headers: { "resource-priority": value } })).sent[0],
    ).toBe(first);
  });

  test("an emergency call affiliates its caller, and its invitations carry the alert, the location and the priority", async () => {
    const group = givenGroup(world({ affiliated: ["bob"], group: { unconfirmed: true } }));
    const invite = {
      info: { emergency: true, alert: true },
      parts: [offerPart(radioMedia()), LOCATION],
      headers: { privacy: "id" },
    };
    const { sent, messages, signals } = await group.whenCalledBy("ann", invite);
    expect(sent).toEqual(["INVITE"]);
    expect(readInfo(messages[0])).toMatchObject({ emergency: true, alert: true, callingUserId: id("ann") });
    expect([header(messages[0], "resource-priority"), header(messages[0], "privacy")]).toEqual([
      "mcpttp.15",
      undefined,
    ]);
    expect(findPart(messages[0], mediaTypes.location)).toBeDefined();
    expect(signals).toMatchObject([
      { $case: "affiliatedByCall" },
      { value: { priority: "emergency", modifiedBy: id("ann") } },
    ]);
    expect((await group.whenAnswers("bob", 183, { headers: { "p-answer-state": "Unconfirmed" } })).sent).toEqual([]);
  });

  test("6.3.3.1.18: an emergency whose alert is refused gets 149 and an INFO", async () => {
    const group = givenGroup(world({ allow: { ann: ["emergency-group-call"] } }));
    await group.whenCalledBy("ann", { info: { emergency: true, alert: true } });
    const { sent, messages } = await group.whenAnswers("bob");
    expect(sent).toEqual(["200/149", "INFO"]);
    expect([header(messages[1], "info-package"), readInfo(messages[1])]).toEqual(["g.3gpp.mcptt-info", EMERGENCY]);
  });

  test("an emergency with nobody to call is refused but stands, and marks the next call", async () => {
    const group = givenGroup(world({ affiliated: ["ann"] }));
    expect((await group.whenCalledBy("ann", { info: EMERGENCY })).sent).toEqual(["480 by 10.1.1.4.2 8f"]);
    group.affiliated.push("cat");
    expect(readInfo((await group.whenCalledBy("cat")).messages[0])).toMatchObject({
      emergency: true,
      callingUserId: id("cat"),
    });
  });

  test("an emergency joins a full call, re-invites the others and asks for the floor", async () => {
    const group = await givenCall(world({ members: { ann: {}, cat: {}, bob: {} }, group: { maxParticipants: 2 } }));
    const { sent, messages } = await group.whenCalledBy("bob", {
      info: EMERGENCY,
      floor: { implicitRequest: true, granted: true },
    });
    expect(sent).toEqual(["200/123", "INVITE", "INVITE"]);
    expect(readMedia(messages[0]).floor).toMatchObject({ implicitRequest: true, granted: false });
  });

  test("10.1.2.4.1.1: an emergency in a chat call invites the affiliated members", async () => {
    const group = givenGroup(world({ group: { inviteMembers: false } }));
    await group.whenCalledBy("ann", { info: { sessionType: "chat" } });
    expect((await reinvite(group, "ann", EMERGENCY)).signals).toContainEqual({
      $case: "affiliationsChanged",
      value: { user: "" },
    });
    const { messages } = await group.whenAffiliationsChange();
    expect(messages.map(readInfo)).toMatchObject(
      ["bob", "cat"].map((name) => ({ requestUri: id(name), sessionType: "chat", emergency: true })),
    );
  });
});

describe("10.1.1.4.7 and 10.1.1.4.8", () => {
  test("an upgrade re-invites the participants, sends a MESSAGE to the other affiliated members, and tells media", async () => {
    const group = await givenCall(world());
    await group.whenSends("cat", "BYE");
    const { sent, messages } = await reinvite(group, "bob", EMERGENCY);
    expect(sent).toEqual(["MESSAGE", "200", "INVITE"]);
    expect([recipients(messages, "MESSAGE"), recipients(messages, "INVITE")]).toEqual([[id("cat")], [id("ann")]]);
    expect(readInfo(messages[2])).toMatchObject({ emergency: true, callingUserId: id("bob"), callingGroupId: FIRE });
    const { call, priority } = group.scenario.state;
    expect(updateFor({ call: call as Call, priority, version: 1 }, undefined, undefined)).toMatchObject({
      settings: { priority: CallPriority.CALL_PRIORITY_EMERGENCY },
      legs: [
        { inEmergency: false, upgradeRequests: 0 },
        { inEmergency: true, upgradeRequests: 1 },
      ],
    });
  });

  test("a participant who refuses that re-INVITE stays in the call", async () => {
    const group = await givenCall(world());
    const [, toAnn] = (await reinvite(group, "bob", EMERGENCY)).messages;
    expect((await group.whenAnswers("ann", 501, {}, toAnn)).sent).toEqual([]);
  });

  test("a second user's emergency is told by MESSAGE, and a repeat by nothing", async () => {
    const group = await givenEmergencyCall();
    expect((await reinvite(group, "ann", EMERGENCY)).sent).toEqual(["MESSAGE", "MESSAGE", "200"]);
    expect((await reinvite(group, "ann", EMERGENCY)).sent).toEqual(["200"]);
  });

  test("imminent peril during an emergency gets 149 and changes nothing", async () => {
    const group = await givenEmergencyCall();
    const { sent, messages } = await reinvite(group, "ann", PERIL);
    expect([sent, readInfo(messages[1])]).toEqual([["200/149", "INFO"], { emergency: true, imminentPeril: false }]);
  });

  test("6.3.3.1.13.4: cancelling needs the permission, and silence from the user in the emergency", async () => {
    const group = await givenEmergencyCall();
    const refused = await reinvite(group, "bob", { emergency: false });
    expect([refused.sent, readInfo(refused.messages[0])]).toEqual([["403 by 6.3.3.1.13.4"], { emergency: true }]);
    const { anchor, participants } = group.scenario.state.call as Call;
    const floor = (kind: FloorReport_Kind) =>
      group.scenario.whenSignal({
        $case: "floorReport",
        value: FloorReport.create({ kind, session: anchor.session, leg: [...participants.keys()][1] }),
      });
    await floor(FloorReport_Kind.KIND_GRANTED);
    expect((await reinvite(group, "ann", { emergency: false })).sent).toEqual(["403 by 10.1.1.4.7"]);
    await floor(FloorReport_Kind.KIND_RELEASED);
    const { sent, messages } = await reinvite(group, "ann", { emergency: false });
    expect(sent).toEqual(["200", "INVITE", "INVITE"]);
    expect([readInfo(messages[1])?.emergency, header(messages[1], "resource-priority")]).toEqual([false, "mcpttp.0"]);
  });

  test("6.3.3.1.13.6: imminent peril is cancelled by one who may", async () => {
    const group = await givenCall(world());
    await answerReinvites(group, await reinvite(group, "bob", PERIL));
    expect((await reinvite(group, "bob", { imminentPeril: false })).sent).toEqual(["403 by 6.3.3.1.13.6"]);
    expect(readInfo((await reinvite(group, "ann", { imminentPeril: false })).messages[1])?.imminentPeril).toBe(false);
  });

  test("6.3.3.1.16: TNG2 replaces TNG3, cancels the emergency and not the call, and TNG3 starts again", async () => {
    const group = await givenEmergencyCall({ group: { maxDurationMs: 60_000 } });
    expect((await group.scenario.whenTimePasses(TNG2 - 1)).sent).toEqual([]);
    const expired = await group.scenario.whenTimePasses(1);
    expect(expired.messages.map((invite) => readInfo(invite)?.emergency)).toEqual([false, false, false]);
    await answerReinvites(group, expired);
    expect((await group.scenario.whenTimePasses(60_000)).sent).toEqual(["BYE", "BYE", "BYE"]);
  });

  test("12.1.3.3: the emergency outlives the call, and is then cancelled by MESSAGE", async () => {
    const group = await givenEmergencyCall();
    for (const name of ["bob", "cat"]) await group.whenSends(name, "BYE");
    expect([group.scenario.state.call, group.scenario.state.priority?.level]).toEqual([undefined, "emergency"]);
    expect((await group.whenAsks("bob", "MESSAGE", { emergency: false })).sent).toEqual(["403 by 6.3.3.1.13.4"]);
    expect((await group.whenAsks("ann", "MESSAGE", { emergency: false })).sent).toEqual(["MESSAGE", "MESSAGE", "200"]);
    expect(group.scenario.state.priority).toBeUndefined();
  });
});

describe("12.1.3: alerts", () => {
  test(".1: an alert goes with its location to the other affiliated members, and its sender gets a receipt", async () => {
    const group = givenGroup(world({ affiliated: ["cat"] }));
    const { sent, messages, signals } = await group.whenAsks("bob", "MESSAGE", { alert: true }, { parts: [LOCATION] });
    expect(sent).toEqual(["MESSAGE", "200", "MESSAGE"]);
    expect(readInfo(messages[0])).toMatchObject({
      requestUri: id("cat"),
      callingUserId: id("bob"),
      alert: true,
      organisation: "mcptt.test",
    });
    expect(findPart(messages[0], mediaTypes.location)).toBeDefined();
    expect(readInfo(messages[2])).toMatchObject({
      requestUri: id("bob"),
      alert: true,
      alertReceived: true,
      clientId: "bob",
    });
    expect(signals).toMatchObject([{ $case: "affiliatedByCall" }]);
  });

  test.each([
    ["403 by 6.3.3.1.13.1", "cat", { alert: true }],
    ["403 by 6.3.3.1.13.3", "bob", { alert: false }],
    ["403/120 by 12.1.3.1", "stranger", { alert: true }],
    ["403/150 by 6.3.3.1.17", "ann", { emergency: true, alert: true }],
  ])("%s: %s sends %o", async (refusal, name, info) => {
    expect(await givenGroup(world()).whenAsks(name, "MESSAGE", info)).toMatchObject({ sent: [refusal], events: [] });
  });

  test(".2: one who may cancels another's alert", async () => {
    const group = givenGroup(world());
    await group.whenAsks("bob", "MESSAGE", { alert: true });
    const { messages } = await group.whenAsks("ann", "MESSAGE", { alert: false, originatedBy: id("bob") });
    expect(readInfo(messages[0])).toMatchObject({ requestUri: id("bob"), alert: false, originatedBy: id("bob") });
    expect(group.scenario.state.alerts).toEqual([]);
  });
});
