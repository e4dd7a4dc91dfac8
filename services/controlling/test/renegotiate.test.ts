import { offerPart, readMedia } from "@mcptt/mcptt";
import { expect, test } from "vitest";
import { updateFor } from "../src/anchoring/session-update.ts";
import type { Call } from "../src/call.ts";
import { givenCall, givenGroup, radioMedia } from "./fixture.ts";

type Fixture = ReturnType<typeof givenGroup>;
const callOf = ({ scenario }: Fixture) => scenario.state.call as Call;
const loseMedia = (group: Fixture) => group.scenario.whenSignal({ $case: "mediaLost", value: callOf(group).anchor });

test("a lost anchor re-invites each participant to new ports, once", async () => {
  const group = await givenCall();
  const lost = callOf(group).anchor;
  const { sent, messages } = await loseMedia(group);
  expect(sent).toEqual(["INVITE", "INVITE", "INVITE"]);
  expect(messages.map((invite) => readMedia(invite).audio.port)).toEqual([20016, 20020, 20024]);
  expect((await group.scenario.whenSignal({ $case: "mediaLost", value: lost })).sent).toEqual([]);
});

test("a member who answers after a move is re-invited, and the caller's answer has the new ports", async () => {
  const group = givenGroup({ members: { ann: {}, bob: {} } });
  await group.whenCalledBy("ann");
  expect((await loseMedia(group)).sent).toEqual([]);
  const { sent, messages } = await group.whenAnswers("bob");
  expect(sent).toEqual(["200", "INVITE"]);
  expect(messages.map((message) => readMedia(message).audio.port)).toEqual([20012, 20016]);
});

test("RFC 3261 14: glare is answered 491, and a 491 to us is tried again", async () => {
  const group = await givenCall();
  const [, toBob] = (await loseMedia(group)).messages;
  expect((await group.whenSends("bob", "INVITE", { parts: [offerPart(radioMedia())] })).sent).toEqual([
    "491 by RFC 3261 14.2",
  ]);
  expect((await group.whenAnswers("bob", 491, {}, toBob)).sent).toEqual([]);
  expect((await group.scenario.whenTimePasses(1000)).sent).toEqual(["INVITE"]);
});

test("a participant who refuses the new media is hung up", async () => {
  const group = await givenCall();
  const [, toBob] = (await loseMedia(group)).messages;
  expect((await group.whenAnswers("bob", 488, {}, toBob)).sent).toEqual(["BYE"]);
  expect(callOf(group).participants.size).toBe(2);
});

test("a client's re-INVITE moves its media", async () => {
  const group = await givenCall();
  expect((await group.whenSends("bob", "INVITE", { parts: [offerPart(radioMedia({}, 5000))] })).sent).toEqual(["200"]);
  const update = updateFor({ call: callOf(group), version: 9 }, undefined, undefined);
  expect(update?.legs.map(({ remote }) => remote?.audioPort)).toEqual([4000, 5000, 4000]);
});

test("media is told of an implicit floor request once, and not again after its restart", async () => {
  const group = givenGroup({ members: { ann: {}, bob: {} } });
  await group.whenCalledBy("ann", { floor: { implicitRequest: true } });
  const ringing = callOf(group);
  await group.whenAnswers("bob");
  const wanted = { call: callOf(group), version: 9 };
  const requests = (told: Call) =>
    updateFor(wanted, undefined, told)?.legs.map(({ implicitRequest }) => implicitRequest);
  expect(requests(ringing)).toEqual([1, 0]);
  expect(requests(wanted.call)).toEqual([0, 0]);
});
