import fc from "fast-check";
import { expect, test } from "vitest";
import { srtpFor } from "../src/index.ts";
import { masterKeys, sessionKeys } from "../src/srtp/keys.ts";
import { SrtpReceiver, SrtpSender } from "../src/srtp/srtp.ts";
import { hex, streamwide } from "./vectors.ts";

const KEY = hex("000102030405060708090a0b0c0d0e0f");
const seeded = { seed: 10, numRuns: 200 };

function rtp(sequence: number, ssrc = 1) {
  const packet = Buffer.concat([hex("80600000 00000000 00000000"), Buffer.from("Engine one, responding.")]);
  packet.writeUInt16BE(sequence % 0x10000, 2);
  packet.writeUInt32BE(ssrc, 8);
  return packet;
}

function call() {
  const [caller, callee] = [srtpFor(streamwide.key, "caller"), srtpFor(streamwide.key, "callee")];
  return {
    caller,
    callee,
    send: (sequence: number, ssrc?: number) => caller.sender.protect(rtp(sequence, ssrc)),
    takes: (packet: Buffer) => callee.receiver.unprotect(packet) !== undefined,
  };
}

test.each([
  [
    "RFC 7714 16.1.1 and 16.1.2",
    { key: KEY, salt: Buffer.from("Quid pro quo") },
    "8040f17b 8041f8d3 5501a0b2",
    Buffer.from("Gallia est omnis divisa in partes tres"),
    "f24de3a3 fb34de6c acba861c 9d7e4bca be633bd5 0d294e6f 42a5f47a 51c7d19b 36de3adf 8833899d 7f27beb1 6a9152cf 765ee439 0cce",
  ],
  [
    "libsrtp's vector, which begins at the master key",
    sessionKeys({ key: KEY, salt: hex("a0a1a2a3a4a5a6a7a8a9aaab") }),
    "800f1234 decafbad cafebabe",
    Buffer.alloc(16, 0xab),
    "c5002ede 04cfdd2e b91159e0 880aa06e d2976826 f796b201 df3131a1 27e8a392",
  ],
])("%s", (_, keys, header, payload, encrypted) => {
  const [clear, sealed] = [Buffer.concat([hex(header), payload]), hex(header + encrypted)];
  expect(new SrtpSender(keys, hex("")).protect(clear)).toEqual(sealed);
  expect(new SrtpReceiver(keys, hex("")).unprotect(sealed)).toEqual(clear);
});

test("RFC 3711 B.3: the session key and salt", () => {
  const master = { key: hex("e1f97a0d3e018be0d64fa32c06de4139"), salt: hex("0ec675ad498afeebb6960b3aabe6") };
  expect(sessionKeys(master)).toEqual({
    key: hex("c61e7a93744f39ee10734afe3ff7a087"),
    salt: hex("30cbbc08863d8c85d49db34a"),
  });
});

// Within one block MIKEY's PRF is that of TLS 1.2, so these are from `openssl kdf TLS1-PRF`.
test("RFC 3830 4.1.3: each direction's master key and salt", () => {
  expect([0, 1].map((session) => masterKeys(streamwide.key, session))).toEqual([
    { key: hex("e392c95d3444f8ab3ca6d340865e4284"), salt: hex("245d9363909f2fafc45add02") },
    { key: hex("85b6731c05a50a3856b68191a942a344"), salt: hex("10993ef963479b780a8c71ee") },
  ]);
});

test("each side hears the other and never itself, and a packet ends in the PCK-ID", () => {
  const { caller, callee } = call();
  const [there, back] = [caller.sender.protect(rtp(1)), callee.sender.protect(rtp(1))];
  expect([caller.receiver.unprotect(there), callee.receiver.unprotect(back)]).toEqual([undefined, undefined]);
  expect([callee.receiver.unprotect(there), caller.receiver.unprotect(back)]).toEqual([rtp(1), rtp(1)]);
  expect(there.subarray(-4)).toEqual(hex("16992638"));
});

test("RFC 3711 3.3.2: a packet is taken once, in any order within the window, and for each source apart", () => {
  const { send, takes } = call();
  const [first, second, third, last] = [1, 2, 3, 1025].map((sequence) => send(sequence));
  expect([third, third, last, last, first, second, second].map(takes)).toEqual([
    ...[true, false, true, false],
    ...[false, true, false],
  ]);
  expect(takes(send(2, 99))).toBe(true);
});

test("3.3.1: the sequence number rolls over, with loss and reordering around it", () => {
  const { send, takes } = call();
  const packets = [30_000, 60_000, 65_535, 65_536, 65_537, 95_000, 125_000, 131_080].map((index) => send(index));
  expect([0, 1, 4, 2, 3, 5, 6, 7].map((place) => takes(packets[place]))).toEqual(packets.map(() => true));
  expect(packets.map(takes)).toEqual(packets.map(() => false));
});

test("a sequence number that comes again is not encrypted with the same nonce", () => {
  const { send } = call();
  expect(send(5)).not.toEqual(send(5));
});

test("CSRCs and an extension stay readable, and are authenticated", () => {
  const { caller, callee } = call();
  const header = hex("91600001 00000000 00000001 0000000a bede0001 01020304");
  const packet = Buffer.concat([header, Buffer.from("speech")]);
  const sealed = caller.sender.protect(packet);
  expect(sealed.subarray(0, header.length)).toEqual(header);
  expect(callee.receiver.unprotect(Buffer.from(sealed).fill(0, 23, 24))).toBeUndefined();
  expect(callee.receiver.unprotect(sealed)).toEqual(packet);
});

test("clear speech, noise, and a packet that is changed or cut are dropped, and do not shut the real one out", () => {
  fc.assert(
    fc.property(fc.nat(54), fc.nat(7), fc.uint8Array({ maxLength: 100 }), (at, bit, noise) => {
      const { send, takes } = call();
      const packet = send(7);
      const changed = Buffer.from(packet).fill(packet[at] ^ (1 << bit), at, at + 1);
      const withMki = Buffer.concat([noise, packet.subarray(-4)]);
      expect([rtp(7), withMki, changed, packet.subarray(0, at)].filter(takes)).toEqual([]);
      expect(takes(packet)).toBe(true);
    }),
    seeded,
  );
});
