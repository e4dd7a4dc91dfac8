import { expect, test } from "vitest";
import {
  answerPart,
  type MediaChoice,
  mediaTypes,
  offerPart,
  readCallControl,
  readMedia,
  readRtp,
  writeCallControl,
} from "../src/index.ts";
import { refusal, textOf, withBody, withParts } from "./messages.ts";

const HEAD = ["v=0", "o=- 1 1 IN IP4 127.0.0.1", "s=-", "c=IN IP4 127.0.0.1", "t=0 0"];
const speech = (profile = "RTP/SAVP", type = 99) => [
  `m=audio 4000 ${profile} ${type}`,
  `a=rtpmap:${type} AMR-WB/16000`,
];
const [KEY, OTHER_KEY] = ["a=key-mgmt:mikey ARoF+/==", "a=key-mgmt:mikey AAAA"];
const read = (lines: string[], choice: MediaChoice = { mayBeSecure: true }) =>
  readMedia(withBody(mediaTypes.sdp, [...HEAD, ...lines].join("\r\n")), choice).audio;
const local = { host: "127.0.0.2", audioPort: 5000, floorPort: 5002, sessionId: 7, version: 2, floor: {} };
const after = read([...speech(), KEY]);

test.each([
  ["on the stream", [...speech(), KEY]],
  ["on the session", [KEY, ...speech()]],
  ["on both", [OTHER_KEY, ...speech(), KEY]],
  ["with a space, among other protocols", [...speech(), "a=key-mgmt:other AAAA", "a=key-mgmt: mikey  ARoF+/=="]],
  ["beside a clear stream", [...speech("RTP/AVP", 98), ...speech(), KEY]],
  ["beside another stream's", ["m=video 0 RTP/SAVP 31", OTHER_KEY, ...speech(), KEY]],
])("RFC 4567 3.1: the key is read %s", (_, lines) => {
  expect(read(lines)).toMatchObject({ payloadType: 99, secure: true, keyMessage: "ARoF+/==" });
});

test("an offer of SRTP with some other keying, beside a clear stream, is taken as the clear one", () => {
  expect(read([...speech(), ...speech("RTP/AVP", 98)])).toEqual(read(speech("RTP/AVP", 98)));
});

test.each<[string[], MediaChoice, string]>([
  [[...speech("RTP/AVP"), KEY], { mayBeSecure: true }, "a=key-mgmt on a stream that is not RTP/SAVP"],
  [[...speech(), "a=key-mgmt:mikey not base64"], { mayBeSecure: true }, "not base64"],
  [[...speech(), "a=key-mgmt:mikey"], { mayBeSecure: true }, "not base64"],
  [[...speech(), KEY], {}, "only a private call"],
  [speech("RTP/AVP"), { after }, "The call is protected"],
  [speech("RTP/SAVP", 98), { after }, "changes the payload type or packing"],
  [[...speech(), "a=fmtp:99 octet-align=1"], { after }, "changes the payload type or packing"],
  [[...speech(), OTHER_KEY], { after }, "changes the key"],
])("SDP that would lose or change the protection gets 488 (%#)", (lines, choice, cause) => {
  expect(refusal(() => read(lines, choice))).toMatch(new RegExp(`^488 .*${cause}`));
});

test("later SDP may repeat the key or leave it out", () => {
  expect([read([...speech(), KEY], { after }), read(speech(), { after })]).toEqual([after, after]);
});

test("an offer has the key and only the codec named, and its answer has the profile and not the key", () => {
  const offer = offerPart({ ...local, keyMessage: "ARoF+/==" }, after);
  expect(textOf(offer).split("\r\n")).toEqual(
    expect.arrayContaining(["m=audio 5000 RTP/SAVP 99", "a=fmtp:99 octet-align=0", KEY]),
  );
  const answer = textOf(answerPart(readMedia(withParts(offer), { mayBeSecure: true }), local));
  expect(answer).toContain("m=audio 5000 RTP/SAVP 99\r\n");
  expect(answer).not.toContain("key-mgmt");
});

test("TS 24.380 8.3.3: Connect has the PCK I_MESSAGE in field 192, with a length of two octets", () => {
  const key = Buffer.alloc(470, 7);
  const session = { type: "private", identity: "s" };
  const connect = { type: "connect", ssrc: 1, session, keyMessage: key.toString("base64") } as const;
  const written = writeCallControl(connect);
  expect(written.toString("hex")).toBe(`80cc007a000000014d43504301020173c001d6${key.toString("hex")}000000`);
  expect(readCallControl(written)).toEqual([connect]);
});

test("the last octet of SRTP is not a count of padding", () => {
  const packet = Buffer.from("a0600001000000020000000301020304ff", "hex");
  expect([readRtp(packet), readRtp(packet, true)?.payload.length]).toEqual([undefined, 5]);
});
