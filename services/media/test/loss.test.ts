import fc from "fast-check";
import { expect, test } from "vitest";
import { LossMeter, lost } from "../src/measures/rtp.ts";

type Packet = number | { sequence: number; ssrc?: number; pause?: number };

/** A last packet from another source settles what is still awaited. */
function lossIn(packets: Packet[]) {
  const [meter, before] = [new LossMeter(), lost.value];
  let now = 0;
  for (const packet of [...packets, { sequence: 0, ssrc: 99 }]) {
    const { sequence, ssrc = 1, pause = 20 } = typeof packet === "number" ? { sequence: packet } : packet;
    now += pause;
    meter.note(ssrc, sequence, now);
  }
  return lost.value - before;
}

test.each<[string, Packet[], number]>([
  ["a gap", [1, 2, 5, 6], 2],
  ["a gap across the wrap", [65534, 1], 2],
  ["reordering", [1, 3, 4, 2, 5], 0],
  ["a duplicate", [1, 2, 2, 1, 3], 0],
  ["a packet that is too late", [1, 3, 4, 5, 6, 7, 8, 9, 10, 2], 1],
  ["a new source", [1, { sequence: 9, ssrc: 2 }], 0],
  ["a new burst", [1, { sequence: 9, pause: 3000 }], 0],
  ["a sender that numbers anew", [1, 2, 30_000, 30_001], 0],
])("loss with %s", (_, packets, expected) => expect(lossIn(packets)).toBe(expected));

test("what is dropped between the first packet and the last is what is counted", () => {
  const steps = fc.array(fc.integer({ min: 1, max: 100 }));
  const property = fc.property(fc.nat(65535), steps, (first, gaps) => {
    const packets = [first];
    for (const gap of gaps) packets.push((packets.at(-1) + gap) % 65536);
    expect(lossIn(packets)).toBe(gaps.reduce((sum, gap) => sum + gap - 1, 0));
  });
  fc.assert(property, { seed: 1 });
});
