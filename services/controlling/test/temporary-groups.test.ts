import {
  hasFocus,
  infoPart,
  type McpttInfo,
  mcpttContact,
  readInfo,
  readMedia,
  readResourceList,
  resourceListPart,
} from "@mcptt/mcptt";
import { Group } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { header, type SipMessage } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { FIRE, givenGroup, id, type World } from "./fixture.ts";

const POLICE = "sip:police@untrusted.test";
const INCIDENT = "sip:incident@untrusted.test";
const member = (name: string) => ({ id: id(name), mayInitiate: true, mayJoin: true });
const medics = Group.create({ id: id("medics"), inviteMembers: true, members: [member("dan")] });

type Fixture = ReturnType<typeof givenGroup>;
const invited = ({ messages }: { messages: SipMessage[] }) =>
  messages.flatMap((message) =>
    message.method === "INVITE" && !message.status ? `${readInfo(message)?.requestUri} at ${message.uri}` : [],
  );
const mediaOf = ({ scenario }: Fixture) =>
  updateFor({ call: scenario.state.call as Call, version: 1 }, undefined, undefined);

/** Another server's function calls, for its group `theirs`. */
const whenServerCalls = (group: Fixture, theirs: string, info: McpttInfo = {}, headers = {}) =>
  group.whenCalledBy("server", {
    info: { callingUserId: "sip:pc@untrusted.test", callingGroupId: theirs, clientId: undefined, ...info },
    headers: {
      contact: mcpttContact("sip:session@127.0.0.5", { isFocus: true }),
      "p-asserted-identity": `<sip:controlling@${theirs.split("@")[1]}>`,
      ...headers,
    },
  });

describe("the controlling function of a temporary group", () => {
  const givenTemporary = ({ group, ...more }: World & { group?: object } = {}) =>
    givenGroup({
      members: { ann: {} },
      others: [medics],
      group: { constituents: [medics.id, POLICE], ...group },
      ...more,
    });

  test("6.3.5.2 8 and 10.1.1.4.2 8e: it invites the members of its own groups, and the servers of the others", async () => {
    const group = givenTemporary();
    const outcome = await group.whenCalledBy("ann");
    expect(invited(outcome)).toEqual([
      `${id("dan")} at sip:terminating@mcptt.test`,
      `${POLICE} at sip:controlling@untrusted.test`,
    ]);
    expect([hasFocus(outcome.messages[1]), readInfo(outcome.messages[1])?.callingGroupId]).toEqual([true, FIRE]);
    expect(outcome.outgoing.at(-1)?.to).toBe(`affiliation/group/${medics.id}`);
    expect((await group.whenAnswers("police")).sent).toEqual(["ACK", "200"]);
    expect(mediaOf(group)).toMatchObject({
      settings: { temporaryGroup: true },
      legs: [{}, {}, { role: LegRole.LEG_ROLE_NON_CONTROLLING }],
    });
    expect((await group.whenAffiliationsChange()).sent).toEqual([]);
  });

  test("a constituent group's member may call it", async () => {
    expect(invited(await givenTemporary().whenCalledBy("dan"))).toHaveLength(2);
  });

  test("10.1.1.4.2 on a 183 with required members: while TNG1 runs, the caller waits for that server too", async () => {
    const group = givenTemporary({ members: { ann: {}, bob: { required: true } }, group: { requiredTimeoutMs: 5000 } });
    await group.whenCalledBy("ann");
    await group.whenAnswers("police", 183, { parts: [infoPart({ required: true })] });
    expect((await group.whenAnswers("bob")).sent).toEqual([]);
    expect((await group.whenAnswers("police")).sent).toEqual(["ACK", "200"]);
  });

  test("10.1.1.4.1.2: members that a partner lists in its refusal are invited one by one, if they are its own", async () => {
    const group = givenTemporary({ group: { constituents: [POLICE] } });
    await group.whenCalledBy("ann");
    const refusal = {
      headers: { "p-refused-uri-list": `<${POLICE}>` },
      parts: [resourceListPart(["sip:pc@untrusted.test", id("bob")])],
    };
    expect(invited(await group.whenAnswers("police", 403, refusal))).toEqual([
      "sip:pc@untrusted.test at sip:terminating@untrusted.test",
    ]);
    expect((await group.whenAffiliationsChange()).sent).toEqual([]);
  });

  test("6.3.4.1.4: a non-controlling function starts the call, which goes on while only that function is left", async () => {
    const group = givenTemporary({ members: {} });
    const outcome = await whenServerCalls(group, POLICE);
    expect(outcome.messages.map(readInfo)).toMatchObject([
      { requestUri: id("dan"), callingUserId: "sip:pc@untrusted.test" },
    ]);
    expect((await group.whenAnswers("dan")).sent).toEqual(["200"]);
    expect((await group.whenSends("dan", "BYE")).sent).toEqual(["200"]);
  });

  test("in an emergency, a non-controlling function's clients may pre-empt", async () => {
    const group = givenTemporary({ members: {} });
    await whenServerCalls(group, POLICE);
    const urgent = (priority) =>
      updateFor({ call: group.scenario.state.call as Call, priority, version: 1 }, undefined, undefined)
        .legs.filter(({ inEmergency }) => inEmergency)
        .map(({ user }) => user);
    expect([urgent(undefined), urgent({ level: "emergency", users: ["sip:pc@untrusted.test"] })]).toEqual([
      [],
      [POLICE],
    ]);
  });

  test("a temporary group that is itself invited or regrouped ends the loop with 482", async () => {
    expect((await whenServerCalls(givenTemporary(), INCIDENT)).sent).toEqual(["482 by 6.3.5.2 7"]);
    expect((await givenTemporary({ group: { regroupedInto: INCIDENT } }).whenCalledBy("ann")).sent).toEqual([
      "482 by 6.3.5.2 6",
    ]);
  });
});

describe("a group that is regrouped on this server", () => {
  const world = { group: { regroupedInto: medics.id }, others: [medics] };

  test("6.3.5.2 6: its calls are redirected", async () => {
    const { sent, messages } = await givenGroup(world).whenCalledBy("ann");
    expect([sent, header(messages[0], "contact")]).toEqual([["302 by 6.3.5.2 6"], "<sip:controlling@mcptt.test>"]);
    expect(readInfo(messages[0])).toEqual({ sessionType: "prearranged", requestUri: medics.id });
  });

  test("its affiliation changes go to the temporary group's call", async () => {
    expect((await givenGroup(world).whenAffiliationsChange("bob")).outgoing).toMatchObject([
      { to: `controlling/group/${medics.id}` },
    ]);
  });
});

describe("10.1.1.5.5 and 10.1.2.5.1.8: a call to a group that is regrouped elsewhere", () => {
  const givenRegrouped = ({ group, ...more }: World & { group?: object } = {}) =>
    givenGroup({ group: { regroupedInto: INCIDENT, ...group }, ...more });
  const chat = { info: { sessionType: "chat" } };

  test("7: 119, or 106 for chat", async () => {
    const members = { ann: { mayInitiate: false, mayJoin: false } };
    expect((await givenRegrouped({ members }).whenCalledBy("ann")).sent).toEqual(["403/119 by 10.1.1.5.5 7"]);
    expect((await givenRegrouped({ members, group: { inviteMembers: false } }).whenCalledBy("ann", chat)).sent).toEqual(
      ["403/106 by 10.1.2.5.1.8 7"],
    );
  });

  test("8, 9 and a 2xx: the controlling function is invited first; then the caller gets 148 and the members are invited", async () => {
    const group = givenRegrouped({ members: { ann: {}, bob: { required: true } } });
    const asked = await group.whenCalledBy("ann", { floor: { implicitRequest: true, granted: true } });
    expect(invited(asked)).toEqual([`${INCIDENT} at sip:controlling@untrusted.test`]);
    expect(readInfo(asked.messages[0])).toMatchObject({
      callingGroupId: FIRE,
      callingUserId: id("ann"),
      required: true,
    });
    const { sent, messages } = await group.whenAnswers("incident");
    expect(sent).toEqual(["ACK", "200/148", "INVITE"]);
    expect(readMedia(messages[1]).floor).toMatchObject({ implicitRequest: true, granted: false });
    expect(mediaOf(group)?.legs[1].role).toBe(LegRole.LEG_ROLE_CONTROLLING);
  });

  test("any other response: we control the call ourselves", async () => {
    const group = givenRegrouped();
    await group.whenCalledBy("ann");
    expect((await group.whenAnswers("incident", 403)).sent).toEqual(["INVITE", "INVITE"]);
    expect((await group.whenAnswers("bob")).sent).toEqual(["200"]);
  });

  test.each([
    [200, ["ACK", "200/148"]],
    [403, ["200"]],
  ])("a chat call whose controlling function says %i invites nobody", async (status, sent) => {
    const group = givenRegrouped({ group: { inviteMembers: false } });
    expect((await group.whenCalledBy("ann", chat)).sent).toEqual(["INVITE"]);
    expect((await group.whenAnswers("incident", status)).sent).toEqual(sent);
  });
});

describe("10.1.1.5.2.2: another server's temporary group invites ours", () => {
  test.each<[string, string, World, McpttInfo?, object?]>([
    ["403 by 10.1.1.5.2.2 3a", INCIDENT, {}, {}, { "accept-contact": [] }],
    ["403/128 by 10.1.1.5.2.2 4", "sip:incident@none.test", {}],
    ["403/128 by 10.1.1.5.2.2 4", "sip:incident@stranger.test", {}],
    ["403/128 by 10.1.1.5.2.2 5d", "sip:incident@trusted.test", { group: "missing" }],
    ["404/113 by 6.3.5.2 2", INCIDENT, { group: "missing" }],
    ["403/115 by 6.3.5.2 7a", INCIDENT, { group: { disabled: true } }],
    ["404/117 by 6.3.5.2 7b", INCIDENT, {}, { sessionType: "chat" }],
    ["480 by 10.1.1.5.2.2 9", INCIDENT, { affiliated: [] }],
  ])("%s for %s", async (refusal, theirs, world, info, headers) => {
    expect(await whenServerCalls(givenGroup(world), theirs, info, headers)).toMatchObject({
      sent: [refusal],
      events: [],
    });
  });

  test("5: a trusted partner is given the members", async () => {
    const { sent, messages } = await whenServerCalls(givenGroup(), "sip:incident@trusted.test");
    expect([sent, readResourceList(messages[0])]).toEqual([["403 by 10.1.1.5.2.2 5c"], ["ann", "bob", "cat"].map(id)]);
    expect(header(messages[0], "p-refused-uri-list")).toBe(`<${FIRE}>;members=<cid:members@refused.invalid>`);
  });

  test("12 and 6.3.4.1.2: the invitations keep Referred-By, Privacy and Answer-Mode; one 183, then the 200", async () => {
    const group = givenGroup({ group: { unconfirmed: true } });
    const headers = { "referred-by": "<sip:pc@untrusted.test>", privacy: "id", "answer-mode": "Auto" };
    const [invite] = (await whenServerCalls(group, INCIDENT, {}, headers)).messages;
    expect(Object.keys(headers).map((name) => header(invite, name))).toEqual(Object.values(headers));
    expect(readInfo(invite)).toMatchObject({
      requestUri: id("ann"),
      callingUserId: "sip:pc@untrusted.test",
      callingGroupId: FIRE,
    });
    expect((await group.whenAnswers("ann", 183, { headers: { "p-answer-state": "Unconfirmed" } })).sent).toEqual([
      "183",
    ]);
    expect((await group.whenAnswers("bob", 180)).sent).toEqual([]);
    expect((await group.whenAnswers("bob")).sent).toEqual(["200"]);
    expect((await group.whenSends("server", "BYE")).sent).toEqual(["200", "CANCEL", "BYE", "CANCEL"]);
  });

  test("10: required members are announced in a 183, and the 200 waits for them", async () => {
    const group = givenGroup({ members: { ann: {}, bob: { required: true } }, group: { requiredTimeoutMs: 5000 } });
    const { sent, messages } = await whenServerCalls(group, INCIDENT);
    expect([sent, readInfo(messages[2])]).toEqual([["INVITE", "INVITE", "183"], { required: true }]);
    expect((await group.whenAnswers("ann")).sent).toEqual([]);
    expect((await group.whenAnswers("bob")).sent).toEqual(["200"]);
  });

  test("when all members refuse, the best response is sent", async () => {
    const group = givenGroup({ members: { ann: {}, bob: {} } });
    await whenServerCalls(group, INCIDENT);
    await group.whenAnswers("ann", 603);
    expect((await group.whenAnswers("bob", 486)).sent).toEqual(["603 by 10.1.1.4.2 all refused"]);
  });
});
