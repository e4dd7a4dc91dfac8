import { infoPart, readInfo } from "@mcptt/mcptt";
import { ImplicitAffiliation_Step as Step } from "@mcptt/proto/bus";
import { header, parseAddress, type SipMessage } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { ANN, CONTROLLING, FIRE, givenAnsweredCall, givenSignedIn, SDP } from "./fixture.ts";

const EMERGENCY = { info: { emergency: true, alert: false } };
const allowed = { allow: ["emergency-group-call", "activate-emergency-alert"], maxAffiliations: 1 };
const stepsOf = ({ signals }: { signals: { $case: string; value: object }[] }) =>
  signals.map(({ value }) => (value as { step: Step }).step);
const fromControlling = (ours: SipMessage, method: string, cseq: number, more: Partial<SipMessage>) => ({
  ...ours,
  method,
  cseq,
  fromTag: "far",
  toTag: ours.fromTag,
  ...more,
});

describe("10.1.1.3.1.1: implicit affiliation", () => {
  test.each([
    [200, Step.STEP_COMPLETED],
    [403, Step.STEP_ABANDONED],
  ])("6: begins with an authorised priority call, and a %i settles it", async (status, step) => {
    const user = await givenSignedIn(allowed);
    const calling = await user.whenCalls(EMERGENCY);
    expect([stepsOf(calling), readInfo(calling.messages[0])?.emergency]).toEqual([[Step.STEP_BEGUN], true]);
    expect(stepsOf(await user.whenAnswered(calling.messages[0], status))).toEqual([step]);
  });

  test("6: not for a user without the right, nor for one who is affiliated", async () => {
    expect((await (await givenSignedIn()).whenCalls(EMERGENCY)).signals).toEqual([]);
    const user = await givenSignedIn(allowed);
    user.affiliations.push({ clientId: "c1", groups: [FIRE] });
    expect((await user.whenCalls(EMERGENCY)).signals).toEqual([]);
  });

  test("7: N2 counts the groups of all the user's clients", async () => {
    const user = await givenSignedIn(allowed);
    user.affiliations.push({ clientId: "c2", groups: ["sip:other@mcptt.test"] });
    expect((await user.whenCalls(EMERGENCY)).sent).toEqual(["486/102 by 10.1.1.3.1.1 7"]);
    expect((await user.whenCalls({ info: { sessionType: "chat" } })).sent).toEqual(["486/102 by 10.1.2.3.1.1"]);
  });

  test("NOTE 3: N6 does not stop an authorised emergency", async () => {
    const user = await givenSignedIn({ ...allowed, maxGroupCalls: 0 });
    expect((await user.whenCalls(EMERGENCY)).sent).toEqual(["INVITE"]);
  });
});

test("10.1.2.3.1.1: a barred user's chat call gets 108", async () => {
  const user = await givenSignedIn({ barredFromGroupCalls: true });
  expect((await user.whenCalls({ info: { sessionType: "chat" } })).sent).toEqual(["403/108 by 10.1.2.3.1.1"]);
});

test("12.1.2.1: an alert goes to the controlling function under our word for its sender, and the answer comes back", async () => {
  const user = await givenSignedIn(allowed);
  const alert = await user.fromClient("MESSAGE", {
    info: { requestUri: FIRE, alert: true, callingUserId: "sip:chief@mcptt.test" },
  });
  expect(readInfo(alert.messages[0])).toEqual({ requestUri: FIRE, alert: true, callingUserId: ANN, clientId: "c1" });
  const refused = await user.whenAnswered(alert.messages[0], 403, { parts: [infoPart({ alert: false })] });
  expect([refused.sent, readInfo(refused.messages[0]), stepsOf(refused)]).toEqual([
    ["403"],
    { alert: false },
    [Step.STEP_ABANDONED],
  ]);
});

test("6.3.3.1.18: the INFO after 149 waits for the client's ACK", async () => {
  const { scenario, invite, ok, whenClientSends } = await givenAnsweredCall();
  const info = fromControlling(invite, "INFO", 1, { parts: [infoPart({ alert: false })] });
  expect((await scenario.whenMessage(info, CONTROLLING)).sent).toEqual([]);
  expect((await whenClientSends(ok, "ACK", 1)).messages).toMatchObject([{ method: "INFO", callId: ok.callId }]);
});

test("RFC 3325: a caller's privacy is kept from the called client", async () => {
  const user = await givenSignedIn();
  const [invite] = (await user.whenInvited({ headers: { privacy: "id", "referred-by": "<sip:bob@mcptt.test>" } }))
    .messages;
  expect([readInfo(invite)?.callingUserId, header(invite, "referred-by")]).toEqual([
    "sip:anonymous@anonymous.invalid",
    undefined,
  ]);
});

describe("a session identity", () => {
  const identityIn = (ok: SipMessage) => parseAddress(header(ok, "contact") ?? "").uri;

  test("10.1.1.3.5.1: leads back to the controlling function's after the client has left", async () => {
    const { ok, whenClientSends, fromClient } = await givenAnsweredCall();
    await whenClientSends(ok, "BYE", 2);
    const [invite] = (await fromClient("INVITE", { parts: [SDP], uri: identityIn(ok) })).messages;
    expect([invite.uri, readInfo(invite)?.requestUri]).toEqual(["sip:session@mcptt.test", FIRE]);
    expect((await fromClient("INVITE", { parts: [SDP], uri: "sip:unknown@mcptt.test" })).sent).toEqual([
      "404 by 10.1.1.3.5.1",
    ]);
  });

  test("10.1.3.3: takes a conference subscription, which is relayed until it is terminated", async () => {
    const { scenario, ok, fromClient, whenAnswered } = await givenAnsweredCall();
    const [subscribe] = (await fromClient("SUBSCRIBE", { headers: { event: "conference" }, uri: identityIn(ok) }))
      .messages;
    const [accepted] = (await whenAnswered(subscribe, 200, { headers: { expires: 600 } })).messages;
    expect(header(accepted, "expires")).toBe("600");
    const notify = (cseq: number, value: string) =>
      scenario.whenMessage(
        fromControlling(subscribe, "NOTIFY", cseq, { headers: [{ name: "subscription-state", value }] }),
        CONTROLLING,
      );
    const [relayed] = (await notify(1, "active")).messages;
    expect(relayed).toMatchObject({ method: "NOTIFY", callId: accepted.callId, fromTag: accepted.toTag });
    expect((await whenAnswered(relayed, 200)).messages).toMatchObject([{ status: 200, callId: subscribe.callId }]);
    await notify(2, "terminated;reason=noresource");
    expect((await notify(3, "active")).sent).toEqual(["481 by RFC 3261 12.2.2"]);
  });
});

describe("RFC 3262", () => {
  test("4: a reliable 180 gets one PRACK, and the CANCEL still has the INVITE's CSeq", async () => {
    const user = await givenSignedIn();
    const [invite] = (await user.whenInvited({ headers: { "answer-mode": "Manual" } })).messages;
    const reliable = { headers: { require: "100rel", rseq: 41 } };
    const { sent, messages } = await user.whenAnswered(invite, 180, reliable);
    expect([sent, header(messages[0], "rack"), messages[0].cseq]).toEqual([["PRACK", "180"], "41 1 INVITE", 2]);
    expect((await user.whenAnswered(invite, 180, reliable)).sent).toEqual([]);
    expect((await user.scenario.whenTimePasses(180_000)).messages[0]).toMatchObject({ method: "CANCEL", cseq: 1 });
  });

  async function givenReliableRinging() {
    const user = await givenSignedIn();
    const [invite] = (await user.whenCalls({ headers: { require: "100rel" } })).messages;
    return { ...user, ringing: (await user.whenAnswered(invite, 180)).messages[0] };
  }

  test("3: a client that requires it gets the 180 again until its PRACK", async () => {
    const { scenario, ringing, whenClientSends } = await givenReliableRinging();
    expect((await scenario.whenTimePasses(500)).messages).toEqual([ringing]);
    expect((await whenClientSends(ringing, "PRACK", 2, { headers: { rack: "9 1 INVITE" } })).sent).toEqual([
      "481 by RFC 3262 3",
    ]);
    expect(
      (await whenClientSends(ringing, "PRACK", 2, { headers: { rack: `${header(ringing, "rseq")} 1 INVITE` } })).sent,
    ).toEqual(["200"]);
    expect((await scenario.whenTimePasses(32_000)).sent).toEqual([]);
  });

  test("3: without a PRACK the call is given up", async () => {
    expect((await (await givenReliableRinging()).scenario.whenTimePasses(32_000)).sent).toEqual(["504", "CANCEL"]);
  });
});
