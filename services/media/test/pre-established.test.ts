import { readCallControl, writeCallControl, writeFloorMessage } from "@mcptt/mcptt";
import { Connection_Phase, Relay, SessionUpdate } from "@mcptt/proto/media";
import { parseSettings } from "@mcptt/runtime";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Ports } from "../../../packages/cli/src/up/ports.ts";
import { CallControl } from "../src/pre-established/call-control.ts";
import { Sessions } from "../src/sessions/sessions.ts";
import { mediaShape } from "../src/settings.ts";
import { frames, radio } from "./radio.ts";

const { PHASE_AWAITED: AWAITED, PHASE_OFFERED: OFFERED, PHASE_ACCEPTED: ACCEPTED } = Connection_Phase;

describe("TS 24.380 9.3.2", () => {
  function machine() {
    const log: string[] = [];
    const control = new CallControl(1, {
      send: ({ type, session }) => log.push(`${type} ${session.identity}`),
      happened: ({ kind, identity }) => log.push(`${identity} ${kind}`),
      startTimer: (name) => log.push(name),
      stopTimer() {},
    });
    const after = (act: () => void) => {
      act();
      return [...log.splice(0), control.state].join(", ");
    };
    return {
      want: (identity?: string, phase = OFFERED, ...ended: string[]) =>
        after(() =>
          control.want(
            Relay.create({
              connection: identity && { identity, phase },
              disconnections: ended.map((one) => ({ identity: one })),
            }),
          ),
        ),
      ack: (reason = 0) => after(() => control.acknowledged(reason)),
      expire: () => after(() => control.expired()),
    };
  }

  test(".3.2, .4.10, .4.7, .4.4: a REFER, its 200, the Acknowledgement, and the client leaves", () => {
    const { want, ack } = machine();
    expect(want("a", AWAITED)).toBe("awaiting the call");
    expect(ack()).toBe("awaiting the call");
    expect(want("a")).toBe("connect a, T55, connecting");
    expect(want("a")).toBe("connecting");
    expect(ack()).toBe("a accepted, connected");
    expect([want("a"), want("a", ACCEPTED), ack(), want()]).toEqual([
      "connected",
      "connected",
      "connected",
      "not in use",
    ]);
  });

  test(".3.3, .4.8, .4.9: Connect is sent three times", () => {
    const { want, expire } = machine();
    expect([want("a"), expire(), expire()]).toEqual(Array(3).fill("connect a, T55, connecting"));
    expect([expire(), want("a")]).toEqual(["a timed out, not in use", "not in use"]);
  });

  test(".4.7: a refusal is followed by one Disconnect, whenever the participating function catches up", () => {
    const { want, ack } = machine();
    want("a");
    expect(ack(1)).toBe("a refused, disconnect a, T56, call releasing");
    expect([want("a"), want(undefined, 0, "a")]).toEqual(["call releasing", "call releasing"]);
    expect([ack(), want(undefined, 0, "a")]).toEqual(["a disconnected, not in use", "not in use"]);
  });

  test.each([AWAITED, OFFERED, ACCEPTED])(".4.5, .4.11, .5: from phase %i, Disconnect is sent three times", (phase) => {
    const { want, expire } = machine();
    want("a", phase);
    expect([want(undefined, 0, "a"), expire(), expire()]).toEqual(Array(3).fill("disconnect a, T56, call releasing"));
    expect(expire()).toBe("a disconnected, not in use");
  });

  test("the next call's Connect waits for the last one's Disconnect, but a REFER does not", () => {
    const { want, ack } = machine();
    want("a", ACCEPTED);
    expect(want("b", OFFERED, "a")).toBe("disconnect a, T56, call releasing");
    expect(ack()).toBe("a disconnected, connect b, T55, connecting");
    want(undefined, 0, "b");
    expect(want("c", AWAITED)).toBe("awaiting the call");
  });

  test("after a restart, an accepted call is resumed with no word to the radio", () => {
    expect(machine().want("a", ACCEPTED)).toBe("connected");
  });
});

describe("the relay", () => {
  const claims = new Ports({});
  let range = "";
  beforeAll(async () => {
    range = await claims.range("media");
  });
  afterAll(() => claims.release());

  async function relay(env = {}) {
    const reports: string[] = [];
    const settings = parseSettings(mediaShape, { MCPTT_MEDIA_PORTS: range, ...env });
    const sessions = new Sessions(settings, (_session, _settings, { what }) => reports.push(what.kind), { warn() {} });
    const [near, anchor] = [await radio("radio", { payloadType: 101, octetAligned: false }), await radio("call")];
    [near.ports, anchor.ports] = sessions.reserve("s", ["radio", "call"], 0, true);
    let version = 0;
    const sync = (update: object) =>
      sessions.sync(SessionUpdate.create({ session: "s", version: ++version, ...update }), performance.now());
    onTestFinished(() => {
      sync({ close: true });
      sessions.sweep(1e12);
    });
    return {
      sessions,
      near,
      anchor,
      reports,
      sync,
      inPhase: (phase: number, leg = anchor.leg()) =>
        sync({ legs: [near.leg(), leg], relay: { connection: { identity: "sip:a", phase } } }),
      connects: () => near.floor.received.flatMap(readCallControl).length,
      accept: () => near.sendFloor(writeCallControl({ type: "acknowledgement", ssrc: 1, reason: 0 })),
    };
  }

  test("what the anchor sends before its answer, and before the Acknowledgement, reaches the radio after it", async () => {
    const { near, anchor, inPhase, connects, accept, reports } = await relay();
    inPhase(AWAITED, anchor.leg({ remote: undefined }));
    anchor.sendFloor(writeFloorMessage({ type: "taken", ssrc: 2, grantedParty: "sip:b" }));
    anchor.speak(frames(20));
    await new Promise((resolve) =>
      anchor.audio.socket.send("", anchor.ports.audio, "127.0.0.1", () => setImmediate(() => setImmediate(resolve))),
    );
    inPhase(OFFERED);
    anchor.speak(frames(60, 20));
    await expect.poll(connects).toBe(1);
    expect([near.heard(), near.messages()]).toEqual([[], []]);
    accept();
    await near.hears(frames(80));
    expect(near.packets()[0].payloadType).toBe(101);
    expect(await near.next("taken")).toMatchObject({ grantedParty: "sip:b" });
    expect(reports).toEqual(["accepted"]);
  });

  test("speech and floor messages go to the anchor as they were written, and call control crosses neither way", async () => {
    const { near, anchor, inPhase, connects, accept } = await relay();
    inPhase(ACCEPTED);
    const unknownField = Buffer.from("80cc0003000000014d43505463020102", "hex");
    accept();
    near.sendFloor(unknownField);
    near.speak(frames(3));
    await anchor.hears(frames(3));
    await expect.poll(() => anchor.floor.received).toEqual([unknownField]);
    anchor.sendFloor(writeCallControl({ type: "disconnect", ssrc: 1, session: { type: "", identity: "sip:a" } }));
    anchor.sendFloor(writeFloorMessage({ type: "idle", ssrc: 2 }));
    await near.next("idle");
    expect(connects()).toBe(0);
  });

  test("T55 runs on the clock; an idle session keeps one pair of ports, and says now and then that it is there", async () => {
    const { sessions, near, inPhase, sync, connects, reports } = await relay({ MCPTT_FLOOR_T55_MS: "10" });
    inPhase(OFFERED);
    await expect.poll(() => [connects(), reports]).toEqual([3, ["timed out"]]);
    sync({ legs: [near.leg()], relay: {} });
    expect(sessions.pool.pairsInUse).toBe(1);
    for (const now of [0, 1000, 900_000]) sessions.sweep(now);
    expect(reports).toEqual(["timed out", "still open"]);
  });
});
