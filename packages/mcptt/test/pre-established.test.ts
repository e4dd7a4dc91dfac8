import { createRequest, SipError, toHeaders } from "@mcptt/sip";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  appPackets,
  infoPart,
  mediaTypes,
  readCallControl,
  readFloorMessages,
  readInfo,
  readReferral,
  referralContent,
  writeCallControl,
  writeFloorMessage,
} from "../src/index.ts";

const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");
const seeded = { seed: 24380, numRuns: 200 };
const text = fc.string({ unit: "binary", minLength: 1, maxLength: 40 });
const [u8, u16, ssrc] = [fc.nat(0xff), fc.nat(0xffff), fc.integer({ min: 0, max: 0xffffffff })];
const session = fc.record({ type: fc.constantFrom("", "private", "prearranged", "chat"), identity: text });
const messageOf = (type: string, fields: object) =>
  fc.record(
    { type: fc.constant(type), ssrc, ackRequired: fc.constant(true), ...fields },
    { requiredKeys: ["type", "ssrc", Object.keys(fields)[0]] },
  );
const streams = fc.record({ audio: u8, floor: u8 });
const anyMessage = fc.oneof(
  messageOf("connect", {
    session,
    streams,
    group: text,
    warning: text,
    confirmed: fc.boolean(),
    inviter: text,
    invited: text,
  }),
  messageOf("disconnect", { session, cause: u16, warning: text }),
  messageOf("acknowledgement", { reason: u16 }),
);

test("24.380 8.3: Connect and Acknowledgement, byte for byte", () => {
  const connect = {
    type: "connect",
    ssrc: 7,
    ackRequired: true,
    session: { type: "chat", identity: "sip:a" },
    streams: { audio: 1, floor: 2 },
    confirmed: true,
  };
  expect(writeCallControl(connect)).toEqual(hex("90cc0006 00000007 4d435043 0106 04 7369703a61 0002 0102 0402 0001"));
  expect(readCallControl(hex("82cc0003 00000009 4d435043 0602 0001"))).toEqual([
    { type: "acknowledgement", ssrc: 9, reason: 1 },
  ]);
});

test("any messages in one datagram, among floor messages, are read back, and neither kind passes for the other", () => {
  const floor = writeFloorMessage({ type: "request", ssrc: 1 });
  const check = (messages) => {
    const datagram = Buffer.concat([floor, ...messages.map(writeCallControl)]);
    expect(readCallControl(datagram)).toEqual(messages);
    expect(readFloorMessages(datagram)).toEqual([{ type: "request", ssrc: 1 }]);
    expect(appPackets(datagram, "MCPT")).toEqual([floor]);
  };
  fc.assert(fc.property(fc.array(anyMessage, { maxLength: 4 }), check), seeded);
});

test("a damaged packet never throws, and what is read from it can be written again", () => {
  const check = (message, damage, length) => {
    const packet = writeCallControl(message);
    for (const [at, byte] of damage) packet[at % packet.length] = byte;
    for (const read of readCallControl(packet.subarray(0, length)))
      expect(readCallControl(writeCallControl(read))).toEqual([read]);
  };
  fc.assert(
    fc.property(
      anyMessage,
      fc.array(fc.tuple(u8, u8), { maxLength: 4 }),
      fc.option(u8, { nil: undefined, freq: 2 }),
      check,
    ),
    seeded,
  );
});

test("a field that is too long is left out, and a message without its mandatory field is ignored", () => {
  const connect = { type: "connect", ssrc: 1, session: { type: "", identity: "sip:a" } };
  expect(readCallControl(writeCallControl({ ...connect, group: "g".repeat(256) }))).toEqual([connect]);
  expect(readCallControl(hex("90cc0003 00000007 4d435043 0002 0102"))).toEqual([]);
});

const refer = (content) =>
  createRequest({ method: "REFER", uri: "sip:s@x", callId: "c", fromUri: "sip:a@x", fromTag: "t" }, content);
const referTo = (value: string) => readReferral(refer({ headers: { "refer-to": value } }));

test("RFC 5368: any headers and bytes that a listed URI embeds are read back", () => {
  const check = (value, bytes) => {
    const headers = { "answer-mode": `x${value}x` };
    const parts = [
      infoPart({ sessionType: "private" }),
      { type: "application/octet-stream", headers: [], content: Buffer.from([1, ...bytes, 1]) },
    ];
    expect(readReferral(refer(referralContent(["sip:a?b@x", "sip:c@x"], { headers, parts }, "id@x"))).referees).toEqual(
      [
        { uri: "sip:a?b@x", headers: toHeaders(headers), parts },
        { uri: "sip:c@x", headers: [], parts: [] },
      ],
    );
  };
  fc.assert(fc.property(fc.string(), fc.uint8Array(), check), seeded);
});

test("any Refer-To is read, or refused with a SipError", () => {
  const piece = fc.oneof(
    text,
    fc.constantFrom(
      "<",
      ">",
      "sip:a@x",
      "cid:",
      "?",
      "&",
      "=",
      "body",
      "%",
      "%0D%0A",
      "--a%0A",
      ";method=",
      "Content-Type",
    ),
  );
  const check = (pieces) => {
    try {
      expect(referTo(`<sip:a@x${pieces.join("")}>`).referees.length).toBeLessThan(2);
    } catch (error) {
      expect(error).toBeInstanceOf(SipError);
    }
  };
  fc.assert(fc.property(fc.array(piece), check), seeded);
});

test.each(["", "Content-Type=application/g.3gpp.mcptt-info%2Bxml&", "c=application%2Fvnd.3gpp.mcptt-info&"])(
  "the older form with the type '%s' has an mcptt-info body",
  (type) => {
    const body = encodeURIComponent(Buffer.from(infoPart({ sessionType: "chat" }).content).toString());
    const [{ uri, parts }] = referTo(`"Fire" <sip:fire@x?${type}BODY=${body}>`).referees;
    expect([uri, parts[0].type, readInfo(refer({ parts }))]).toEqual([
      "sip:fire@x",
      mediaTypes.info,
      { sessionType: "chat" },
    ]);
  },
);

test("an embedded line break starts no header, a method is read in any case, and a cid names one body only", () => {
  expect(referTo("<sip:a@x?Privacy=id%0D%0ARoute:%20x>").referees[0].headers).toEqual([
    { name: "privacy", value: "id Route: x" },
  ]);
  expect(referTo("<sip:a@x;gr=1;METHOD=bye>")).toMatchObject({ method: "BYE", referees: [{ uri: "sip:a@x;gr=1" }] });
  const { parts } = referralContent(["sip:a@x"], {}, "one@x");
  const named = (cid: string) => readReferral(refer({ headers: { "refer-to": cid }, parts })).referees.length;
  expect([named("<cid:one%40x>"), named("<cid:other@x>")]).toEqual([1, 0]);
});
