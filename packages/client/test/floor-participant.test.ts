import { FloorIndicator, type FloorMessage } from "@mcptt/mcptt";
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
  const floor = new FloorParticipant(1, send, { emit: (name) => log.push(String(name)) > 0 });
  floor.terms = { queueing, priority: 5 };
  for (const step of steps) {
    if (typeof step === "object") floor.receive({ ssrc: 2, ...step } as FloorMessage);
    else if (step === "press") floor.request().catch(({ reason }) => log.push(`failed:${reason}`));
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
    ">request granted = has-permission",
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
