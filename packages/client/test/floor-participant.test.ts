import { ANONYMOUS, FloorIndicator, type FloorMessage } from "@mcptt/mcptt";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { FloorParticipant } from "../src/media/floor-participant.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const granted = { type: "granted", duration: 30, audioSsrc: 77 };
const taken = { type: "taken", grantedParty: "sip:bob@x" };
const idle = { type: "idle" };
const queued = { type: "queuePositionInfo", queueInfo: { position: 1, priority: 1 } };
const deny = { type: "deny", reject: { cause: 1 } };
const revoke = { type: "revoke", reject: { cause: 2 } };

/** A step is a message from the server, milliseconds that pass, or an action. The log has sends (>), events and outcomes. */
async function run(steps: (object | number | string)[], queueing = false) {
  const log: string[] = [];
  const sent: FloorMessage[] = [];
  const send = (message: FloorMessage) => sent.push(message) && log.push(`>${message.type}`);
  const floor = new FloorParticipant(1, send, { emit: (name) => name !== "talkers" && log.push(String(name)) > 0 });
  floor.terms = { queueing, priority: 5 };
  for (const step of steps) {
    if (typeof step === "object") floor.receive({ ssrc: 2, ...step } as FloorMessage);
    else if (step === "press") floor.request().catch(({ reason }) => log.push(`failed:${reason}`));
    else if (step === "heardSpeech") floor.talkers.heard(11);
    else if (typeof step === "string") floor[step as "release"]();
    await vi.advanceTimersByTimeAsync(typeof step === "number" ? step : 0);
  }
  return { floor, sent, story: `${log.join(" ")} = ${floor.state}` };
}

test.each([
  [".4 granted", ["press", granted, granted, 9000], ">request granted = has-permission"],
  [".4 denied", ["press", deny, 9000], ">request denied failed:denied = no-permission"],
  [".4 taken", ["press", taken], ">request talker failed:taken = no-permission"],
  [".4 T101", ["press", 2999], ">request >request >request = pending-request"],
  [".4 C101", ["press", 3000], ">request >request >request failed:unanswered = no-permission"],
  [".4 implicit request", ["awaitImplicitGrant", 3000], ">request >request = no-permission"],
  [".4 let go", ["press", "release", granted], ">request >release failed:withdrawn = pending-release"],
  [".3 a late grant is given back", [granted], ">release = no-permission"],
  [".3 repeats are no news", [idle, idle, taken, taken, idle], "idle talker idle = no-permission"],
  [".3 T103 is restarted", [taken, "heardSpeech", 3000, "heardSpeech", 3999], "talker = no-permission"],
  [".3 T103", [taken, "heardSpeech", 4000], "talker idle = no-permission"],
  [".5 revoked", ["press", granted, revoke, revoke, idle], ">request granted >release revoked idle = no-permission"],
  [".5 idle", ["press", granted, idle], ">request granted idle = no-permission"],
  [
    ".5 dual floor",
    ["press", granted, { ...taken, indicator: FloorIndicator.dualFloor }],
    ">request granted talker = has-permission",
  ],
  [".6 C100", ["press", granted, "release", 3000], ">request granted >release >release >release = no-permission"],
  [
    ".6 pressed again",
    ["press", granted, "release", "press", idle],
    ">request granted >release >request idle = pending-request",
  ],
  ["the call ends", ["press", "end", 9000, granted], ">request failed:ended = ended"],
])("24.380 6.2.4 %s", async (_, steps, story) => {
  expect((await run(steps)).story).toBe(story);
});

test.each([
  ["granted", [taken, queued, 9000, granted], "talker queued granted = has-permission"],
  ["denied", [queued, deny], "queued denied failed:denied = no-permission"],
  ["idle", [queued, idle], "queued idle failed:withdrawn = no-permission"],
  ["Idle with bit G", [queued, { ...idle, indicator: FloorIndicator.dualFloor }], "queued = queued"],
  ["forgotten", [queued, { ...queued, queueInfo: { position: 254 } }], "queued >request = pending-request"],
  ["position", [queued, "askQueuePosition", queued, 9000], "queued >queuePositionRequest queued = queued"],
  [
    "C104",
    [queued, "askQueuePosition", 3000],
    `queued ${">queuePositionRequest ".repeat(3)}>release failed:withdrawn = pending-release`,
  ],
])("24.380 6.2.4.9 queued: %s", async (_, steps, story) => {
  expect((await run(["press", ...steps], true)).story).toBe(`>request ${story}`);
});

test("asks at its priority, acknowledges when asked, and adopts the audio SSRC", async () => {
  const { floor, sent } = await run(["press", { ...granted, ackRequired: true }]);
  expect(sent).toEqual([
    { type: "request", ssrc: 1, priority: 5 },
    { type: "ack", ssrc: 1, source: 0, messageType: 1 },
  ]);
  expect(floor.audioSsrc).toBe(77);
});

test.each([
  ["expires", [2000], " >release = pending-release"],
  ["runs", [1999], " = has-permission"],
  ["is stopped by the button", ["press", 9000], " = has-permission"],
  ["is stopped by speech", ["takeUp", 9000], " = has-permission"],
])("24.380 6.2.4.9 T132 %s", async (_, steps, story) => {
  expect((await run(["awaitImplicitGrant", queued, granted, ...steps], true)).story).toBe(`queued granted${story}`);
});

const { dualFloor, multiTalker } = FloorIndicator;
const names = { 11: "a", 12: "b", 77: "us" };
const by = (audioSsrc, indicator = 0) => ({ type: "taken", grantedParty: names[audioSsrc], audioSsrc, indicator });
const listing = (...audioSsrcs) => ({ ...by(audioSsrcs.at(-1), multiTalker), audioSsrcs });
const ended = (audioSsrc) => ({ type: "releaseMultiTalker", audioSsrc });
const [dual, dualIdle] = [[by(11), by(12, dualFloor)], { ...idle, indicator: dualFloor }];
const beside = (indicator) => ["press", { ...granted, indicator }];

test.each([
  ["a dual floor, repeated", [...dual, ...dual, by(11)], ["a", "b"], "no-permission"],
  ["the overrider ends", [...dual, dualIdle], ["a"], "no-permission"],
  ["the overridden ends", [...dual, by(12)], ["b"], "no-permission"],
  ["we override", [by(11), ...beside(dualFloor)], ["a"], "has-permission"],
  ["we are left alone", [by(11), ...beside(dualFloor), dualIdle], [], "has-permission"],
  ["a list", [{ ...listing(11, 12), grantedUsers: ["a", "b"] }], ["a", "b"], "no-permission"],
  ["a list without names", [by(11), listing(11, 12)], ["a", "b"], "no-permission"],
  ["privacy", [{ ...listing(11, 12), grantedUsers: [ANONYMOUS, "b"] }], [undefined, "b"], "no-permission"],
  ["one of them ends", [by(11), listing(11, 12), ended(11)], ["b"], "no-permission"],
  ["T103 is for each", [by(11), listing(11, 12), "heardSpeech", 4000], ["b"], "no-permission"],
  ["we are listed", [...beside(multiTalker), listing(77, 12)], ["b"], "has-permission"],
  ["we are no longer listed", [...beside(multiTalker), listing(12)], ["b"], "no-permission"],
  ["our own end", [...beside(multiTalker), ended(77)], [], "no-permission"],
  ["our release was lost", [...beside(multiTalker), "release", listing(77, 12)], ["b"], "pending-release"],
])("24.380 6.2.4 several talkers: %s", async (_, steps, talkers, state) => {
  const { floor } = await run(steps, true);
  expect([floor.talkers.ids, floor.state]).toEqual([talkers, state]);
});

test("speech is labelled by its SSRC, even just after its end", async () => {
  const { talkers } = (await run([...dual, dualIdle])).floor;
  expect([11, 12, 13].map((ssrc) => talkers.heard(ssrc))).toEqual(["a", "b", undefined]);
});

test("a request may name its priority, and a dual floor's release has bit G", async () => {
  const { floor, sent } = await run([...beside(dualFloor), "release", idle]);
  await expect(floor.request(256)).rejects.toThrow("0 to 255, not 256");
  void floor.request(2);
  expect(sent.slice(1)).toMatchObject([{ type: "release", indicator: dualFloor }, { priority: 2 }]);
});

test.each([
  ["Floor Idle", [idle], true],
  ["a revoke for having no permission", [{ type: "revoke", reject: { cause: 3 } }, idle], true],
  ["a revoke for talking too long", [revoke, idle], false],
  ["Floor Taken", [taken], false],
  ["letting go", [idle, "release"], false],
])("whether a talker was forgotten, after %s", async (_, steps, forgotten) => {
  expect((await run(["press", granted, ...steps])).floor.forgotten).toBe(forgotten);
});
