import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { needShared } from "../../../tests/support/needs.ts";
import { FLOOR_MESSAGES, type FloorMessage, isRtcp, readFloorMessages, writeFloorMessage } from "../src/floor/index.ts";
import { dissectUdp } from "./dissect-udp.ts";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const seeded = { seed: 24380, numRuns: 500 };
const [u8, u16, u32] = [fc.nat(0xff), fc.nat(0xffff), fc.integer({ min: 0, max: 0xffffffff })];
const text = fc.string({ unit: "binary", minLength: 1, maxLength: 40 });
const values = {
  priority: u8,
  duration: u16,
  reject: fc.record({ cause: u16, phrase: text }, { requiredKeys: ["cause"] }),
  queueInfo: fc.record({ position: u8, priority: u8 }),
  grantedParty: text,
  permissionToRequest: fc.boolean(),
  userId: text,
  queueSize: u16,
  sequence: u16,
  queuedUserId: text,
  source: u16,
  trackInfo: fc.record({ queueing: fc.boolean(), participantType: text, references: fc.array(u32) }),
  messageType: fc.nat(15),
  indicator: u16,
  audioSsrc: u32,
  grantedUsers: fc.array(fc.string({ unit: "binary", maxLength: 7 }), { maxLength: 8 }),
  audioSsrcs: fc.array(u32, { maxLength: 8 }),
};
const anyMessage = fc.oneof(
  ...Object.entries(FLOOR_MESSAGES).map(([type, { mayAskForAck, fields }]) =>
    fc.record(
      {
        type: fc.constant(type),
        ssrc: u32,
        ...(mayAskForAck && { ackRequired: fc.constant(true) }),
        ...Object.fromEntries(fields.map((name) => [name, values[name]])),
      },
      { requiredKeys: ["type", "ssrc"] },
    ),
  ),
) as fc.Arbitrary<FloorMessage>;

test("8.2.5: Floor Granted has the bytes of the standard", () => {
  expect(writeFloorMessage({ type: "granted", ssrc: 1, duration: 30, audioSsrc: 2, priority: 5 })).toEqual(
    hex("81cc0006 00000001 4d435054 0102001e 0e060000 00020000 00020500"),
  );
});

test("8.1: any messages in one datagram, among other RTCP, are read back", () => {
  const others = hex("80c90001 00000009 80cc0002 00000009 4d435043");
  fc.assert(
    fc.property(fc.array(anyMessage, { maxLength: 4 }), (messages) => {
      const datagram = Buffer.concat([others, ...messages.map(writeFloorMessage), others]);
      expect(readFloorMessages(datagram)).toEqual(messages);
      expect(isRtcp(datagram)).toBe(true);
    }),
    seeded,
  );
});

test.for([
  ["an unknown field", "80cc0005 00000001 4d435054 11036162 63000000 00020500", { priority: 5 }],
  ["an unknown field with a long length", "80cc0005 00000001 4d435054 c0000200 02000000 00020500", { priority: 5 }],
  ["a field of the wrong length", "80cc0004 00000001 4d435054 00010500 0d028000", { indicator: 0x8000 }],
  ["a field that overruns the packet", "80cc0004 00000001 4d435054 00020500 06106162", { priority: 5 }],
  ["a field of another message", "80cc0003 00000001 4d435054 0102001e", {}],
  ["text that is not UTF-8", "80cc0005 00000001 4d435054 0b060101 ff000000 0602fffe", {}],
  ["RTCP padding", "a0cc0004 00000001 4d435054 00020500 06010004", { priority: 5 }],
  ["an unknown subtype", "8dcc0002 00000001 4d435054 80cc0002 00000001 4d435054", {}],
  ["a packet that is cut short", "80cc0002 00000001 4d435054 84cc0003 00000001 4d435054", {}],
] as const)("8.1.4: %s is ignored", ([, bytes, fields]) => {
  expect(readFloorMessages(hex(bytes))).toEqual([{ type: "request", ssrc: 1, ...fields }]);
});

test("the early Release 13 ids are read", () => {
  expect(readFloorMessages(hex("92cc0006 00000001 4d435054 6a026162 6c020001 6f020007 74028000"))).toEqual([
    {
      type: "taken",
      ssrc: 1,
      ackRequired: true,
      grantedParty: "ab",
      permissionToRequest: true,
      sequence: 7,
      indicator: 0x8000,
    },
  ]);
});

test("what does not fit is refused when written", () => {
  expect(() => writeFloorMessage({ type: "taken", ssrc: 1, grantedParty: "é".repeat(128) })).toThrow(/256 bytes/);
  expect(() => writeFloorMessage({ type: "request", ssrc: 1, priority: 256 })).toThrow(RangeError);
  expect(() => writeFloorMessage({ type: "revoke", ssrc: 1, ackRequired: true })).toThrow(/cannot ask/);
});

test.for(["", "80c9", "80c90002 00000001", "80c90001 00000001 00", "80600002 00000001 00000001"])(
  "'%s' is not RTCP",
  (bytes) => expect(isRtcp(hex(bytes))).toBe(false),
);

test("a damaged packet never throws, and what is read from it can be written again", () => {
  fc.assert(
    fc.property(anyMessage, fc.array(fc.tuple(fc.nat(), u8), { minLength: 1 }), (message, damage) => {
      const bytes = writeFloorMessage(message);
      for (const [at, value] of damage) bytes[at % bytes.length] = value;
      const read = readFloorMessages(bytes);
      expect(read.map(writeFloorMessage).flatMap(readFloorMessages)).toEqual(read);
    }),
    { ...seeded, numRuns: 3000 },
  );
});

test("the MCOP client's packets are read", (context) => {
  const folder = needShared(context, "reference/mcop");
  const bytes = (name: string) => readFileSync(`${folder}/${name}.bin`);
  const ssrc = 0xb156ffeb;
  expect(readFloorMessages(bytes("floor/08-floor-request"))).toEqual([{ type: "request", ssrc, priority: 5 }]);
  expect(readFloorMessages(bytes("floor/06-floor-release"))).toEqual([{ type: "release", ssrc }]);
  expect(readFloorMessages(bytes("floor/07-floor-ack"))).toEqual([{ type: "ack", ssrc, source: 0, messageType: 2 }]);
  expect(readFloorMessages(bytes("chat/05-floor-other"))).toEqual([]);
  expect(isRtcp(bytes("chat/05-floor-other"))).toBe(true);
});

test("tshark reads our packets as we meant them", (context) => {
  const ssrc = 7;
  const trackInfo = { queueing: true, participantType: "chief", references: [9] };
  const cases: [FloorMessage, Record<string, string>][] = [
    [
      { type: "request", ssrc, priority: 5, userId: "sip:a@b", indicator: 0x8000 },
      { priority: "5", user_id: "sip:a@b", floor_ind: "32768" },
    ],
    [
      { type: "granted", ssrc, duration: 30, audioSsrc: 8, priority: 2, queueSize: 3 },
      { duration: "30", rtcp: "8", priority: "2", queue_size: "3" },
    ],
    [
      { type: "taken", ssrc, grantedParty: "sip:a@b", permissionToRequest: true, sequence: 4, audioSsrc: 8 },
      { perm_to_req_floor: "1", msg_seq_num: "4", rtcp: "8" },
    ],
    [{ type: "deny", ssrc, reject: { cause: 5, phrase: "no" } }, { "rej_cause.floor_deny": "5" }],
    [{ type: "revoke", ssrc, reject: { cause: 2 } }, { "rej_cause.floor_revoke": "2" }],
    [
      { type: "idle", ssrc, sequence: 5, trackInfo },
      { msg_seq_num: "5", queueing_cap: "1", floor_participant_ref: "9" },
    ],
    [
      { type: "queuePositionInfo", ssrc, queueInfo: { position: 2, priority: 3 } },
      { queue_pos_inf: "2", queue_pri_lev: "3" },
    ],
    [
      { type: "ack", ssrc, source: 2, messageType: 4 },
      { source: "2", msg_type: "4" },
    ],
  ];
  const names = [...new Set(cases.flatMap(([, fields]) => Object.keys(fields)))];
  const packets = cases.map(([message]) => writeFloorMessage(message));
  const columns = names.map((name) => `rtcp.app_data.mcptt.${name}`);
  expect(dissectUdp(context, packets, ["-d", "udp.port==5000,rtcp"], columns)).toEqual(
    cases.map(([, fields]) => [...names.map((name) => fields[name] ?? ""), ""]),
  );
});
