import fc from "fast-check";
import { expect, test } from "vitest";
import { answerPart, mediaTypes, offerPart, readMedia } from "../src/index.ts";
import { refusal, textOf, withBody, withParts } from "./messages.ts";

const HEAD = ["v=0", "o=- 1 1 IN IP4 127.0.0.1", "s=-", "c=IN IP4 127.0.0.1", "t=0 0"];
const SPEECH = ["m=audio 4000 RTP/AVP 99", "a=rtpmap:99 AMR-WB/16000"];
const read = (...lines: string[]) => readMedia(withBody(mediaTypes.sdp, [...HEAD, ...lines].join("\r\n")));
const floor = { priority: 5, queueing: true, granted: true, implicitRequest: true };
const local = { host: "127.0.0.2", audioPort: 5000, floorPort: 5002, sessionId: 7, version: 2, floor };

test("6.2.1: an offer has speech in both packings, and floor control", () => {
  expect(textOf(offerPart(local)).split("\r\n")).toEqual([
    "v=0",
    "o=- 7 2 IN IP4 127.0.0.2",
    "s=-",
    "c=IN IP4 127.0.0.2",
    "t=0 0",
    "m=audio 5000 RTP/AVP 96 97",
    "i=speech",
    "a=ptime:20",
    "a=sendrecv",
    "a=rtpmap:96 AMR-WB/16000/1",
    "a=fmtp:96 octet-align=1",
    "a=rtpmap:97 AMR-WB/16000/1",
    "a=fmtp:97 octet-align=0",
    "m=application 5002 udp MCPTT",
    "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_granted;mc_implicit_request",
    "",
  ]);
});

test("either side can choose the packing", () => {
  const efficient = { payloadType: 97, octetAligned: false };
  expect(readMedia(withParts(offerPart(local)), { octetAligned: false }).audio).toMatchObject(efficient);
  expect(readMedia(withParts(offerPart(local, { octetAligned: false }))).audio).toMatchObject(efficient);
});

test("an offered priority has one digit", () => {
  expect(readMedia(withParts(offerPart({ ...local, floor: { priority: 200 } }))).floor?.priority).toBe(9);
});

test("RFC 3264 6: an answer keeps the order, payload type and mode set, and rejects the other streams", () => {
  const offer = read(
    "m=application 4002 UDP mcptt",
    "m=video 4004 RTP/AVP 31 32",
    ...SPEECH,
    "a=fmtp:99 mode-set=0, 1,2; OCTET-ALIGN=1",
    "a=sendonly",
  );
  const answer = textOf(answerPart(JSON.parse(JSON.stringify(offer)), local));
  expect(answer.match(/^(m=|a=fmtp|a=recv).*/gm)).toEqual([
    "m=application 5002 udp MCPTT",
    "m=video 0 RTP/AVP 31",
    "m=audio 5000 RTP/AVP 99",
    "a=recvonly",
    "a=fmtp:99 octet-align=1;mode-set=0,1,2",
  ]);
});

test("24.380 14.3: an answer adds no floor parameter and raises no priority", () => {
  const offer = read(...SPEECH, "m=application 4002 udp MCPTT", "a=fmtp:MCPTT mc_priority=3:mc_implicit_request");
  expect(textOf(answerPart(offer, local))).toContain("a=fmtp:MCPTT mc_priority=3;mc_implicit_request\r\n");
});

test.each(["crc=1", "robust-sorting=1", "interleaving=4", "mode-set=9"])("a type with %s is passed over", (option) => {
  const types = [98, 99, 100].map((type) => `a=rtpmap:${type} amr-wb/16000/${type === 99 ? 2 : 1}`);
  expect(read("m=audio 4000 RTP/AVP 0 98 99 100", ...types, `a=fmtp:98 ${option}`).audio.payloadType).toBe(100);
});

test.each([
  ["IP6 2001:DB8:0:0::20", "2001:db8::20"],
  ["IP6 [::1]", "::1"],
  ["IP6 ::ffff:192.0.2.2", "192.0.2.2"],
])("RFC 5118: a stream's own address %s is %s", (written, host) => {
  expect(read(...SPEECH, `c=IN ${written}`).audio.host).toBe(host);
});

test("a rejected floor stream means no floor control", () => {
  expect(read(...SPEECH, "m=application 0 udp MCPTT").floor).toBeUndefined();
});

test.each([
  ...["0.0.0.0", "224.2.1.1/127", "239.0.0.1", "255.255.255.255", "::", "ff02::1", "fe80::1%lo", "radio.example"].map(
    (address): [string[], string] => [[...SPEECH, `c=IN IP4 ${address}`], "no literal unicast address"],
  ),
  [["m=audio 4000 RTP/AVP 0"], "no usable AMR-WB"],
  [["m=audio 4000 RTP/SAVP 99", "a=rtpmap:99 AMR-WB/16000"], "only a private call"],
  [["m=audio 70000 RTP/AVP 0"], "line 6 is a malformed m-line"],
  [[...SPEECH, "c=nowhere"], "line 8 is a malformed c-line"],
  [["hello"], "line 6 is not of the form"],
  [Array(17).fill("m=audio 1 RTP/AVP 0"), "more than 16 m-lines"],
  [[`m=audio 1 RTP/AVP${" 0".repeat(65)}`], "more than 64 formats"],
  [[`a=${"x".repeat(2048)}`], "longer than 2048"],
  [Array(4000).fill("a=x"), "larger than 16384"],
] as [string[], string][])("SDP that cannot be used gets 488 and the cause (%#)", (lines, cause) => {
  expect(refusal(() => read(...lines))).toMatch(new RegExp(`^488 .*${cause}`));
});

test("a message without SDP gets 488", () => {
  expect(refusal(() => readMedia(withParts()))).toBe("488 The message has no SDP");
});

test("damaged SDP gets 488, or an answer that can be read", () => {
  const sdp = textOf(offerPart(local));
  const junk = fc.string({ unit: fc.constantFrom(..."\r\n =:/;.0129amcé"), maxLength: 6 });
  const property = fc.property(fc.nat(sdp.length), fc.nat(8), junk, (at, cut, text) => {
    const message = withBody(mediaTypes.sdp, sdp.slice(0, at) + text + sdp.slice(at + cut));
    const outcome = refusal(() => readMedia(message));
    if (outcome !== "accepted") return outcome.startsWith("488 ");
    const offer = readMedia(message);
    return readMedia(withParts(answerPart(offer, local))).layout.length === offer.layout.length;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
