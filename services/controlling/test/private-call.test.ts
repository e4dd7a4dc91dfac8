import {
  AMBIENT_RELEASE_CAP,
  aliasForm,
  infoPart,
  type McpttInfo,
  offerPart,
  presencePart,
  readFilter,
  readInfo,
  readMedia,
  resourceListPart,
  warningHeader,
  warnings,
} from "@mcptt/mcptt";
import { createRequest, createResponse, type HeaderFields, header, type SipMessage } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { pairKey } from "../src/private-call/gather.ts";
import { privateAggregate } from "../src/private-call/private-aggregate.ts";
import { initial } from "../src/stream.ts";
import { givenGroup, id, MAX_DURATION, RING_TIME, radioMedia, type World } from "./fixture.ts";

const EMERGENCY = { emergency: true, alert: false };
const IDENTITIES: Record<string, string> = { private: "private-call" };

interface Invite extends World {
  type?: string;
  to?: string[];
  info?: McpttInfo;
  headers?: HeaderFields;
  uri?: string;
  sdp?: object[];
  may?: string[];
}

/** Ann calls. */
async function whenCalling({
  type = "private",
  to = ["bob"],
  info,
  headers,
  uri,
  sdp = [offerPart(radioMedia())],
  may = [],
  ...world
}: Invite = {}) {
  const call = givenGroup({ allow: { ann: ["private-call", ...may] }, ...world }, privateAggregate);
  const outcome = await call.whenCalledBy("ann", {
    uri: uri ?? id(IDENTITIES[type] ?? type),
    info: { sessionType: type, requestUri: undefined, ...info },
    headers,
    parts: [...sdp, ...(to.length > 0 ? [resourceListPart(to.map(id))] : [])],
  });
  return {
    ...call,
    ...outcome,
    media: () => updateFor({ call: call.scenario.state.call as Call, version: 1 }, undefined, undefined),
  };
}

async function givenAnswered(invite?: Invite) {
  const call = await whenCalling(invite);
  return { ...call, ok: (await call.whenAnswers("bob")).messages[0] };
}

describe("11.1.1.4.2", () => {
  test.each<[string, Invite]>([
    ["404 by 11.1.1.4.2 1a", { uri: id("first-to-answer") }],
    ["403/107 by 11.1.1.4.2 1b", { allow: {} }],
    ["404 by 11.1.1.4.2 2", { type: "first-to-answer", uri: id("private-call") }],
    ["403/145 by 11.1.1.4.2 3", { to: [] }],
    ["403/145 by 11.1.1.4.2 4", { to: ["bob", "cat"] }],
    ["488 by 11.1.1.4.2 5", { sdp: [] }],
    ["403/150 by 6.3.3.1.17", { info: { emergency: true } }],
    ["403 by 6.3.3.1.13.2", { info: EMERGENCY, may: ["emergency-group-call"] }],
    ["403 by 11.1.1.4.2 8", { headers: { "resource-priority": "mcpttp.15" } }],
  ])("%s changes nothing", async (refusal, invite) => {
    expect(await whenCalling(invite)).toMatchObject({ sent: [refusal], events: [], reserved: [] });
  });

  test("8 and 9: an emergency call marks its pair, which may then use the emergency priority", async () => {
    const { scenario, messages } = await whenCalling({ info: EMERGENCY, may: ["emergency-private-call"] });
    expect([readInfo(messages[0])?.emergency, header(messages[0], "resource-priority")]).toEqual([true, "mcpttp.15"]);
    const [pairInEmergency] = privateAggregate(undefined as never, undefined as never).keys?.(scenario.state) ?? [];
    expect(pairInEmergency).toBe(pairKey(id("bob"), id("ann")));
    expect((await whenCalling({ headers: { "resource-priority": "mcpttp.15" }, pairInEmergency })).sent).toEqual([
      "INVITE",
    ]);
  });

  test("1b and 7: another system vouches for its user's emergency call, and nobody for an unknown user of ours", async () => {
    const from = async (user: string, info: McpttInfo) =>
      (await whenCalling({ info: { ...info, callingUserId: user }, withoutProfile: user })).sent;
    expect(await from("sip:zoe@partner.test", EMERGENCY)).toEqual(["INVITE"]);
    expect(await from("sip:zoe@partner.test", { imminentPeril: true })).toEqual(["403 by 6.3.3.1.13.5"]);
    expect(await from(id("zoe"), {})).toEqual(["403/107 by 11.1.1.4.2 1b"]);
  });

  test("11 and 12: the invitation names both parties and keeps the answer mode", async () => {
    const [invite] = (await whenCalling({ headers: { "priv-answer-mode": "Auto" } })).messages;
    expect(readInfo(invite)).toEqual({
      sessionType: "private",
      requestUri: id("bob"),
      calledPartyId: id("bob"),
      callingUserId: id("ann"),
    });
    expect([header(invite, "priv-answer-mode"), header(invite, "p-asserted-identity")]).toEqual([
      "Auto",
      "<sip:private-call@mcptt.test>",
    ]);
  });

  test("an offer without floor control makes a call without it", async () => {
    const { messages } = await whenCalling({ sdp: [offerPart({ ...radioMedia(), floorPort: 0 })] });
    expect(readMedia(messages[0]).floor).toBeUndefined();
  });

  test("on a 180, 1: the caller gets one 180; on a 200, the 200", async () => {
    const call = await whenCalling();
    expect((await call.whenAnswers("bob", 180)).sent).toEqual(["180"]);
    expect((await call.whenAnswers("bob", 180)).sent).toEqual([]);
    expect((await call.whenAnswers("bob")).sent).toEqual(["200"]);
  });

  test("on a 200, 3: an alert that is refused gives 149 and an INFO", async () => {
    const call = await whenCalling({ info: { emergency: true, alert: true }, may: ["emergency-private-call"] });
    expect((await call.whenAnswers("bob")).sent).toEqual(["200/149", "INFO"]);
  });

  test("any other response is forwarded, and no answer is 480", async () => {
    const headers = {
      warning: warningHeader(warnings.mayNotBeCalledPrivately, "pf"),
      "mcptt-refused-by": "11.1.1.3.2",
    };
    const refused = await whenCalling();
    expect((await refused.whenAnswers("bob", 403, { headers })).sent).toEqual(["403/127 by 11.1.1.3.2"]);
    expect(refused.scenario.state).toEqual(initial);
    expect((await (await whenCalling()).scenario.whenTimePasses(RING_TIME)).sent).toEqual([
      "CANCEL",
      "480 by 11.1.1.4.2 all refused",
    ]);
  });

  test("a BYE for a failed I_MESSAGE ends the call and its emergency, and is passed on", async () => {
    const call = await givenAnswered({ info: EMERGENCY, may: ["emergency-private-call"] });
    const releaseReason = "authentication of the MIKEY-SAKE I_MESSAGE failed";
    const { sent, messages } = await call.whenSends("ann", "BYE", { parts: [infoPart({ releaseReason })] });
    expect([sent, readInfo(messages[1])]).toEqual([["200", "BYE"], { releaseReason }]);
    expect(privateAggregate(undefined as never, undefined as never).keys?.(call.scenario.state)).toEqual([]);
  });

  test("6.3.8.2: the maximum duration ends the call", async () => {
    expect((await (await givenAnswered()).scenario.whenTimePasses(MAX_DURATION)).sent).toEqual(["BYE", "BYE"]);
  });

  test("11.1.1.4.3 and .4: upgrade and cancel need their permissions, and re-invite the other party", async () => {
    const call = await givenAnswered({ may: ["emergency-private-call", "cancel-private-emergency-call"] });
    const reinvite = (name: string, info: McpttInfo) =>
      call.whenSends(name, "INVITE", { parts: [offerPart(radioMedia()), infoPart(info)] });
    expect((await reinvite("bob", EMERGENCY)).sent).toEqual(["403 by 6.3.3.1.13.2"]);
    const raised = await reinvite("ann", EMERGENCY);
    expect(readInfo(raised.messages[1])).toMatchObject({ sessionType: "private", emergency: true });
    await call.whenAnswers("bob", 200, {}, raised.messages[1]);
    expect((await reinvite("bob", { emergency: false })).sent).toEqual(["403 by 6.3.3.1.13.4"]);
    expect(readInfo((await reinvite("ann", { emergency: false })).messages[1])?.emergency).toBe(false);
  });
});

describe("first to answer", () => {
  const toThree = { type: "first-to-answer", to: ["bob", "cat", "dan"] };

  test("on a 180, 2: the caller gets one 183, and nobody answers automatically", async () => {
    const call = await whenCalling(toThree);
    expect(call.messages.map((invite) => header(invite, "priv-answer-mode"))).toEqual(["Manual", "Manual", "Manual"]);
    expect((await call.whenAnswers("bob", 180)).sent).toEqual(["183"]);
    expect((await call.whenAnswers("cat", 180)).sent).toEqual([]);
  });

  test("on a 200, 6 and 7: one wins; the rest are cancelled, and one who answered too is told why it lost", async () => {
    const call = await whenCalling(toThree);
    const won = await call.whenAnswers("cat");
    expect([won.sent, readInfo(won.messages[0])?.calledPartyId]).toEqual([["200", "CANCEL", "CANCEL"], id("cat")]);
    const lost = await call.whenAnswers("bob");
    expect([lost.sent, readInfo(lost.messages[0])]).toEqual([["BYE"], { releaseReason: "not selected for call" }]);
    expect((await call.whenAnswers("dan", 487)).sent).toEqual([]);
    expect([call.scenario.state.legs.size, call.media()?.legs.length]).toEqual([2, 2]);
  });

  test("8: a CANCEL that brings no response is repeated", async () => {
    const call = await whenCalling({ ...toThree, to: ["bob", "cat"] });
    await call.whenAnswers("cat");
    expect((await call.scenario.whenTimePasses(RING_TIME)).sent).toEqual(["CANCEL"]);
    expect(call.scenario.state.legs.size).toBe(2);
  });

  test("the caller is refused only when all have refused", async () => {
    const call = await whenCalling({ ...toThree, to: ["bob", "cat"] });
    expect((await call.whenAnswers("bob", 486)).sent).toEqual([]);
    expect((await call.whenAnswers("cat", 404)).sent).toEqual(["486 by 11.1.1.4.2 all refused"]);
  });

  const toAlias = { type: "first-to-answer", to: ["medic"], info: { callToAlias: true } };
  const notifyOf = ({ callId, fromTag }: SipMessage, holders: string[]) =>
    createRequest(
      { method: "NOTIFY", uri: id("resolution"), callId, fromUri: id("controlling"), fromTag: "owner", toTag: fromTag },
      {
        parts: [
          presencePart(
            {
              entity: id("medic"),
              tuples: holders.map((name) => ({ id: id(name), affiliations: [{ client: id(name) }] })),
            },
            aliasForm,
          ),
        ],
      },
    );

  test("12 and 9A.2.2.2.x: a functional alias is resolved by a fetch, and its holders are invited", async () => {
    const call = await whenCalling(toAlias);
    const [subscribe] = call.messages;
    expect([subscribe.method, header(subscribe, "expires"), header(subscribe, "event")]).toEqual([
      "SUBSCRIBE",
      "0",
      "presence",
    ]);
    expect([readInfo(subscribe), readFilter(subscribe)]).toEqual([
      { requestUri: id("medic"), callingUserId: id("ann") },
      { entity: id("medic") },
    ]);
    expect((await call.deliver("owner", notifyOf(subscribe, ["ann", "bob", "cat"]))).sent).toEqual([
      "200",
      "INVITE",
      "INVITE",
    ]);
    expect([...call.invitations.keys()]).toEqual(["bob", "cat"]);
  });

  test("12: an alias that nobody holds, or that is unknown, gets 145", async () => {
    const unheld = await whenCalling(toAlias);
    expect((await unheld.deliver("owner", notifyOf(unheld.messages[0], []))).sent).toEqual([
      "200",
      "403/145 by 11.1.1.4.2 12a",
    ]);
    const unknown = await whenCalling(toAlias);
    expect((await unknown.deliver("owner", createResponse(unknown.messages[0], 403))).sent).toEqual([
      "403/145 by 11.1.1.4.2 12a",
    ]);
  });
});

describe("11.1.6.4: ambient listening", () => {
  const ambient = (ambientType: string) => ({ type: "ambient-listening", info: { ambientType } });

  test("remote-init: the called radio is silent, holds the floor, and is not offered the release", async () => {
    const { messages, ok, media } = await givenAnswered(ambient("remote-init"));
    expect(["alert-info", "priv-answer-mode", "feature-caps"].map((name) => header(messages[0], name))).toEqual([
      "<file:///dev/null>",
      "Auto",
      undefined,
    ]);
    expect(header(ok, "feature-caps")).toBe(AMBIENT_RELEASE_CAP);
    expect(media()?.legs).toMatchObject([
      { receiveOnly: true, implicitRequest: 0 },
      { receiveOnly: false, implicitRequest: 1 },
    ]);
  });

  test("local-init: the caller is heard, and the listener may release", async () => {
    const { messages, media } = await givenAnswered(ambient("local-init"));
    expect(header(messages[0], "feature-caps")).toBe(AMBIENT_RELEASE_CAP);
    expect(media()?.legs).toMatchObject([{ receiveOnly: false, implicitRequest: 1 }, { receiveOnly: true }]);
  });

  test(".3: at its maximum duration the heard party gets a plain BYE, and then the listener the reason", async () => {
    const { scenario } = await givenAnswered(ambient("remote-init"));
    const { messages } = await scenario.whenTimePasses(MAX_DURATION);
    expect(messages.map((bye) => [bye.toTag, readInfo(bye)?.releaseReason])).toEqual([
      ["bob", undefined],
      ["ann", "private-call-expiry"],
    ]);
  });

  test("a call without a type, or without floor control, is refused", async () => {
    expect((await whenCalling(ambient("both"))).sent).toEqual(["400"]);
    expect(
      (await whenCalling({ ...ambient("remote-init"), sdp: [offerPart({ ...radioMedia(), floorPort: 0 })] })).sent,
    ).toEqual(["488"]);
  });
});
