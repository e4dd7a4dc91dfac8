import { ACCEPT_CONTACT, hasFocus, readInfo, warningHeader, warnings } from "@mcptt/mcptt";
import { header, headerList, textPart } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { ANN, CONTROLLING, FIRE, givenAnsweredCall, givenSignedIn, givenUser, RADIO, SDP } from "./fixture.ts";

describe("10.1.1.3.1.1", () => {
  test("2: a caller with no binding is unknown", async () => {
    expect((await givenUser().whenCalls()).sent).toEqual(["404/141 by 10.1.1.3.1.1 2"]);
  });

  test("3: a barred user is refused", async () => {
    const user = await givenSignedIn({ barredFromGroupCalls: true });
    expect((await user.whenCalls()).sent).toEqual(["403/109 by 10.1.1.3.1.1 3"]);
  });

  test("4: an INVITE without the speech codec is refused", async () => {
    expect((await (await givenSignedIn()).whenCalls({ parts: [] })).sent).toEqual(["488 by 10.1.1.3.1.1 4"]);
  });

  test("5: N6 counts calls in both directions, but not one that is being replaced", async () => {
    const user = await givenSignedIn({ maxGroupCalls: 2 });
    await user.whenInvited();
    expect((await user.whenCalls({ info: { requestUri: "sip:g2@mcptt.test" } })).sent).toEqual(["INVITE"]);
    expect((await user.whenCalls({ info: { requestUri: "sip:g3@mcptt.test" } })).sent).toEqual([
      "486/103 by 10.1.1.3.1.1 5",
    ]);
    expect((await user.whenCalls()).sent).toEqual(["INVITE"]);
  });

  test("8: without a group there is no controlling function", async () => {
    const user = await givenSignedIn();
    expect((await user.whenCalls({ info: { requestUri: undefined } })).sent).toEqual(["404/142 by 10.1.1.3.1.1 8"]);
  });

  test("9 to 16: the INVITE to the controlling function has our word for who calls, not the client's", async () => {
    const user = await givenSignedIn();
    const location = textPart("application/vnd.3gpp.mcptt-location-info+xml", "<location-info/>");
    const { messages, outgoing } = await user.whenCalls({
      info: { callingUserId: "sip:chief@mcptt.test", callingGroupId: "sip:x@mcptt.test", accessToken: "secret" },
      headers: { "answer-mode": "Auto", "priv-answer-mode": "Auto", "resource-priority": "mcpttp.0" },
      parts: [SDP, location],
    });
    const [invite] = messages;
    expect([invite.uri, outgoing[0].to]).toEqual(["sip:controlling@mcptt.test", CONTROLLING.address]);
    expect(readInfo(invite)).toEqual({
      sessionType: "prearranged",
      requestUri: FIRE,
      callingUserId: ANN,
      clientId: "c1",
    });
    expect([header(invite, "answer-mode"), header(invite, "priv-answer-mode")]).toEqual([undefined, undefined]);
    expect(header(invite, "resource-priority")).toBe("mcpttp.0");
    expect(header(invite, "p-asserted-identity")).toBe(`<${RADIO}>`);
    expect(headerList(invite, "accept-contact")).toEqual(ACCEPT_CONTACT);
    expect(invite.parts).toEqual(expect.arrayContaining([SDP, location]));
  });

  test("on a 2xx, 2 to 10: the 200 has the SDP, warnings and identity, our session identity and a timer", async () => {
    const user = await givenSignedIn();
    const [invite] = (await user.whenCalls({ headers: { supported: "timer" } })).messages;
    const headers = {
      warning: warningHeader(warnings.sessionExists, "cf"),
      "p-asserted-identity": "<sip:cf@mcptt.test>",
    };
    const { sent, messages } = await user.whenAnswered(invite, 200, { headers });
    const [ok] = messages;
    expect(sent).toEqual(["200/123"]);
    expect(ok.parts).toEqual([SDP]);
    expect(header(ok, "p-asserted-identity")).toBe("<sip:cf@mcptt.test>");
    expect(hasFocus(ok)).toBe(true);
    expect(header(ok, "contact")).not.toContain("sip:session@");
    expect([header(ok, "session-expires"), header(ok, "require")]).toEqual(["1800;refresher=uac", "timer"]);
  });

  test("on a failure, 1 to 3: the status, the warning and the refusing step reach the client", async () => {
    const user = await givenSignedIn();
    const [invite] = (await user.whenCalls()).messages;
    const headers = { warning: warningHeader(warnings.notAffiliated, "cf"), "mcptt-refused-by": "10.1.1.4.2 8a" };
    expect((await user.whenAnswered(invite, 403, { headers })).sent).toEqual(["403/120 by 10.1.1.4.2 8a"]);
    expect(user.scenario.state).toMatchObject({ calls: new Map(), legs: new Map() });
  });
});

describe("10.1.1.3.2", () => {
  test("an INVITE without isfocus gets 104, and one for a user who is not signed in 141", async () => {
    const headers = { contact: "<sip:session@mcptt.test>" };
    expect((await (await givenSignedIn()).whenInvited({ headers })).sent).toEqual(["403/104 by 10.1.1.3.2"]);
    expect((await givenUser().whenInvited()).sent).toEqual(["404/141 by 10.1.1.3.2"]);
  });

  test("6.3.2.2.5.2: automatic answer is Unconfirmed at once, and Confirmed by the 200", async () => {
    const user = await givenSignedIn();
    const { sent, messages } = await user.whenInvited();
    const [invite, progress] = messages;
    expect(sent).toEqual(["INVITE", "183"]);
    expect([invite.uri, header(invite, "answer-mode")]).toEqual(["sip:r1@127.0.0.5", "Auto"]);
    expect(header(progress, "p-answer-state")).toBe("Unconfirmed");
    const answered = await user.whenAnswered(invite, 200);
    expect(answered.sent).toEqual(["ACK", "200"]);
    expect(header(answered.messages[1], "p-answer-state")).toBe("Confirmed");
    expect(readInfo(answered.messages[1])).toEqual({ calledPartyId: ANN });
    expect((await user.whenAnswered(invite, 200)).sent).toEqual(["ACK"]);
  });

  test("6.3.2.2.6: manual answer relays the client's responses", async () => {
    const user = givenUser();
    await user.whenSignsIn("c1", "r1", "manual");
    const { sent, messages } = await user.whenInvited();
    expect([sent, header(messages[0], "answer-mode")]).toEqual([["INVITE"], "Manual"]);
    expect((await user.whenAnswered(messages[0], 180)).sent).toEqual(["180"]);
    expect((await user.whenAnswered(messages[0], 486)).sent).toEqual(["486"]);
  });

  test("the request's answer mode wins over the client's setting", async () => {
    const user = givenUser();
    await user.whenSignsIn("c1", "r1", "manual");
    const asked = await user.whenInvited({ headers: { "answer-mode": "auto;require" } });
    expect([asked.sent, header(asked.messages[0], "answer-mode")]).toEqual([["INVITE"], "Auto"]);
    const forced = await user.whenInvited({ headers: { "priv-answer-mode": "Auto" } });
    expect([forced.sent, header(forced.messages[0], "priv-answer-mode")]).toEqual([["INVITE", "183"], "Auto"]);
  });

  test("the invitation goes to the client that it names", async () => {
    const user = await givenSignedIn();
    await user.whenSignsIn("c2", "r2");
    expect((await user.whenInvited({ info: { clientId: "c1" } })).messages[0].uri).toBe("sip:r1@127.0.0.5");
  });

  test("a client that is calling the group is not invited to it", async () => {
    const user = await givenSignedIn();
    await user.whenCalls();
    expect((await user.whenInvited()).sent).toEqual(["486 by 10.1.1.3.2"]);
  });
});

describe("dialogs", () => {
  test("RFC 3261 13.3.1.4: a 200 that is never acknowledged ends the call", async () => {
    const { scenario } = await givenAnsweredCall();
    expect((await scenario.whenTimePasses(32_000)).sent).toEqual(["BYE", "BYE"]);
    expect(scenario.state).toMatchObject({ calls: new Map(), legs: new Map() });
  });

  test("RFC 3261 15: our BYE waits for the ACK", async () => {
    const { scenario, invite, ok, whenClientSends } = await givenAnsweredCall();
    const bye = { ...invite, method: "BYE", cseq: 7, fromTag: "far", toTag: invite.fromTag, parts: [] };
    expect((await scenario.whenMessage(bye, CONTROLLING)).sent).toEqual(["200"]);
    expect((await whenClientSends(ok, "ACK", 1)).sent).toEqual(["BYE"]);
    expect(scenario.state.legs.size).toBe(0);
  });

  test("RFC 3261 12.2.2: another user's BYE and an old CSeq change nothing", async () => {
    const { ok, whenClientSends } = await givenAnsweredCall();
    expect((await whenClientSends(ok, "BYE", 2, {}, "sip:radio-2@mcptt.test")).sent).toEqual([
      "403 by RFC 3261 12.2.2",
    ]);
    expect((await whenClientSends(ok, "BYE", 1)).sent).toEqual(["500 by RFC 3261 12.2.2"]);
    expect((await whenClientSends(ok, "BYE", 2)).sent).toEqual(["200", "BYE"]);
  });

  test("RFC 3261 14: a re-INVITE and its answer are relayed", async () => {
    const { ok, whenClientSends, whenAnswered } = await givenAnsweredCall();
    await whenClientSends(ok, "ACK", 1);
    const [relayed] = (await whenClientSends(ok, "INVITE", 2, { parts: [SDP] })).messages;
    expect((await whenClientSends(ok, "INVITE", 3, { parts: [SDP] })).sent).toEqual(["500 by RFC 3261 14.2"]);
    expect((await whenAnswered(relayed, 200)).messages).toMatchObject([{ status: 200, cseq: 2, callId: ok.callId }]);
  });

  test("RFC 4028 9: too short an interval gets 422", async () => {
    const { sent, messages } = await (await givenSignedIn()).whenCalls({
      headers: { supported: "timer", "session-expires": 30 },
    });
    expect([sent, header(messages[0], "min-se")]).toEqual([["422 by RFC 4028 9"], "90"]);
  });

  test("RFC 4028 10: a client that took on the refreshing is dropped when it stops", async () => {
    const { scenario, ok, whenClientSends } = await givenAnsweredCall({
      headers: { supported: "timer", "session-expires": 120 },
    });
    await whenClientSends(ok, "ACK", 1);
    await scenario.whenTimePasses(60_000);
    expect(
      (await whenClientSends(ok, "UPDATE", 2, { headers: { supported: "timer", "session-expires": 120 } })).sent,
    ).toEqual(["200"]);
    expect((await scenario.whenTimePasses(87_000)).sent).toEqual([]);
    expect((await scenario.whenTimePasses(1000)).sent).toEqual(["BYE", "BYE"]);
  });

  test("RFC 4028 9: a client without timers is probed, kept whatever it answers, and dropped when it is silent", async () => {
    const { scenario, ok, whenClientSends, whenAnswered } = await givenAnsweredCall();
    await whenClientSends(ok, "ACK", 1);
    const first = await scenario.whenTimePasses(900_000);
    expect(first.sent).toEqual(["UPDATE"]);
    expect((await whenAnswered(first.messages[0], 405)).sent).toEqual([]);
    const second = await scenario.whenTimePasses(900_000);
    expect((await whenAnswered(second.messages[0], 408)).sent).toEqual(["BYE", "BYE"]);
  });
});
