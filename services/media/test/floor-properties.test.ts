import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Policy } from "../src/floor-control/model.ts";
import {
  change,
  configure,
  durations,
  Floor,
  join,
  leave,
  move,
  release,
  request,
  type Step,
  send,
  speak,
  speakFor,
  upgrade,
  wait,
} from "./floor-scenario.ts";

const MODES = { single: 1, "audio cut-in": 1, "dual floor": 2, "multi-talker": 3 };
const IDS = ["aQ", "bQ", "cQ", "dQS", "eQ7", "fQO8", "gQE1", "h", "iO9", "jE", "rQ"];

// A lost request or release is a step that is not drawn, and nobody here acts on what the server sends: so every run
// loses messages in both directions.
const id = fc.constantFrom(...IDS);
const joining = fc
  .uniqueArray(fc.tuple(id, fc.constantFrom("", " accepted", " granted")), { selector: ([name]) => name, minLength: 1 })
  .map(
    (list) => (floor: Floor) =>
      join(...list.filter(([name]) => !floor.call.participants.has(name)).map((parts) => parts.join("")))(floor),
  );
const ofAnyone = [
  request,
  release,
  release,
  speak,
  speak,
  leave,
  move,
  upgrade,
  (name) => send(name, "queuePositionRequest"),
];
const anyStep = fc.oneof(
  joining,
  { weight: 5, arbitrary: id.map((name) => request(name)) },
  ...ofAnyone.map((step) => id.map((name) => step(name))),
  fc.tuple(id, fc.nat(255)).map(([name, priority]) => request(name, { priority })),
  fc
    .tuple(id, fc.constantFrom("receiveOnly", "inEmergency", "queueing"), fc.boolean())
    .map(([name, key, value]) => change(name, { [key]: value })),
  id.map((name) => speakFor(name, 31)),
  fc.nat(5000).map(wait),
);

function must(holds: boolean, property: string) {
  if (!holds) throw new Error(property);
}

/** Judges a run by its reports and forwarded speech, with a queue of its own. */
function run(mode: Policy["mode"], steps: Step[], sabotage?: Step) {
  const floor = new Floor();
  const { call } = floor;
  configure({ mode, maxTalkers: MODES["multi-talker"], maxQueue: 4 })(floor);
  sabotage?.(floor);
  const talkers = new Set<string>();
  /** In the order of arrival, with the priority that Queue Position Info gave. */
  const waiting = new Map<string, number>();
  const { send: deliver, happened } = call.outputs;
  let grantedAt = 0;
  call.outputs.send = (to, message) => {
    deliver(to, message);
    if (message.type === "granted") grantedAt = message.priority ?? 0;
    if (message.type !== "queuePositionInfo" || message.queueInfo?.position === 254) return;
    if (waiting.get(to.id) !== message.queueInfo?.priority) waiting.delete(to.id);
    waiting.set(to.id, message.queueInfo?.priority ?? 0);
  };
  call.outputs.happened = (event) => {
    happened(event);
    if (event.kind === "released") must(talkers.delete(event.member.id), "one release for each grant");
    if (event.kind === "dequeued") waiting.delete(event.member.id);
    if (event.kind !== "granted") return;
    const { id: name, inEmergency, mayOverride, receiveOnly } = event.member;
    must(talkers.add(name).size <= MODES[mode] && !receiveOnly, "never more talkers than allowed");
    // Only one who may pre-empt passes somebody of a higher priority, or an equal who came first.
    let earlier = true;
    for (const [other, priority] of inEmergency || mayOverride ? [] : waiting) {
      if (other === name) earlier = false;
      const rival = call.participants.get(other)?.member;
      if (other === name || !rival?.queueing || changed.has(name)) continue;
      must(!rival.inEmergency && (earlier ? grantedAt > priority : grantedAt >= priority), "a fair queue");
    }
    waiting.delete(name);
  };
  /** Those who have been in an emergency, in which they may have pre-empted, or out of earshot of the queue. */
  const changed = new Set<string>();

  for (const step of [join(...IDS.slice(0, 8)), ...steps]) {
    const before = new Set(talkers);
    step(floor);
    must(
      floor.forwarded.every((name) => before.has(name) || floor.events.includes(`granted ${name}`)),
      "speech only from talkers",
    );
    const permitted = [...call.participants.values()].filter(({ state }) => !state.startsWith("not permitted"));
    must(permitted.length === talkers.size && permitted.every(({ member }) => talkers.has(member.id)), "G and U agree");
    must(call.queue.entries.length <= 4 && (talkers.size > 0 || waiting.size === 0), "nobody waits for an idle floor");
    for (const { member } of call.participants.values()) if (member.inEmergency) changed.add(member.id);
    floor.forget();
  }

  // Time for the talker to be revoked, and for it and a full queue to stay silent in turn.
  wait(durations.T3 + 5 * durations.T1)(floor);
  must(talkers.size === 0 && waiting.size === 0 && call.state === "Floor Idle", "no stuck floor");
  for (const { member } of [...call.participants.values()].filter(({ member }) => !member.receiveOnly)) {
    for (const step of [join(`z${member.id}`), request(member.id), speak(member.id), release(member.id)]) step(floor);
    must(floor.forwarded.pop() === member.id, "no stuck floor");
  }
}

const check = (mode: string, sabotage?: Step) =>
  fc.check(
    fc.property(fc.array(anyStep, { maxLength: 80, size: "max" }), (steps) =>
      run(mode as Policy["mode"], steps, sabotage),
    ),
    { seed: 24380, numRuns: 400, endOnFailure: true },
  ).errorInstance;

test.each(Object.keys(MODES))("%s: never more talkers than allowed, no stuck floor, and a fair queue", (mode) => {
  expect(check(mode)).toBeNull();
});

describe("each property can fail", () => {
  const lastComeFirstServed: Step = ({ call: { queue } }) => {
    queue.sort = () => void queue.entries.sort((a, b) => b.priority - a.priority || b.arrival - a.arrival);
  };
  test.each([
    ["never more talkers than allowed", "multi-talker", configure({ maxTalkers: 4 })],
    ["no stuck floor", "single", configure({ durations: { ...durations, T1: Infinity } })],
    ["a fair queue", "single", lastComeFirstServed],
  ])("%s", (property, mode, sabotage) => {
    expect(check(mode, sabotage)).toEqual(new Error(property));
  });
});
