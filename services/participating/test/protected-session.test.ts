import { AckReason, DisconnectCause, offerPart, readInfo, readMedia, releaseReasons } from "@mcptt/mcptt";
import { RelayReport_Kind } from "@mcptt/proto/bus";
import { header, type SipMessage } from "@mcptt/sip";
import { expect, test } from "vitest";
import { relaySessions } from "../src/pre-established/media-sessions.ts";
import { givenSession } from "./session-fixture.ts";

const local = { host: "127.0.0.5", audioPort: 4000, floorPort: 4002, sessionId: 1, version: 1, floor: {} };
const sdp = (keyMessage?: string, octetAligned = true) => [
  offerPart({ ...local, keyMessage }, { secure: true, octetAligned }),
];
const speechIn = (message: SipMessage) => readMedia(message, { mayBeSecure: true }).audio;
const PRIVATE = { sessionType: "private", callingGroupId: undefined };
const profile = { allow: ["private-call", "private-call-participation", "request-first-to-answer-call"] };

async function givenReferred(sessionType = "private", parts = sdp("AAAA")) {
  const user = await givenSession({ profile });
  const { messages } = await user.whenAsks({ called: ["sip:bob@mcptt.test"], info: { sessionType }, parts });
  const secureLegs = () =>
    relaySessions
      .updateFor({ session: user.session(), version: 1 }, undefined, undefined)
      .legs.map(({ remote }) => remote.secure);
  return { ...user, invite: messages.at(-1), secureLegs };
}

test("6.3.2.1.4: the REFER's key goes into the INVITE, and both legs are protected until the call ends", async () => {
  const { invite, session, secureLegs, whenAnswered, whenServerSends } = await givenReferred();
  expect(speechIn(invite)).toMatchObject({ secure: true, keyMessage: "AAAA" });
  await whenAnswered(invite, 200, { parts: sdp() });
  expect([session().carried.connection.keyMessage, secureLegs()]).toEqual(["", [true, true]]);
  await whenServerSends(invite, "BYE", 2);
  expect(secureLegs()).toEqual([false]);
});

test("an answer in the clear is hung up, and the radio is not connected", async () => {
  const { invite, session, whenAnswered } = await givenReferred();
  expect((await whenAnswered(invite, 200)).sent).toContain("BYE");
  expect(session().carried).toBeUndefined();
  expect(session()).toMatchObject({
    ending: [{ disconnection: { warning: "488 Not Acceptable Here" } }],
  });
});

test("a session that moves offers its call's anchor SRTP, and ends the call if that answers in the clear", async () => {
  const { invite, scenario, session, whenAnswered, whenServerSends } = await givenReferred();
  await whenAnswered(invite, 200, { parts: sdp() });
  const clear = await whenServerSends(invite, "INVITE", 2, { parts: [offerPart(local)] });
  expect(clear.sent).toEqual(["488 by RFC 3261 14.2"]);
  const { messages } = await scenario.whenSignal({ $case: "mediaLost", value: session().anchor });
  expect(messages.map((one) => speechIn(one).secure)).toEqual([undefined, true]);
  expect((await whenAnswered(messages[1], 200)).sent).toContain("BYE");
  expect(scenario.state.calls.size).toBe(0);
});

test("11.1.1.4.2: a first-to-answer call's key goes into Connect, and its refusal into the BYE", async () => {
  const { invite, session, whenAnswered, whenMediaReports } = await givenReferred("first-to-answer", sdp());
  await whenAnswered(invite, 200, { parts: sdp("BBBB") });
  const { identity, keyMessage } = session().carried.connection;
  expect(keyMessage).toBe("BBBB");
  const [bye] = (await whenMediaReports(RelayReport_Kind.KIND_REFUSED, identity, AckReason.mikeyFailed)).messages;
  expect(readInfo(bye).releaseReason).toBe(releaseReasons.mikeyFailed);
  expect(session().ending).toMatchObject([{ disconnection: { cause: DisconnectCause.mikeyFailed } }]);
});

test("6.3.2.2.5.3: an invitation's key goes into Connect", async () => {
  const { session, whenInvited } = await givenSession({ profile });
  const [ok] = (await whenInvited({ info: PRIVATE, parts: sdp("AAAA") })).messages;
  expect(speechIn(ok)).toMatchObject({ secure: true, keyMessage: undefined });
  expect(session().carried.connection.keyMessage).toBe("AAAA");
});

test.each([
  ["rings", { headers: { "answer-mode": "Manual" } }],
  ["is an emergency", { info: { ...PRIVATE, emergency: true } }],
  ["has another packing", { parts: sdp("AAAA", false) }],
])("a protected call that %s goes on demand, with its key", async (_, how) => {
  const { session, whenInvited } = await givenSession({ profile });
  const [invite] = (await whenInvited({ info: PRIVATE, parts: sdp("AAAA"), ...how })).messages;
  expect([invite.toTag, header(invite, "replaces"), session().carried]).toEqual(["", undefined, undefined]);
  expect(speechIn(invite)).toMatchObject({ secure: true, keyMessage: "AAAA" });
});
