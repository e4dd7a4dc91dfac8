import {
  infoPart,
  mcpttContact,
  offerPart,
  readInfo,
  readMedia,
  readResourceList,
  referralContent,
} from "@mcptt/mcptt";
import { RelayReport_Kind } from "@mcptt/proto/bus";
import { Connection_Phase } from "@mcptt/proto/media";
import { REFUSED_BY } from "@mcptt/runtime";
import { header, headerList } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { ANN, FIRE, givenUser, RADIO, SDP } from "./fixture.ts";
import { givenSession, PSI } from "./session-fixture.ts";

const [BOB, CAT] = ["sip:bob@mcptt.test", "sip:cat@mcptt.test"];
const { PHASE_AWAITED, PHASE_OFFERED, PHASE_ACCEPTED } = Connection_Phase;
const sdp = (floor = {}, floorPort = 4002, audioPort = 4000) =>
  offerPart({ host: "127.0.0.5", audioPort, floorPort, sessionId: 1, version: 1, floor });
const verdict = ({ sent, messages }) => `${sent} by ${header(messages[0], REFUSED_BY)}`;
const AMBIENT = { sessionType: "ambient-listening", ambientType: "remote-init" };
const MAY_LISTEN = ["private-call", "request-remote-initiated-ambient-listening"];

describe("8.2.2, 8.3, 8.4", () => {
  test("the 200 names a new session, supports norefersub, and has our ports", async () => {
    const { ok, session } = await givenSession();
    expect(header(ok, "contact")).toBe(mcpttContact(`sip:${session().id}@mcptt.test`, { isFocus: true }));
    expect(headerList(ok, "supported")).toContain("norefersub");
    expect(readMedia(ok)).toMatchObject({ audio: { port: 10_000 }, floor: { port: 10_002 } });
  });

  test("no binding, no floor control and a fifth session are refused, and take no ports", async () => {
    const user = givenUser();
    const whenAsks = (offer = SDP) => user.fromClient("INVITE", { uri: PSI, parts: [offer] });
    expect(header((await whenAsks()).messages[0], "warning")).toMatch(
      /"100 function not allowed due to user authorisation"/,
    );
    await user.whenSignsIn();
    expect((await whenAsks(sdp({}, 0))).messages[0].status).toBe(488);
    for (let count = 0; count < 4; count++) await whenAsks();
    expect([(await whenAsks()).messages[0].status, user.media.sessions]).toEqual([403, 4]);
  });

  test("a re-INVITE changes the radio's ports, unless it drops floor control", async () => {
    const { ok, session, whenClientSends } = await givenSession();
    expect((await whenClientSends(ok, "INVITE", 2, { parts: [sdp({}, 0, 6000)] })).messages[0].status).toBe(488);
    expect((await whenClientSends(ok, "INVITE", 3, { parts: [sdp({}, 5002, 5000)] })).messages[0].status).toBe(200);
    expect(session().media.audio.port).toBe(5000);
  });

  test("BYE ends the session and its call", async () => {
    const { ok, scenario, givenCall, whenClientSends } = await givenSession();
    await givenCall();
    expect((await whenClientSends(ok, "BYE", 2)).messages).toMatchObject([{ status: 200 }, { method: "BYE" }]);
    expect([scenario.state.preEstablished.size, scenario.state.calls.size, scenario.state.legs.size]).toEqual([
      0, 0, 0,
    ]);
  });

  test("a client that has restarted loses its old session when it signs in", async () => {
    const { session, whenSignsIn, whenAnswered } = await givenSession();
    await whenAnswered(
      (await whenSignsIn()).messages.find(({ method }) => method === "UPDATE"),
      481,
    );
    expect(session()).toBeUndefined();
  });
});

describe("6.3.2.1.4", () => {
  test("steps 1 to 8, 11 and 12; no embedded header sets an identity or a route", async () => {
    const { whenAsks } = await givenSession();
    const forged = {
      "p-asserted-identity": `<${BOB}>`,
      route: "<sip:127.0.0.66;lr>",
      contact: "<sip:127.0.0.66>",
      from: `<${BOB}>`,
      "referred-by": `<${BOB}>`,
    };
    const embedded = { "resource-priority": "mcpttp.0", privacy: "id", ...forged };
    const [ok, invite] = (
      await whenAsks({ embedded, info: { sessionType: "prearranged", callingUserId: BOB, requestUri: CAT } })
    ).messages;
    expect([ok.status, header(ok, "refer-sub")]).toEqual([200, "false"]);
    const values = (name: string) => headerList(invite, name).join();
    expect(
      ["resource-priority", "privacy", "session-expires", "supported", "p-asserted-identity", "p-asserted-service"].map(
        values,
      ),
    ).toEqual([
      ...["mcpttp.0", "id", "1800", "timer,100rel,tdialog", `<${RADIO}>`, "urn:urn-7:3gpp-service.ims.icsi.mcptt"],
    ]);
    expect(values("contact")).toMatch(/\+g\.3gpp\.mcptt;\+g\.3gpp\.icsi-ref/);
    expect(JSON.stringify([invite.fromUri, invite.headers])).not.toMatch(/bob|127\.0\.0\.66/);
    expect(readInfo(invite)).toEqual({
      sessionType: "prearranged",
      requestUri: FIRE,
      callingUserId: ANN,
      clientId: "c1",
    });
    expect(readMedia(invite)).toMatchObject({ audio: { host: "127.0.0.9", port: 10_004 }, floor: { port: 10_006 } });
  });

  test.each([
    [true, undefined, true],
    [false, undefined, false],
    [true, false, false],
    [false, true, true],
  ])(
    "steps 9 and 10, 6.4: with %s in the session and %s in the REFER, the implicit request is %s",
    async (standing, asked, sent) => {
      const { whenAsks } = await givenSession({ offer: sdp({ implicitRequest: standing }) });
      const parts = asked === undefined ? [] : [sdp({ implicitRequest: asked, granted: true })];
      expect(readMedia((await whenAsks({ parts })).messages[1]).floor).toMatchObject({
        implicitRequest: sent,
        granted: false,
      });
    },
  );

  test("step 13: a list in the body is copied; else the entries are the list", async () => {
    const profile = { allow: ["private-call", "request-first-to-answer-call"] };
    const info = { sessionType: "first-to-answer" };
    const inner = referralContent([BOB, CAT], {}, "inner@x").parts;
    for (const asked of [{ called: [BOB], parts: inner }, { called: [BOB, CAT] }]) {
      const { messages } = await (await givenSession({ profile })).whenAsks({ ...asked, info });
      expect(readResourceList(messages[1])).toEqual([BOB, CAT]);
    }
  });

  test("RFC 4538: an unknown dialog, an unknown session and a session in use are refused", async () => {
    const { whenAsks, fromClient } = await givenSession();
    const content = referralContent([FIRE], { parts: [infoPart({ sessionType: "chat" })] }, "list@x");
    expect((await whenAsks({ headers: { "target-dialog": "c2;local-tag=a;remote-tag=far" } })).messages[0].status).toBe(
      481,
    );
    expect((await fromClient("REFER", { uri: PSI, ...content })).messages[0].status).toBe(404);
    await whenAsks();
    expect((await whenAsks()).messages[0].status).toBe(486);
  });
});

describe("11.1.6.3.1.4", () => {
  const ambient = { called: [BOB], info: AMBIENT };
  const ok = { allow: MAY_LISTEN };
  test.each([
    ["500", 1, { profile: ok }, ambient],
    ["404 141", 3, { profile: ok }, { ...ambient, headers: { "p-asserted-identity": `<${CAT}>` } }],
    ["403 145", 5, {}, { ...ambient, called: [BOB, CAT] }],
    ["403 154", 7, { profile: { allow: ["private-call"] } }, ambient],
    ["403 154", 7, { profile: ok }, { ...ambient, info: { ...AMBIENT, ambientType: "local-init" } }],
    ["404 142", 9, { profile: ok, offered: [] }, ambient],
    ["403 107", 10, { profile: { allow: MAY_LISTEN.slice(1) } }, ambient],
    ["403 144", 11, { profile: { ...ok, privateCallList: [CAT] } }, ambient],
  ])("%s from step %i, and the attempt is recorded", async (answer, step, given, asked) => {
    const user = await givenSession(given);
    user.media.up = step !== 1;
    const outcome = await user.whenAsks(asked);
    expect(verdict(outcome)).toMatch(new RegExp(`^${answer.replace(" ", ".*")}.* by 11.1.6.3.1.4 ${step}$`));
    expect(outcome.events).toMatchObject([
      { $case: "ambientListeningAttempted", value: { refusedBy: `11.1.6.3.1.4 ${step}` } },
    ]);
  });

  test("steps 4 and 6: no list under the cid, the older form, and another session type", async () => {
    const { whenAsks, whenRefers } = await givenSession({ profile: ok });
    expect(verdict(await whenAsks({ ...ambient, headers: { "refer-to": "<cid:other@x>" } }))).toMatch(/145.* 4$/);
    expect(verdict(await whenRefers({ headers: { "refer-to": `<${BOB}>` }, parts: [infoPart(AMBIENT)] }))).toMatch(
      /145.* 4$/,
    );
    expect(verdict(await whenAsks({ ...ambient, info: { sessionType: "other" } }))).toMatch(/145.* 6$/);
  });

  test("steps 12 to 19, and the responses", async () => {
    const { whenAsks, whenAnswered, session } = await givenSession({ profile: ok });
    const { messages, events } = await whenAsks(ambient);
    const [accepted, invite] = messages;
    expect([header(accepted, "refer-sub"), header(accepted, "feature-caps")]).toEqual([
      "false",
      "*;+g.3gpp.mcptt.ambient-listening-call-release",
    ]);
    expect([invite.uri, header(invite, "priv-answer-mode")]).toEqual(["sip:ambient-listening@mcptt.test", "Auto"]);
    expect(events[0].value).toEqual({ listener: ANN, heard: BOB, refusedBy: "" });
    expect([(await whenAnswered(invite, 183)).sent, session().carried.connection.phase]).toEqual([[], PHASE_AWAITED]);
    expect([(await whenAnswered(invite, 200)).sent, session().carried.connection.phase]).toEqual([[], PHASE_OFFERED]);
  });

  test("11.1.6.3.2.3: the BYE's body goes in an INFO, and Disconnect waits for its response", async () => {
    const { givenCall, whenServerSends, whenAnswered, session } = await givenSession({ profile: ok });
    const parts = [infoPart({ releaseReason: "administrator-action" })];
    const [, info] = (await whenServerSends(await givenCall(ambient), "BYE", 1, { parts })).messages;
    expect([info.method, header(info, "info-package"), info.parts, session().ending[0].explaining]).toEqual([
      "INFO",
      "g.3gpp.mcptt-info",
      parts,
      true,
    ]);
    await whenAnswered(info, 200);
    expect(session().ending).toMatchObject([{ explaining: false }]);
  });
});

describe("6.3.2.1.7", () => {
  test("unbound is 403 141, another call 481, and else 200 and BYE with no Disconnect", async () => {
    const { givenCall, whenRefers, session } = await givenSession();
    await givenCall();
    const leave = { "refer-to": `<${session().carried.connection.identity};method=BYE>` };
    expect(verdict(await whenRefers({ headers: { ...leave, "p-asserted-identity": `<${CAT}>` } }))).toMatch(/403.*141/);
    expect((await whenRefers({ headers: { "refer-to": `<${PSI};gr=x;method=BYE>` } })).messages[0].status).toBe(481);
    expect((await whenRefers({ headers: leave })).messages).toMatchObject([{ status: 200 }, { method: "BYE" }]);
    expect([session().carried, session().ending]).toEqual([undefined, []]);
  });
});

describe("6.3.2.2.5.3", () => {
  test("steps 2 to 7: 200 Unconfirmed with the session's identity and our ports, and Connect", async () => {
    const { whenInvited, session, whenMediaReports } = await givenSession();
    const { messages } = await whenInvited();
    expect(
      messages.map((one) => [
        one.status,
        header(one, "p-answer-state"),
        header(one, "p-asserted-identity"),
        readMedia(one).audio.port,
      ]),
    ).toEqual([[200, "Unconfirmed", `<${RADIO}>`, 10_004]]);
    expect(session().carried.connection).toMatchObject({
      phase: PHASE_OFFERED,
      group: FIRE,
      inviter: BOB,
      audioLine: 1,
      floorLine: 2,
    });
    await whenMediaReports(RelayReport_Kind.KIND_ACCEPTED);
    expect(session().carried.connection.phase).toBe(PHASE_ACCEPTED);
  });

  test.each([
    { info: { emergency: true } },
    { info: { imminentPeril: true } },
    { headers: { "priv-answer-mode": "Auto" } },
  ])(
    "step 1: %j is an INVITE with Replaces and the session's media, even if the old BYE comes first",
    async (invitation) => {
      const { ok, whenInvited, whenClientSends, whenAnswered, session } = await givenSession();
      const [invite] = (await whenInvited(invitation)).messages;
      expect(header(invite, "replaces")).toBe(`${ok.callId};to-tag=far;from-tag=${ok.toTag}`);
      expect(readMedia(invite).audio).toEqual(readMedia(ok).audio);
      await whenClientSends(ok, "BYE", 2);
      expect((await whenAnswered(invite, 200)).messages).toMatchObject([{ method: "ACK" }, { status: 200 }]);
      expect(session()).toMatchObject({ replaced: true, carried: { connection: { phase: PHASE_ACCEPTED } } });
    },
  );

  test("a refused replacement leaves the session as it was", async () => {
    const { whenInvited, whenAnswered, session } = await givenSession();
    await whenAnswered((await whenInvited({ info: { emergency: true } })).messages[0], 486);
    expect([session().replaced, session().carried, session().ending]).toEqual([false, undefined, []]);
  });

  test("a caller cannot open a radio that is set to manual, and privacy hides the inviter", async () => {
    const { whenInvited, session } = await givenSession({ mode: "manual" });
    const { messages } = await whenInvited({ headers: { "answer-mode": "Auto", privacy: "id" } });
    expect(messages).toMatchObject([{ method: "INVITE", status: 0, toTag: "far" }, { status: 180 }]);
    expect(session().carried.connection).toMatchObject({
      phase: PHASE_AWAITED,
      inviter: "sip:anonymous@anonymous.invalid",
    });
  });

  test("a session that is in use, or whose media process is away, is passed over", async () => {
    const { whenInvited, media } = await givenSession();
    const onDemand = async () => (await whenInvited()).messages.some(({ status, toTag }) => !status && !toTag);
    media.up = false;
    expect(await onDemand()).toBe(true);
    media.up = true;
    expect([await onDemand(), await onDemand()]).toEqual([false, true]);
  });

  test("24.380 9.3.2.4.7 and .9: a refusal releases the call, and silence the session too", async () => {
    const { whenInvited, whenMediaReports, session } = await givenSession();
    await whenInvited();
    expect((await whenMediaReports(RelayReport_Kind.KIND_REFUSED)).messages).toMatchObject([{ method: "BYE" }]);
    await whenMediaReports(RelayReport_Kind.KIND_DISCONNECTED, session().ending[0].disconnection.identity);
    expect(session().ending).toEqual([]);
    await whenInvited();
    expect((await whenMediaReports(RelayReport_Kind.KIND_TIMED_OUT)).messages).toMatchObject([
      { method: "BYE" },
      { method: "BYE" },
    ]);
    expect(session()).toBeUndefined();
  });
});

describe("moves", () => {
  test("a moved anchor is answered here, and the radio hears nothing of it", async () => {
    const { givenCall, whenServerSends, session } = await givenSession();
    const { messages } = await whenServerSends(await givenCall(), "INVITE", 1, { parts: [sdp({}, 7002, 7000)] });
    expect([messages.map(({ status }) => status), session().carried.media.audio.port]).toEqual([[200], 7000]);
  });

  test("RFC 3261 14.1: after glare with the anchor, we offer again well before it does", async () => {
    const { scenario, givenCall, whenAnswered, session } = await givenSession();
    await givenCall();
    const [toRadio, toServer] = (await scenario.whenSignal({ $case: "mediaLost", value: session().anchor })).messages;
    await whenAnswered(toRadio, 200);
    await whenAnswered(toServer, 491);
    expect((await scenario.whenTimePasses(150)).messages).toMatchObject([
      { method: "INVITE", callId: toServer.callId },
    ]);
  });

  test("a lost media process: both sides are re-invited, again after glare, and a radio that refuses loses its session", async () => {
    const { scenario, givenCall, whenAnswered, session } = await givenSession();
    await givenCall();
    const [toRadio, toServer] = (await scenario.whenSignal({ $case: "mediaLost", value: session().anchor })).messages;
    expect([toRadio, toServer].map((one) => readMedia(one).audio.port)).toEqual([10_008, 10_012]);
    await whenAnswered(toServer, 200);
    expect((await whenAnswered(toRadio, 491)).sent).toEqual([]);
    const [again] = (await scenario.whenTimePasses(700)).messages;
    expect((await whenAnswered(again, 488)).messages).toMatchObject([{ method: "BYE" }, { method: "BYE" }]);
  });
});
