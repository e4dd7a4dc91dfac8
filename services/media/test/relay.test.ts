import { once } from "node:events";
import { createServer } from "node:net";
import { AMR_NO_DATA, AMR_SID, writeFloorMessage } from "@mcptt/mcptt";
import { ImplicitRequest, Settings } from "@mcptt/proto/media";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { dissectUdp } from "../../../packages/mcptt/test/dissect-udp.ts";
import { type Media, startMedia } from "./media-process.ts";
import { frame, frames, KEEP_ALIVE, type Radio, RECEIVER_REPORT, radio } from "./radio.ts";

// Everything here runs with no NATS to be had: its port drops each connection.
const deadNats = createServer((socket) => socket.destroy());
let media: Media;

beforeAll(async () => {
  await once(deadNats.listen(0, "127.0.0.1"), "listening");
  const NATS_URL = `127.0.0.1:${deadNats.address().port}`;
  media = await startMedia({ NATS_URL, MCPTT_MEDIA_BIND: "::", MCPTT_MEDIA_ADVERTISE: "127.0.0.1" });
});
afterAll(async () => {
  await media.stop();
  deadNats.close();
});

async function reserved(...radios: Radio[]) {
  const call = await media.call(...radios);
  onTestFinished(async () => void (await call.close()));
  return call;
}

async function inCall(...radios: Radio[]) {
  const call = await reserved(...radios);
  await call.whole({ legs: radios.map((each) => each.leg()) });
  return call;
}

describe("fan-out", () => {
  test("listeners get exactly the talker's frames, each in its own payload type, packing and IP version", async () => {
    const a = await radio("a");
    const listeners = [
      await radio("b", { payloadType: 115 }),
      await radio("c", { payloadType: 99, octetAligned: false }),
      await radio("d", { host: "::1" }),
    ];
    listeners[2].remote.audioHost = "0:0:0:0:0:0:0:1";
    a.remote.audioHost = "::FFFF:7F00:1";
    await inCall(a, ...listeners);
    const { audioSsrc } = await a.takeFloor();
    const mixed = [
      frame(1),
      { type: AMR_SID, good: true, data: Buffer.alloc(5, 7) },
      { type: AMR_NO_DATA, good: true, data: Buffer.alloc(0) },
    ];
    a.sendAudio(
      a.packet(mixed, { marker: true, csrcs: [5], padding: 3, extension: { profile: 1, data: Buffer.alloc(4) } }),
    );
    a.speak(frames(20));
    for (const listener of listeners) {
      expect(await listener.next("taken")).toMatchObject({ grantedParty: "sip:a@mcptt.test", audioSsrc });
      await listener.hears([...mixed, ...frames(20)]);
      const { payloadType } = listener.remote;
      expect(listener.packets()[0]).toEqual({
        marker: true,
        payloadType,
        sequence: 1,
        timestamp: 320,
        ssrc: audioSsrc,
        payload: expect.anything(),
      });
    }
    expect(a.heard()).toEqual([]);
  });

  test("protected packets pass octet for octet, both those that were buffered and those that follow", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    for (const { remote } of [a, b]) remote.secure = true;
    const call = await reserved(a, b);
    await call.whole({ settings: Settings.create({ buffering: true }), legs: [a.leg(), b.leg({ remote: undefined })] });
    await a.takeFloor();
    // With padding, a CSRC and an SSRC other than the granted one, and no AMR-WB that could be read.
    const packets = [1, 2, 3].map((n) => Buffer.from(`a160000${n}000000010000000200000003${"ff".repeat(40)}`, "hex"));
    for (const packet of packets.slice(0, 2)) a.sendAudio(packet);
    await call.whole({ legs: [a.leg(), b.leg()] });
    a.sendAudio(packets[2]);
    await expect.poll(() => b.audio.received).toEqual(packets);
  });

  test("only speech is forwarded, and only from the floor holder", async () => {
    const [a, b, c] = [await radio("a"), await radio("b"), await radio("c")];
    await inCall(a, b, c);
    await a.takeFloor();
    b.speak([frame(9)]);
    expect(await b.next("revoke")).toMatchObject({ reject: { cause: 3 } });
    const others = [
      KEEP_ALIVE,
      RECEIVER_REPORT,
      Buffer.alloc(0),
      a.packet([frame(8)], { payloadType: 101 }),
      a.packet([frame(7)]).subarray(0, -1),
    ];
    for (const datagram of others) a.sendAudio(datagram);
    a.speak([frame(1)]);
    await c.hears([frame(1)]);
    expect(c.packets()).toHaveLength(1);
  });

  test("a release does not cut off the speech sent before it, nor lose to the request after it", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    await inCall(a, b);
    await a.takeFloor();
    media.signal("SIGSTOP");
    a.speak(frames(100));
    a.send("release");
    b.send("request");
    media.signal("SIGCONT");
    await b.next("granted");
    await b.hears(frames(100));
    expect(a.messages().map(({ type }) => type)).not.toContain("revoke");
  });

  test("one who was being called when the burst began gets its first words; a later one does not", async () => {
    const [a, b, c, late] = [
      await radio("a"),
      await radio("b"),
      await radio("c", { octetAligned: false }),
      await radio("late"),
    ];
    const call = await reserved(a, b, c);
    const implicitRequest = ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED;
    await call.whole({ legs: [a.leg({ implicitRequest }), b.leg(), c.leg({ remote: undefined })] });
    await a.next("granted");
    a.speak(frames(5));
    await expect.poll(b.heard, { interval: 2 }).toEqual(frames(5));
    await call.reserve(late);
    await call.change({ legs: [c.leg(), late.leg()] });
    a.speak(frames(5, 5));
    await c.hears(frames(10));
    await late.hears(frames(5, 5));
    expect(c.messages()[0].type).toBe("taken");
  });

  test("a leg that is removed in mid-burst hears no more", async () => {
    const [a, b, c] = [await radio("a"), await radio("b"), await radio("c")];
    const call = await inCall(a, b, c);
    await a.takeFloor();
    a.speak([frame(0)]);
    await b.hears([frame(0)]);
    await call.change({ removedLegs: ["b"] });
    a.speak(frames(2, 1));
    await c.hears(frames(3));
    expect(b.heard()).toEqual([frame(0)]);
  });

  test("a listener that has vanished harms nobody", async () => {
    const [a, gone, c] = [await radio("a"), await radio("gone"), await radio("c")];
    await inCall(a, gone, c);
    await Promise.all([gone.audio.close(), gone.floor.close()]);
    await a.takeFloor();
    a.speak(frames(20));
    await c.hears(frames(20));
  });
});

describe("floor control", () => {
  test("T2 revokes, and tshark finds every kind of packet well-formed", async (context) => {
    const [a, b] = [await radio("a"), await radio("b")];
    const call = await reserved(a, b);
    await call.whole({ legs: [a.leg(), b.leg()], settings: Settings.create({ maxTalkTimeMs: 50 }) });
    await a.takeFloor();
    b.send("request");
    expect(await b.next("deny")).toMatchObject({ reject: { cause: 1 } });
    a.speak([frame(1)]);
    expect(await a.next("revoke")).toMatchObject({ reject: { cause: 2 } });
    a.sendFloor(writeFloorMessage({ type: "release", ssrc: 1, ackRequired: true }));
    await a.next("ack");
    await b.next("idle");
    const rows = dissectUdp(
      context,
      [...a.floor.received, ...b.floor.received],
      ["-d", "udp.port==5000,rtcp"],
      ["rtcp.app.subtype"],
    );
    expect(new Set(rows.map((row) => row.join("")))).toEqual(new Set(["1", "2", "3", "5", "6", "10"]));
  });

  test("an implicit request counts only when the leg joins", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    const call = await reserved(a, b);
    const legs = [a.leg({ implicitRequest: ImplicitRequest.IMPLICIT_REQUEST_GRANTED }), b.leg()];
    await call.whole({ legs });
    await b.next("taken");
    a.send("release");
    await b.next("idle");
    await call.whole({ legs });
    expect(await b.takeFloor()).toMatchObject({ duration: 30 });
  });

  test("the floor is freed when the talker's leg is removed", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    const call = await inCall(a, b);
    await a.takeFloor();
    await b.next("taken");
    await call.change({ removedLegs: ["a"] });
    await b.next("idle");
    b.send("request");
    expect(await b.next("deny")).toMatchObject({ reject: { cause: 3 } });
  });

  test("a leg's floor messages are limited, however they are packed, and others are served", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    await inCall(a, b);
    const hundred = Buffer.concat(Array(100).fill(writeFloorMessage({ type: "ack", ssrc: 1 })));
    const request = writeFloorMessage({ type: "request", ssrc: 1 });
    a.sendFloor(Buffer.concat([request, hundred, hundred]));
    for (let count = 0; count < 9; count++) a.sendFloor(hundred);
    a.sendFloor(Buffer.concat([hundred, request]));
    expect(await b.takeFloor()).toMatchObject({ type: "granted" });
    expect(a.messages().map(({ type }) => type)).not.toContain("deny");
  });
});

describe("the signalled party", () => {
  /** A second pair of sockets that sends to the same leg. */
  async function beside(original: Radio, host = "127.0.0.1") {
    return Object.assign(await radio(original.id, { host }), { ports: original.ports });
  }

  test("without NAT only the SDP's address and port count", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    a.remote.sourceHost = "::ffff:127.0.0.1";
    await inCall(a, b);
    const other = await beside(a);
    other.send("request");
    await a.takeFloor();
    other.speak([frame(9)]);
    a.speak([frame(1)]);
    await b.hears([frame(1)]);
    expect(other.messages()).toEqual([]);
  });

  test("behind NAT each port latches once, onto the first well-formed packet from the signalling host", async () => {
    const [inside, b] = [await radio("a", { host: "127.0.0.2" }), await radio("b")];
    inside.remote.sourceHost = "127.0.0.1";
    await inCall(inside, b);
    const [outside, neighbour, stranger] = [
      await beside(inside),
      await beside(inside),
      await beside(inside, "127.0.0.3"),
    ];
    await b.takeFloor();
    b.speak([frame(1)]);
    await expect.poll(inside.heard, { interval: 2 }).toEqual([frame(1)]);

    neighbour.sendAudio(Buffer.from("noise"));
    neighbour.sendFloor(Buffer.from("noise"));
    for (const each of [stranger, outside, neighbour]) {
      each.sendAudio(KEEP_ALIVE);
      each.sendFloor(RECEIVER_REPORT);
    }
    await outside.next("taken");
    await outside.hears([frame(1)]);
    b.speak([frame(3)]);
    await outside.hears([frame(1), frame(3)]);
    b.send("release");
    await outside.next("idle");
    await outside.takeFloor();
    neighbour.speak([frame(9)]);
    outside.speak([frame(2)]);
    await b.hears([frame(2)]);
    expect(outside.messages().map(({ type }) => type)).not.toContain("revoke");
    for (const each of [neighbour, stranger]) expect([...each.audio.received, ...each.floor.received]).toEqual([]);
  });

  test("a radio that has moved is followed", async () => {
    const [a, b] = [await radio("a"), await radio("b")];
    const call = await inCall(a, b);
    await a.takeFloor();
    a.speak([frame(0)]);
    await b.hears([frame(0)]);
    const moved = await beside(b, "127.0.0.2");
    await call.change({ legs: [moved.leg()] });
    await moved.next("taken");
    a.speak([frame(1)]);
    await moved.hears([frame(1)]);
    expect(b.heard()).toEqual([frame(0)]);
  });
});
