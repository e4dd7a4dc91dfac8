import { infoPart, type McpttInfo, readInfo, readResourceList, resourceListPart } from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { type HeaderFields, header, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { MAX_CALLS_PER_USER } from "../src/relay/call.ts";
import { ANN, CONTROLLING, givenSignedIn, givenUser, SDP } from "./fixture.ts";

const [BOB, CAT, DAN] = ["bob", "cat", "dan"].map((name) => `sip:${name}@mcptt.test`);
const FIRST = { sessionType: "first-to-answer" };
const REMOTE = { sessionType: "ambient-listening", ambientType: "remote-init" };
const MAY_LISTEN = ["private-call", "request-remote-initiated-ambient-listening"];

interface Attempt extends Partial<UserProfile> {
  info?: McpttInfo;
  to?: string[];
  headers?: HeaderFields;
  sdp?: (typeof SDP)[];
  signedIn?: boolean;
  offered?: string[];
}

async function whenCalling({
  info,
  to = [BOB],
  headers,
  sdp = [SDP],
  signedIn = true,
  offered,
  ...profile
}: Attempt = {}) {
  const user = givenUser({ allow: ["private-call"], ...profile }, offered);
  if (signedIn) await user.whenSignsIn();
  const parts = [...sdp, ...(to.length > 0 ? [resourceListPart(to)] : [])];
  return {
    ...user,
    ...(await user.whenCalls({ info: { sessionType: "private", requestUri: undefined, ...info }, headers, parts })),
  };
}

describe("11.1.1.3.1.1", () => {
  test.each<[string, string, Attempt]>([
    ["4", "404/141", { signedIn: false }],
    ["7", "404/142", { offered: ["first-to-answer"] }],
    ["8", "403/145", { to: [] }],
    ["9", "403/145", { to: [BOB, CAT] }],
    ["10", "403/107", { allow: [] }],
    ["11a", "403/125", { headers: { "answer-mode": "Auto" } }],
    ["11b", "403/126", { headers: { "answer-mode": "manual" } }],
    ["11c", "403/144", { privateCallList: [CAT] }],
    ["12", "403/153", { info: FIRST, to: [BOB, DAN], privateCallList: [CAT] }],
    ["13", "403/156", { info: FIRST }],
    ["14", "488", { sdp: [] }],
    ["18b", "403/143", { headers: { "priv-answer-mode": "Auto" } }],
  ])("%s: %s", async (step, refusal, attempt) => {
    expect(await whenCalling(attempt)).toMatchObject({ sent: [`${refusal} by 11.1.1.3.1.1 ${step}`], events: [] });
  });

  test("11c: the list does not bind a user who may call anyone, and is compared as URIs", async () => {
    expect(
      (await whenCalling({ privateCallList: [CAT], allow: ["private-call", "private-call-to-any-user"] })).sent,
    ).toEqual(["INVITE"]);
    expect((await whenCalling({ privateCallList: [BOB], to: ["SIP:%62ob@MCPTT.test"] })).sent).toEqual(["INVITE"]);
  });

  test.each([
    [[BOB, CAT], "first-to-answer", "sip:first-to-answer@mcptt.test"],
    [[BOB], "private", "sip:private-call@mcptt.test"],
  ])("15 to 17: a first-to-answer list narrowed to %j is a %s call", async (privateCallList, sessionType, uri) => {
    const allow = ["private-call", "request-first-to-answer-call"];
    const [invite] = (await whenCalling({ info: FIRST, to: [BOB, CAT, DAN], allow, privateCallList })).messages;
    expect([invite.uri, readResourceList(invite)]).toEqual([uri, privateCallList]);
    expect(readInfo(invite)).toEqual({ sessionType, callingUserId: ANN, clientId: "c1" });
  });

  test.each([
    ["18a", { "priv-answer-mode": "Manual" }, [undefined, undefined]],
    ["18c", { "priv-answer-mode": "Auto", "answer-mode": "Manual" }, ["Auto", undefined]],
    ["18d", { "answer-mode": "Manual;require" }, [undefined, "Manual;require"]],
  ])("%s and 20: %o", async (_, modes, expected) => {
    const allow = ["private-call", "force-auto-answer", "manual-commencement"];
    const [invite] = (await whenCalling({ headers: { ...modes, "resource-priority": "mcpttp.2" }, allow })).messages;
    expect(["priv-answer-mode", "answer-mode", "resource-priority"].map((name) => header(invite, name))).toEqual([
      ...expected,
      "mcpttp.2",
    ]);
  });

  test("on a 180: it is forwarded with its identity, and a private call does not count for N6", async () => {
    const call = await whenCalling({ maxGroupCalls: 1 });
    const [ringing] = (
      await call.whenAnswered(call.messages[0], 180, { headers: { "p-asserted-identity": "<sip:cf@x.test>" } })
    ).messages;
    expect([ringing.status, header(ringing, "p-asserted-identity")]).toEqual([180, "<sip:cf@x.test>"]);
    expect((await call.whenCalls()).sent).toEqual(["INVITE"]);
  });
});

test("11.1.1.3.1.3: a re-INVITE needs the speech codec, and goes on with the caller's ID and priority", async () => {
  const call = await whenCalling();
  const [ok] = (await call.whenAnswered(call.messages[0], 200)).messages;
  await call.whenClientSends(ok, "ACK", 1);
  const noCodec = textPart("application/sdp", Buffer.from(SDP.content).toString().replaceAll("AMR-WB", "EVS"));
  expect((await call.whenClientSends(ok, "INVITE", 2, { parts: [noCodec] })).sent).toEqual(["488 by 11.1.1.3.1.3 4"]);
  const upgrade = {
    parts: [SDP, infoPart({ emergency: true, alert: false })],
    headers: { "resource-priority": "mcpttp.15" },
  };
  const [onward] = (await call.whenClientSends(ok, "INVITE", 3, upgrade)).messages;
  expect([readInfo(onward), header(onward, "resource-priority")]).toMatchObject([
    { emergency: true, callingUserId: ANN },
    "mcpttp.15",
  ]);
});

describe("the called side", () => {
  const invited = (info: McpttInfo, headers = {}) => ({ info: { callingGroupId: undefined, ...info }, headers });
  const callable = { allow: ["private-call-participation", ...MAY_LISTEN] };

  test("11.1.1.3.2 and 11.1.6.3.2.1 2, 4, 5: 104, 404 and 127", async () => {
    const user = await givenSignedIn();
    expect((await user.whenInvited(invited({ sessionType: "private" }))).sent).toEqual(["403/127 by 11.1.1.3.2"]);
    expect((await user.whenInvited(invited(REMOTE, { contact: "<sip:s@mcptt.test>" }))).sent).toEqual([
      "403/104 by 11.1.6.3.2.1 2",
    ]);
    expect((await givenUser().whenInvited(invited(REMOTE))).sent).toEqual(["404 by 11.1.6.3.2.1 4"]);
    expect((await user.whenInvited(invited(REMOTE))).sent).toEqual(["403/127 by 11.1.6.3.2.1 5"]);
  });

  test("11.1.1.4.2 7a: a client whose 200 crosses the CANCEL is told that it was not selected", async () => {
    const user = await givenSignedIn(callable);
    const { messages } = await user.whenInvited(invited(FIRST, { "priv-answer-mode": "Manual" }));
    expect(header(messages[0], "answer-mode")).toBe("Manual");
    const [{ dialog }] = [...user.scenario.state.legs.values()];
    const cancel = { ...messages[0], method: "CANCEL", callId: dialog.callId, fromTag: dialog.remoteTag, parts: [] };
    expect((await user.scenario.whenMessage(cancel, CONTROLLING)).sent).toEqual(["487", "CANCEL"]);
    const crossed = await user.whenAnswered(messages[0], 200);
    expect([crossed.sent, readInfo(crossed.messages[1])]).toEqual([
      ["ACK", "BYE"],
      { releaseReason: "not selected for call" },
    ]);
  });

  test.each([
    ["call-request-initiated-by-listened-to-client", "whenCalls"],
    ["call-request-for-listened-to-client", "whenInvited"],
  ] as const)(
    "11.1.6.4.3: %s ends the listening, and only the listener's side is told why",
    async (releaseReason, next) => {
      const user = await givenSignedIn(callable);
      const [invite] = (await user.whenInvited(invited(REMOTE))).messages;
      expect(header(invite, "priv-answer-mode")).toBe("Auto");
      await user.whenAnswered(invite, 200);
      const { sent, messages } = await user[next]();
      expect(sent.slice(0, 3)).toEqual(["BYE", "BYE", "INVITE"]);
      expect(messages.slice(0, 2).map(readInfo)).toEqual([undefined, { releaseReason }]);
    },
  );
});

describe("11.1.6.3.1.1", () => {
  const attempted = (value: object) => ({ $case: "ambientListeningAttempted", value });

  test.each<[string, string, Attempt]>([
    ["3", "404/141", { signedIn: false }],
    ["4", "403/154", { allow: ["private-call", "request-locally-initiated-ambient-listening"] }],
    ["5", "404/142", { offered: [] }],
    ["6", "403/145", { to: [BOB, CAT] }],
    ["7", "403/107", { allow: MAY_LISTEN.slice(1) }],
    ["8", "403/144", { privateCallList: [CAT] }],
    ["9", "488", { sdp: [] }],
  ])("%s: %s, and the attempt is recorded", async (step, refusal, attempt) => {
    const refusedBy = `11.1.6.3.1.1 ${step}`;
    expect(await whenCalling({ info: REMOTE, allow: MAY_LISTEN, ...attempt })).toMatchObject({
      sent: [`${refusal} by ${refusedBy}`],
      events: [attempted({ listener: ANN, heard: (attempt.to ?? [BOB]).join(" "), refusedBy })],
    });
  });

  test("an attempt by a user who has too many calls is recorded too", async () => {
    const user = await whenCalling({ allow: MAY_LISTEN });
    const parts = [SDP, resourceListPart([BOB])];
    const { value } = user.events.find(({ $case }) => $case === "callStarted");
    const others = Array.from({ length: MAX_CALLS_PER_USER - 1 }, (_, at) => ({ ...value, session: `other-${at}` }));
    user.scenario.given(...others.map((other) => ({ $case: "callStarted" as const, value: other })));
    expect(await user.whenCalls({ info: REMOTE, parts })).toMatchObject({
      sent: ["486/124 by 6.3.2.1.3"],
      events: [attempted({ listener: ANN, heard: BOB, refusedBy: "6.3.2.1.3" })],
    });
  });

  test("10 to 15: the INVITE forces an automatic answer, and the history says who listens to whom", async () => {
    const allow = ["private-call", "request-locally-initiated-ambient-listening"];
    const { messages, events } = await whenCalling({
      info: { ...REMOTE, ambientType: "local-init", callToAlias: true },
      allow,
    });
    expect([messages[0].uri, header(messages[0], "priv-answer-mode")]).toEqual([
      "sip:ambient-listening@mcptt.test",
      "Auto",
    ]);
    expect(readInfo(messages[0])).toEqual({ ...REMOTE, ambientType: "local-init", callingUserId: ANN, clientId: "c1" });
    expect(events[0]).toEqual(attempted({ listener: BOB, heard: ANN, refusedBy: "" }));
  });
});
