import { offerPart, readMedia, resourceListPart } from "@mcptt/mcptt";
import type { SipMessage } from "@mcptt/sip";
import { expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { privateAggregate } from "../src/private-call/private-aggregate.ts";
import { givenGroup, id, radioMedia } from "./fixture.ts";

const TERMS = { secure: true, payloadType: 104, octetAligned: false };
const sdp = (keyMessage?: string, terms = {}) => ({
  parts: [offerPart({ ...radioMedia(), keyMessage }, { ...TERMS, ...terms })],
});
const CLEAR = sdp(undefined, { secure: false });
const speechIn = (message: SipMessage) => readMedia(message, { mayBeSecure: true }).audio;

async function whenCalling(sessionType: string, to: string[], keyMessage?: string) {
  const call = givenGroup({ allow: { ann: ["private-call"] } }, privateAggregate);
  await call.whenCalledBy("ann", {
    uri: id(sessionType === "private" ? "private-call" : sessionType),
    info: { sessionType, requestUri: undefined },
    parts: [...sdp(keyMessage).parts, resourceListPart(to.map(id))],
  });
  const state = () => call.scenario.state.call as Call;
  return {
    ...call,
    secureLegs: () =>
      updateFor({ call: state(), version: 1 }, undefined, undefined).legs.map(({ remote }) => remote.secure),
    whenMediaIsLost: () => call.scenario.whenSignal({ $case: "mediaLost", value: state().anchor }),
  };
}

async function givenAnswered() {
  const call = await whenCalling("private", ["bob"], "AAAA");
  return { ...call, ok: (await call.whenAnswers("bob", 200, sdp())).messages[0] };
}

test("11.1.1.4.1: the callee is offered the caller's key and codec, and media is told to touch nothing", async () => {
  const { invitations, ok, secureLegs } = await givenAnswered();
  expect(speechIn(invitations.get("bob"))).toMatchObject({ ...TERMS, keyMessage: "AAAA" });
  expect(speechIn(ok)).toMatchObject({ ...TERMS, keyMessage: undefined });
  expect(secureLegs()).toEqual([true, true]);
});

test.each([
  ["in the clear", CLEAR],
  ["with another payload type", sdp(undefined, { payloadType: 105 })],
  ["with another packing", sdp(undefined, { octetAligned: true })],
])("an answer %s is hung up, and the caller gets 488", async (_, answer) => {
  const call = await whenCalling("private", ["bob"], "AAAA");
  expect((await call.whenAnswers("bob", 200, answer)).sent).toEqual(["BYE", "488 by 11.1.1.4.2 all refused"]);
});

test("11.1.1.4.2: a clear answer does not win a first-to-answer call, and the winner's key goes to the caller", async () => {
  const call = await whenCalling("first-to-answer", ["bob", "cat"]);
  expect((await call.whenAnswers("bob", 200, CLEAR)).sent).toEqual(["BYE"]);
  const [ok] = (await call.whenAnswers("cat", 200, sdp("BBBB"))).messages;
  expect(speechIn(ok)).toMatchObject({ ...TERMS, keyMessage: "BBBB" });
});

test("a re-INVITE to clear speech or to another key is refused, and the call stays protected", async () => {
  const call = await givenAnswered();
  for (const offer of [CLEAR, sdp("BBBB")])
    expect((await call.whenSends("bob", "INVITE", offer)).sent).toEqual(["488 by RFC 3261 14.2"]);
  expect((await call.whenSends("bob", "INVITE", sdp())).sent).toEqual(["200"]);
  expect(call.secureLegs()).toEqual([true, true]);
});

test("a call that is anchored again stays protected, and ends if a party answers in the clear", async () => {
  const call = await givenAnswered();
  const { messages } = await call.whenMediaIsLost();
  expect(messages.map(speechIn)).toMatchObject([1, 2].map(() => ({ ...TERMS, keyMessage: undefined })));
  expect((await call.whenAnswers("ann", 200, sdp(), messages[0])).sent).toEqual([]);
  expect((await call.whenAnswers("bob", 200, CLEAR, messages[1])).sent).toEqual(["BYE", "BYE"]);
});

test("10.1.1.4.2 2: a group call cannot be protected", async () => {
  expect((await givenGroup().whenCalledBy("ann", sdp("AAAA"))).sent).toEqual(["488 by 10.1.1.4.2 2"]);
});
