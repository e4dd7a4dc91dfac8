import { expect, test } from "vitest";
import { Burst, FIRST_WORDS_MS } from "../src/fan-out/burst.ts";
import { SpeechPacket, speechFormat } from "../src/fan-out/speech-packet.ts";
import { peerAddress } from "../src/ports/addresses.ts";
import { Latch, RELATCH_SILENCE_MS } from "../src/ports/latch.ts";
import { RateLimit } from "../src/ports/rate-limit.ts";
import { member } from "./floor-scenario.ts";

test.for([
  ["127.0.0.1", "127.0.0.1", "127.0.0.1"],
  ["::ffff:7f00:1", "0.0.0.0", "127.0.0.1"],
  ["127.0.0.1", "::", "::ffff:127.0.0.1"],
  ["[0:0::0001]", "::1", "::1"],
  ["::1", "127.0.0.1", undefined],
  ["127.0.0.1", "::1", undefined],
  ["0.0.0.0", "127.0.0.1", undefined],
  ["224.0.0.1", "127.0.0.1", undefined],
  ["ff02::1", "::", undefined],
  ["radio.test", "::", undefined],
] as const)("%s, to a socket bound to %s, is %s", ([host, bind, expected]) => {
  expect(peerAddress(host, bind)).toBe(expected);
});

const inside = { address: "127.0.0.2", port: 1 };
const outside = (port: number) => ({ address: "127.0.0.1", port });

test("a port re-latches only within the host, and only after a long silence", () => {
  const latch = new Latch();
  latch.signal(inside, "127.0.0.1", 0);
  latch.heard(outside(2), 0);
  latch.heard(outside(2), 1000);
  expect(latch.admits(inside, 1000)).toBe(true);
  expect(latch.admits(outside(3), RELATCH_SILENCE_MS + 999)).toBe(false);
  expect(latch.admits(outside(3), RELATCH_SILENCE_MS + 1000)).toBe(true);
  expect(latch.admits({ address: "127.0.0.3", port: 2 }, Infinity)).toBe(false);
});

test("a keep-alive that outran the answer counts, and the same address again keeps the latch", () => {
  const latch = new Latch();
  for (const from of [{ address: "127.0.0.3", port: 2 }, outside(2), outside(3)])
    if (latch.admits(from, 0)) latch.heard(from, 0);
  expect(latch.peer).toBeUndefined();
  latch.signal(inside, "127.0.0.1", 0);
  latch.signal({ ...inside }, "127.0.0.1", 0);
  expect(latch.peer).toEqual(outside(2));
});

test("a rate limit allows five seconds' worth at once, and then its rate", () => {
  const limit = new RateLimit(10);
  const allowedAt = (now: number) => Array.from({ length: 100 }, () => limit.allows(now)).filter(Boolean).length;
  expect([0, 1000, 60_000].map(allowedAt)).toEqual([50, 10, 50]);
});

const noData = { marker: false, payloadType: 96, sequence: 0, timestamp: 0, ssrc: 1, payload: Buffer.of(0xf0, 0x7c) };

test("a packet is written once for each format", () => {
  const speech = new SpeechPacket(noData, "octet-aligned", 1);
  expect(speech.in(speechFormat(99, "bandwidth-efficient"))).toBe(speech.in(speechFormat(99, "bandwidth-efficient")));
});

test.for([
  [200, FIRST_WORDS_MS, 200],
  [200, FIRST_WORDS_MS + 1, 0],
  [201, 0, 0],
])("after %i packets and %i ms a joiner catches up on %i", ([packets, after, expected]) => {
  const burst = new Burst({ member: member("a"), audioSsrc: 1 }, 0);
  for (let count = 0; count < packets; count++) burst.keep(new SpeechPacket(noData, "octet-aligned", 1), 1000);
  let heard = 0;
  const route = { ...inside, format: speechFormat(96, "octet-aligned"), socket: { send: () => heard++ } };
  burst.catchUp({ id: "b", reservedAt: 0, hearsAll: false, route: () => route }, 1000 + after);
  expect(heard).toBe(expected);
});
