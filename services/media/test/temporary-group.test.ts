import { once } from "node:events";
import { createServer } from "node:net";
import { ImplicitRequest, Leg, LegRole, type Ports, Remote, Settings } from "@mcptt/proto/media";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Media, startMedia } from "./media-process.ts";
import { frame, frames, radio } from "./radio.ts";

const deadNats = createServer((socket) => socket.destroy());
const settings = Settings.create({ temporaryGroup: true });
let here: Media;
let there: Media;

beforeAll(async () => {
  await once(deadNats.listen(0, "127.0.0.1"), "listening");
  const env = { NATS_URL: `127.0.0.1:${deadNats.address().port}` };
  here = await startMedia(env);
  there = await startMedia(env);
});
afterAll(async () => {
  await Promise.all([here.stop(), there.stop()]);
  deadNats.close();
});

function functionLeg(id: string, role: LegRole, ports: Ports, { host, audio, floor }: Ports) {
  const addresses = { audioHost: host, audioPort: audio, floorHost: host, floorPort: floor };
  const remote = Remote.create({ ...addresses, payloadType: 100, sendPayloadType: 100, priority: 9, queueing: true });
  return Leg.create({ id, user: `sip:${id}@mcptt.test`, role, ports, remote });
}

/** Radio a is the controlling function's; b and c are the non-controlling function's, in another process. */
async function temporaryGroup() {
  const [a, b, c] = [await radio("a"), await radio("b"), await radio("c", { payloadType: 99, octetAligned: false })];
  c.remote.queueing = true;
  const [down, up] = [{ id: "down" }, { id: "up" }];
  const [controlling, relay] = [await here.call(a, down), await there.call(b, c, up)];
  onTestFinished(async () => void (await Promise.all([controlling.close(), relay.close()])));
  const downLeg = functionLeg("down", LegRole.LEG_ROLE_NON_CONTROLLING, down.ports, up.ports);
  const upLeg = functionLeg("up", LegRole.LEG_ROLE_CONTROLLING, up.ports, down.ports);
  const openControlling = () => controlling.whole({ settings, legs: [a.leg(), downLeg] });
  const openRelay = (caller = {}) => relay.whole({ settings, legs: [b.leg(caller), c.leg(), upLeg] });
  await openControlling();
  return { a, b, c, relay, upLeg, openControlling, openRelay };
}

describe("6.5: two sessions joined over UDP", () => {
  test("the floor passes between both sides through one queue, and everybody else hears each talker", async () => {
    const { a, b, c, openRelay } = await temporaryGroup();
    await openRelay({ implicitRequest: ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED });
    const { audioSsrc } = await b.next("granted");
    expect(await a.next("taken")).toMatchObject({ grantedParty: "sip:b@mcptt.test", audioSsrc, indicator: 0x8100 });
    expect(await c.next("taken")).toMatchObject({ grantedParty: "sip:b@mcptt.test", audioSsrc, indicator: 0x8500 });
    c.send("request");
    expect(await c.next("queuePositionInfo")).toMatchObject({ queueInfo: { position: 1 } });
    b.speak(frames(40));
    b.send("release");

    await c.next("granted");
    await b.next("taken", "c");
    c.speak(frames(5, 40));
    c.send("release");
    await a.next("idle");

    await a.takeFloor();
    await b.next("taken", "a");
    b.send("request");
    expect(await b.next("deny")).toEqual({
      type: "deny",
      ssrc: expect.any(Number),
      reject: { cause: 1 },
    });
    b.speak([frame(99)]);
    await b.next("revoke");
    a.speak(frames(40, 45));
    a.send("release");
    await a.hears(frames(45));
    await b.hears(frames(45, 40));
    await c.hears([...frames(40), ...frames(40, 45)]);
  });

  test("control is given up when the controlling function joins, and taken back when it leaves", async () => {
    const { a, b, c, relay, upLeg } = await temporaryGroup();
    await relay.whole({ settings, legs: [b.leg(), c.leg()] });
    await b.takeFloor();
    await relay.change({ legs: [upLeg] });
    await b.next("revoke");
    await c.takeFloor();
    expect(await a.next("taken")).toMatchObject({ grantedParty: "sip:c@mcptt.test" });
    await b.next("taken");
    await relay.change({ removedLegs: ["up"] });
    await c.next("revoke");
    await b.next("idle");
    await b.takeFloor();
    b.speak(frames(3));
    await c.hears(frames(3));
  });

  test("nothing sticks when either process restarts", async () => {
    const { a, b, c, openControlling, openRelay } = await temporaryGroup();
    await openRelay();
    await b.takeFloor();
    await here.crashAndRestart();
    await expect.poll(() => openControlling().catch(() => 0)).toBe(1);
    await b.next("idle");
    b.speak([frame(99)]);
    await b.next("revoke");

    await c.takeFloor();
    await there.crashAndRestart();
    await expect.poll(() => openRelay().catch(() => 0)).toBe(1);
    c.speak([frame(98)]);
    await c.next("revoke");
    // The grant of a reference that is now nobody's ends with T1.
    await expect.poll(() => a.messages().at(-1)?.type, { timeout: 10_000 }).toBe("idle");
    await b.takeFloor();
    b.speak(frames(3));
    await a.hears(frames(3));
  });
});
