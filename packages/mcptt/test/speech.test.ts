import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { needShared, needTool } from "../../../tests/support/needs.ts";
import {
  AMR_NO_DATA,
  AMR_SID,
  AMR_SPEECH_LOST,
  amrFrameBits,
  countAmrFrames,
  readAmrPayload,
  readAwb,
  readRtp,
  repackAmrPayload,
  writeAmrPayload,
  writeAwb,
  writeRtp,
} from "../src/speech/index.ts";
import { dissectUdp } from "./dissect-udp.ts";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const seeded = { seed: 4867, numRuns: 300 };
const bytes = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength }).map((b) => Buffer.from(b));
const u32 = fc.integer({ min: 0, max: 0xffffffff });
const packings = ["octet-aligned", "bandwidth-efficient"] as const;
const types = [0, 1, 2, 3, 4, 5, 6, 7, 8, AMR_SID, AMR_SPEECH_LOST, AMR_NO_DATA];

function frame(type: number, fill: Buffer = Buffer.of(0xff), good = true) {
  const bits = amrFrameBits(type) ?? 0;
  const data = Buffer.alloc(Math.ceil(bits / 8), fill);
  if (bits % 8) data[data.length - 1] &= 0xff00 >> (bits % 8);
  return { type, good, data };
}
const anyFrame = fc.tuple(fc.constantFrom(...types), bytes(60, 60), fc.boolean()).map((parts) => frame(...parts));

describe("RTP", () => {
  test("RFC 3550 5.1: any packet is read back", () => {
    const anyPacket = fc.record(
      {
        marker: fc.boolean(),
        payloadType: fc.integer({ min: 96, max: 127 }),
        sequence: fc.nat(0xffff),
        timestamp: u32,
        ssrc: u32,
        payload: bytes(0, 80),
        csrcs: fc.array(u32, { minLength: 1, maxLength: 15 }),
        extension: fc.record({ profile: fc.nat(0xffff), data: fc.nat(3).chain((n) => bytes(4 * n, 4 * n)) }),
        padding: fc.integer({ min: 1, max: 255 }),
      },
      { requiredKeys: ["marker", "payloadType", "sequence", "timestamp", "ssrc", "payload"] },
    );
    fc.assert(
      fc.property(anyPacket, (packet) => void expect(readRtp(writeRtp(packet))).toEqual(packet)),
      seeded,
    );
  });

  test.for([
    ["a short header", "80600001 00000002 000000"],
    ["version 1", "40600001 00000002 00000003"],
    ["RTCP", "80c90002 00000002 00000003"],
    ["a missing CSRC", "81600001 00000002 00000003"],
    ["a missing extension", "90600001 00000002 00000003"],
    ["an extension that overruns", "90600001 00000002 00000003 bede0001"],
    ["padding of no bytes", "a0600001 00000002 00000003 00"],
    ["padding that overruns", "a0600001 00000002 00000003 02"],
  ])("%s is refused", ([, text]) => expect(readRtp(hex(text))).toBeUndefined());

  test("any bytes are refused or accounted for", () => {
    fc.assert(
      fc.property(fc.nat(0x3f), bytes(11, 90), (flags, rest) => {
        const packet = readRtp(Buffer.concat([Buffer.of(0x80 | flags), rest]));
        return !packet || writeRtp(packet).length === 1 + rest.length;
      }),
      { ...seeded, numRuns: 3000 },
    );
  });
});

describe("AMR-WB payloads", () => {
  test("RFC 4867 4.3, 4.4: a SID frame has the bytes of the standard", () => {
    const frames = [{ type: AMR_SID, good: true, data: hex("ff00ff00ff") }];
    expect(writeAmrPayload({ frames }, "octet-aligned")).toEqual(hex("f04c ff00ff00ff"));
    expect(writeAmrPayload({ frames }, "bandwidth-efficient")).toEqual(hex("f4ffc03fc03fc0"));
  });

  test("any frames survive either packing and conversion between them", () => {
    const anyPayload = fc.record({ modeRequest: fc.nat(15), frames: fc.array(anyFrame, { minLength: 1 }) });
    const anyPacking = fc.constantFrom(...packings);
    fc.assert(
      fc.property(anyPayload, anyPacking, anyPacking, (contents, from, to) => {
        const payload = writeAmrPayload(contents, from);
        expect(readAmrPayload(payload, from)).toEqual(contents);
        expect(repackAmrPayload(payload, from, to)).toEqual(writeAmrPayload(contents, to));
        expect(readAmrPayload(payload.subarray(0, -1), from)).toBeUndefined();
        expect(repackAmrPayload(Buffer.concat([payload, Buffer.of(0)]), from, to)).toBeUndefined();
      }),
      seeded,
    );
  });

  test.for([
    ["nothing", ""],
    ["no table of contents", "f0"],
    ["a reserved frame type", "f054"],
    ["a table of contents with no end", "f0fcfc"],
    ["51 frames", `f0${"fc".repeat(50)}7c`],
  ])("%s is refused", ([, text]) => expect(countAmrFrames(hex(text), "octet-aligned")).toBe(0));

  test("any bytes are refused or accounted for", () => {
    fc.assert(
      fc.property(bytes(0, 20), fc.constantFrom(...packings), (payload, packing) => {
        const contents = readAmrPayload(payload, packing);
        return !contents || writeAmrPayload(contents, packing).length === payload.length;
      }),
      { ...seeded, numRuns: 5000 },
    );
  });

  test("a frame that does not fit its type is refused when written", () => {
    expect(() => writeAmrPayload({ frames: [{ ...frame(0), type: 1 }] }, "octet-aligned")).toThrow(/23 bytes, not 17/);
    expect(() => writeAmrPayload({ frames: [] }, "octet-aligned")).toThrow(/1 to 50 frames/);
  });

  test("the MCOP client's speech is read, and written back the same", (context) => {
    const datagram = readFileSync(needShared(context, "reference/mcop/floor/05-rtp.bin"));
    const packet = readRtp(datagram) ?? expect.unreachable();
    const contents = readAmrPayload(packet.payload, "octet-aligned") ?? expect.unreachable();
    expect(packet).toMatchObject({ payloadType: 115, ssrc: 0xb156ffeb });
    expect(contents.frames).toMatchObject([{ type: 7, good: true }]);
    expect(writeRtp({ ...packet, payload: writeAmrPayload(contents, "octet-aligned") })).toEqual(datagram);
  });

  test.for([
    ["octet-aligned", "RFC 3267 octet aligned"],
    ["bandwidth-efficient", "RFC 3267 BW-efficient"],
  ] as const)("tshark reads every frame type %s", ([packing, version], context) => {
    const lists = [...types.map((type) => [type]), [8, AMR_NO_DATA, 2, AMR_SID]];
    const packets = lists.map((list, sequence) => {
      const payload = writeAmrPayload({ frames: list.map((type) => frame(type)) }, packing);
      return writeRtp({ marker: false, payloadType: 96, sequence, timestamp: 0, ssrc: 1, payload });
    });
    const options = ["-d", "udp.port==5000,rtp", "-d", "rtp.pt==96,amr", "-o", "amr.mode:Wideband AMR"];
    expect(
      dissectUdp(context, packets, [...options, "-o", `amr.encoding.version:${version}`], ["amr.wb.toc.ft"]),
    ).toEqual(lists.map((list) => [list.join(), ""]));
  });
});

describe(".awb files", () => {
  test("RFC 4867 5: any frames are read back", () => {
    fc.assert(
      fc.property(fc.array(anyFrame), (frames) => void expect(readAwb(writeAwb(frames))).toEqual(frames)),
      seeded,
    );
  });

  test("a wrong file is refused with the cause", () => {
    expect(() => readAwb(Buffer.from("#!AMR\n"))).toThrow(/Not a single-channel AMR-WB file/);
    expect(() => readAwb(writeAwb([frame(2)]).subarray(0, -1))).toThrow(/byte 9 is cut short/);
    expect(() => readAwb(Buffer.concat([writeAwb([]), hex("54")]))).toThrow(/reserved type 10/);
  });

  test("ffmpeg decodes 20 ms from each speech frame that we write", (context) => {
    const input = writeAwb(types.slice(0, 9).map((type) => frame(type, hex("5a"))));
    const pcm = execFileSync(needTool(context, "ffmpeg"), "-v error -f amr -i - -f s16le -".split(" "), { input });
    expect(pcm.length).toBe(9 * 320 * 2);
  });

  test("what ffmpeg encodes passes through a bandwidth-efficient payload unchanged", (context) => {
    const ffmpeg = (line: string) => execFileSync(needTool(context, "ffmpeg"), `-v error ${line}`.split(" "));
    context.skip(!ffmpeg("-encoders").includes("libvo_amrwbenc"), "ffmpeg has no AMR-WB encoder");
    const file = ffmpeg("-f lavfi -i sine=d=0.4:r=16000 -c:a libvo_amrwbenc -b:a 12650 -f amr -");
    const payload = writeAmrPayload({ frames: readAwb(file) }, "bandwidth-efficient");
    const { frames } = readAmrPayload(payload, "bandwidth-efficient") ?? expect.unreachable();
    expect(frames.length).toBeGreaterThanOrEqual(20);
    expect(writeAwb(frames)).toEqual(file);
  });
});
