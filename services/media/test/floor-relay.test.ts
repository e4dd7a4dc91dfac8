import { writeFloorMessage } from "@mcptt/mcptt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FloorRelay } from "../src/floor-relay/floor-relay.ts";
import {
  forbid,
  given,
  join,
  leave,
  member,
  policy,
  release,
  request,
  type Step,
  send,
  speak,
  upgrade,
  wait,
} from "./floor-scenario.ts";

const tracks = new Map<string, object>();
const relaying: Step = (floor) => {
  const { outputs } = floor.call;
  const note = (to, message) => {
    writeFloorMessage(message);
    if (to.id === "up" && message.userId) tracks.set(message.userId, message.trackInfo);
    outputs.send(to, message);
  };
  tracks.clear();
  const temporary = { ...policy, callType: 0x8100 };
  floor.call = new FloorRelay(7, temporary, { ...outputs, send: note }, member("up", { role: "controlling" }));
};
/** From the controlling function, with the Track Info of this client's last message. */
const reply =
  (id: string, type, fields = {}): Step =>
  (floor) =>
    send("up", type, { trackInfo: tracks.get(id), ...fields })(floor);
const idle = [relaying, join("a", "bQ"), wait(1500)];
const talking = [...idle, request("a"), reply("a", "granted", { audioSsrc: 9 })];
const taken = send("up", "taken", { grantedParty: "x", audioSsrc: 9, sequence: 500 });
const sent = (outcome) => outcome.floor.sent.map(([, message]) => message);

describe("6.5.4: towards the controlling function", () => {
  test("a request, position request and release go up with one reference for each client", () => {
    const outcome = given(...idle).when(
      request("a", { priority: 200, userId: "chief" }),
      request("bQ", { priority: 2 }),
      send("a", "queuePositionRequest"),
      release("a"),
    );
    outcome.thenSends("up: request a", "up: request bQ", "up: queuePositionRequest a", "up: release a").thenReports();
    const [first, second, ...rest] = sent(outcome);
    expect(first).toMatchObject({
      priority: 5,
      indicator: 0x8100,
      trackInfo: { queueing: false, participantType: "unknown" },
    });
    expect(second).toMatchObject({ priority: 2, trackInfo: { queueing: true } });
    expect(second.trackInfo.references).not.toEqual(first.trackInfo.references);
    expect(rest.map(({ trackInfo }) => trackInfo)).toEqual([first.trackInfo, first.trackInfo]);
  });

  test("an anonymous client is not named, and only one in an emergency has bit D", () => {
    const outcome = given(relaying, join("A", "E")).when(request("A", { indicator: 0x1000 }), request("E"));
    outcome.thenSends("up: request", "up: request E");
    expect(sent(outcome).map(({ indicator }) => indicator)).toEqual([0x8100, 0x1100]);
  });

  test("a reference is appended to Track Info, and removed again", () => {
    const trackInfo = { queueing: false, participantType: "dispatcher", references: [4] };
    const [up, down] = sent(given(...idle).when(request("a", { trackInfo }), reply("a", "deny")));
    expect(up.trackInfo).toEqual({ ...trackInfo, references: [4, expect.any(Number)] });
    expect(down.trackInfo).toEqual(trackInfo);
  });

  const tracked = (...references: number[]) => ({ trackInfo: { queueing: true, participantType: "", references } });
  test.each<[string, Step[], Step[], string[]]>([
    ["a receive-only client is denied here", [...idle, join("r")], [request("r")], ["r: deny 5"]],
    ["a full Track Info is denied", idle, [request("a", tracked(...Array(63).keys()))], ["a: deny 255"]],
    [
      "a client has one request",
      [...idle, request("a", tracked(1))],
      [request("a", tracked(2))],
      ["up: release a", "up: request a"],
    ],
    ["a talker that leaves is released", talking, [leave("a")], ["up: release a"]],
    ["a waiting client that leaves is released", [...idle, request("bQ")], [leave("bQ", "a")], ["up: release bQ"]],
    ["a talker that becomes receive-only is stopped", talking, [forbid("a")], ["a: revoke 3", "up: release a"]],
    ["a grant for nobody is given back", idle, [send("up", "granted", tracked(1))], ["up: release"]],
    ["an upgrade is a request", idle, [upgrade("a")], ["up: request a"]],
    [
      "an implicit request is repeated, then given up",
      [relaying],
      [join("a accepted"), wait(3250)],
      [...Array(4).fill("up: request a"), "a: idle"],
    ],
    [
      "Floor Idle does not cancel an implicit request",
      [relaying, join("a accepted")],
      [send("up", "idle"), reply("a", "granted"), wait(3000)],
      ["a: granted"],
    ],
    [
      "a floor promised in SDP is revoked only once denied",
      [relaying, join("a granted")],
      [speak("a"), taken, reply("a", "deny"), speak("a")],
      ["a: deny 255", "a: taken x", "a: revoke 3"],
    ],
  ])("%s", (_, history, steps, messages) => {
    given(...history)
      .when(...steps)
      .thenSends(...messages);
  });
});

describe("6.5.4: from the controlling function", () => {
  test("Floor Granted goes to its client, and the others get Floor Taken", () => {
    const outcome = given(...idle, request("a")).when(
      reply("a", "granted", { audioSsrc: 9, duration: 30 }),
      speak("a"),
      speak("bQ"),
      speak("up"),
    );
    outcome.thenSends("a: granted", "bQ: taken a", "bQ: revoke 3").thenForwards("a").thenReports("granted a");
    expect(sent(outcome).slice(0, 2)).toMatchObject([
      { audioSsrc: 9, duration: 30, trackInfo: undefined },
      { audioSsrc: 9 },
    ]);
  });

  test("Floor Taken and Floor Idle are fanned out with our sequence numbers", () => {
    const outcome = given(relaying, join("a")).when(
      taken,
      speak("up"),
      join("bQ"),
      send("up", "idle", { sequence: 501 }),
    );
    outcome.thenSends("a: taken x", "bQ: taken x", "a: idle", "bQ: idle").thenForwards("up");
    expect(sent(outcome).map(({ sequence }) => sequence)).toEqual([2, 3, 4, 5]);
    expect(sent(outcome).map(({ indicator }) => indicator)).toEqual([0x8100, 0x8500, 0x8100, 0x8500]);
  });

  test("a client without mc_queueing gets no Floor Indicator in Deny or Revoke, and no later fields", () => {
    const indicator = 0x8480;
    const [list, deny, revoke] = sent(
      given(relaying, join("a"), request("a")).when(
        send("up", "taken", { indicator, grantedUsers: ["x"], audioSsrcs: [1] }),
        reply("a", "deny", { indicator }),
        reply("a", "revoke", { indicator }),
      ),
    );
    expect([list.grantedUsers, list.audioSsrcs, list.indicator]).toEqual([undefined, undefined, 0x8100]);
    expect([deny.indicator, revoke.indicator]).toEqual([undefined, undefined]);
  });

  const revoke = { reject: { cause: 4 } };
  test.each<[string, Step[], Step[], string[], string[]]>([
    ["a repeated grant is no news", talking, [reply("a", "granted", { audioSsrc: 9 })], ["a: granted"], []],
    [
      "a revoked talker is heard until it releases",
      talking,
      [reply("a", "revoke", revoke), speak("a"), release("a"), speak("a")],
      ["a: revoke 4", "up: release a", "a: revoke 3"],
      ["a"],
    ],
    ["Floor Revoke without Track Info is the talker's", talking, [send("up", "revoke", revoke)], ["a: revoke 4"], []],
    [
      "a restarted server's Floor Idle ends a grant",
      talking,
      [send("up", "idle"), speak("a")],
      ["a: idle", "bQ: idle", "a: revoke 3"],
      [],
    ],
    [
      "Floor Idle that echoes the talker's Track Info is for all",
      [...talking, release("a")],
      [reply("a", "idle")],
      ["a: idle", "bQ: idle"],
      [],
    ],
    [
      "Floor Taken with Track Info is for one",
      [...idle, taken, release("a")],
      [reply("a", "taken", { grantedParty: "x" })],
      ["a: taken x"],
      [],
    ],
    [
      "an Ack is sent when asked for",
      idle,
      [send("up", "idle", { ackRequired: true })],
      ["up: ack", "a: idle", "bQ: idle"],
      [],
    ],
    ["speech with no Floor Taken is announced", idle, [speak("up")], ["a: taken", "bQ: taken"], ["up"]],
    ["speech that Floor Idle overtook is not", [...idle, taken, send("up", "idle")], [speak("up")], [], []],
    ["a silent server does not keep the floor", [...idle, taken], [wait(8000)], ["a: idle", "bQ: idle"], []],
    [
      "a talker beside ours is not followed",
      talking,
      [send("up", "taken", { indicator: 0x200 }), speak("up"), speak("a")],
      [],
      ["a"],
    ],
    [
      "on resigning, grants and requests are void",
      [...talking, request("bQ")],
      [({ call }) => call.resign()],
      ["a: revoke 3", "bQ: deny 255"],
      [],
    ],
  ])("%s", (_, history, steps, messages, forwarded) => {
    given(...history)
      .when(...steps)
      .thenSends(...messages)
      .thenForwards(...forwarded);
  });
});

test("whatever happens, one leg talks at a time and silence ends in an idle floor with no timer", () => {
  const types = ["granted", "deny", "revoke", "idle", "taken", "queuePositionInfo"] as const;
  const steps = fc.constantFrom<Step>(
    ...["a", "bQ"].flatMap((id) => [
      request(id),
      release(id),
      speak(id),
      upgrade(id),
      forbid(id),
      leave(id),
      ...types.map((type) => reply(id, type)),
    ]),
    ...types.map((type) => send("up", type)),
    speak("up"),
    wait(700),
  );
  const property = fc.property(fc.array(steps, { maxLength: 40, size: "max" }), (history) => {
    const { floor } = given(...idle).when(...history, wait(20_000));
    const turns = floor.events.filter((_, index) => index % 2 === 0).map((event) => event.split(" ")[1]);
    expect(floor.events).toEqual(turns.flatMap((id) => [`granted ${id}`, `released ${id}`]));
    expect([floor.call.status.talker, floor.call.timers.wakeAt]).toEqual([undefined, Infinity]);
  });
  fc.assert(property, { seed: 65, numRuns: 300 });
});
