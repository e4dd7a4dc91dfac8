import { readRtp } from "@mcptt/mcptt";
import { expect, test } from "vitest";
import { Buffering, LATE_ANSWER_MS, MAX_BUFFERED_MS } from "../src/fan-out/buffering.ts";
import { FanOut } from "../src/fan-out/fan-out.ts";
import { speechFormat } from "../src/fan-out/speech-packet.ts";
import { member } from "./floor-scenario.ts";

const upTo = (count: number, first = 0) => Array.from({ length: count }, (_, index) => first + index);

/** A buffering call on a clock of its own, in which somebody is always still being invited. */
function buffered() {
  let [now, sequence] = [0, 0];
  const fanOut = new FanOut(() => true);
  const buffering = new Buffering((listener, talker) => {
    fanOut.reroute();
    listener.log.push(talker?.member.id ?? "live");
  });
  fanOut.buffering = buffering;
  const wait = (ms: number) => {
    for (const until = now + ms; now < until; now += 10) if (buffering.wakeAt <= now) buffering.play(now, true);
  };
  const say = (id: string, packets: number) => {
    if (!fanOut.isTalking(id)) fanOut.begin({ member: member(id), audioSsrc: 1 }, now);
    for (let count = 0; count < packets; count++, sequence++) {
      const rtp = {
        marker: false,
        payloadType: 96,
        sequence,
        timestamp: (2 ** 32 - 640 + 320 * sequence) >>> 0,
        ssrc: 1,
      };
      fanOut.forward(id, { ...rtp, payload: Buffer.from("f07c", "hex") }, "octet-aligned", now);
      wait(20);
    }
  };
  const answer = (id: string, reservedAt = 0) => {
    const [log, times] = [[] as unknown[], [] as number[]];
    const socket = { send: (datagram) => log.push(readRtp(datagram)?.sequence) && times.push(now) };
    const route = { socket, address: "", port: 0, format: speechFormat(96, "octet-aligned") };
    const listener = { id, reservedAt, hearsAll: true, route: () => route, log, times };
    log.push(buffering.admit(listener, now)?.member.id ?? "live");
    fanOut.add(listener);
    return listener;
  };
  return { buffering, wait, say, answer, end: (id: string) => fanOut.end(id), now: () => now };
}

test("each member hears every packet in order, 20 ms apart, with live speech following on", () => {
  const { say, answer, end, wait } = buffered();
  say("a", 50);
  const first = answer("b");
  say("a", 150);
  const second = answer("c");
  say("a", 50);
  end("a");
  wait(6000);
  for (const { log, times } of [first, second]) {
    expect(log).toEqual(["a", ...upTo(250), "live"]);
    expect(new Set(times.slice(1).map((time, index) => time - times[index]))).toEqual(new Set([20]));
  }
});

test("bursts follow each other, overlapping ones too, and nobody hears its own", () => {
  const { say, answer, end, wait } = buffered();
  say("a", 20);
  end("a");
  wait(9000);
  const [b, c] = [answer("b"), answer("c")];
  for (const id of ["b", "a", "b"]) say(id, 2);
  end("a");
  end("b");
  wait(2000);
  expect(c.log).toEqual(["a", ...upTo(20), "b", 20, 21, 24, 25, "a", 22, 23, "live"]);
  expect(b.log).toEqual(["a", ...upTo(20), "a", 22, 23, "live"]);
});

test("one who was not being invited, or who answers too late, starts with live speech", () => {
  const { buffering, say, answer, end, wait, now } = buffered();
  say("a", 5);
  end("a");
  answer("b");
  wait(LATE_ANSWER_MS - 10);
  expect([answer("late entry", now()).log, buffering.pending]).toEqual([["live"], true]);
  wait(20);
  expect([answer("slow").log, buffering.pending, buffering.finished]).toEqual([["live"], false, true]);
});

test("a full buffer keeps the first words, and takes speech again once a member has answered", () => {
  const { say, answer, end, wait } = buffered();
  const kept = MAX_BUFFERED_MS / 20;
  say("a", kept + 10);
  const { log } = answer("b");
  say("a", 3);
  end("a");
  wait(MAX_BUFFERED_MS + 1000);
  expect(log).toEqual(["a", ...upTo(kept), ...upTo(3, kept + 10), "live"]);
});
