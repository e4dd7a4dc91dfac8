import fc from "fast-check";
import { expect, test } from "vitest";
import { dissectUdp } from "../../mcptt/test/dissect-udp.ts";
import { ECCSI_ORDER, sign } from "../src/eccsi.ts";
import { CallKeyReceiver, KeyError, KeyIssuer, periodAt, readKeyMaterial, sendCallKey } from "../src/index.ts";
import { type IMessage, Role, readIMessage, writeIMessage } from "../src/mikey/message.ts";
import { toInteger, toOctets } from "../src/octets.ts";
import { startOf } from "../src/uid.ts";
import { streamwide } from "./vectors.ts";

const [ANN, BOB, EVE] = ["ann", "bob", "eve"].map((name) => `sip:${name}@mcptt.test`);
const NOW = Date.UTC(2030, 0, 1, 12, 0, 0, 250);
const domain = { kmsUri: "kms.mcptt.test", periodSeconds: 86_400, offsetSeconds: 0 };
const period = periodAt(domain, NOW);
const issuer = new KeyIssuer("a secret", domain);
const [ann, bob] = [ANN, BOB].map((user) => readKeyMaterial(issuer.issue(user, period), user));
const { key, message } = sendCallKey(ann, BOB, NOW);
const seeded = { seed: 10, numRuns: 200 };

const receive = (octets: Buffer, { from = ANN, now = NOW } = {}) =>
  new CallKeyReceiver().receive(octets, from, [bob], now);
/** Ann's message with changes, which she has signed. */
const signedWith = (changes: Partial<IMessage>) =>
  writeIMessage({ ...readIMessage(message), ...changes }, (signed) =>
    sign(signed, ann.uid, ann.authenticationKey, ann.signing),
  );
const naming = (role: number, id: string) =>
  signedWith({ identities: new Map(readIMessage(message).identities).set(role, Buffer.from(id)) });

test("11.1.1.2.1.1 10: the callee gets the PCK, which is fresh and has a PCK-ID that begins 0001", () => {
  expect(receive(message)).toEqual(key);
  const next = sendCallKey(ann, BOB, NOW).key;
  expect([key.id >>> 28, next.id >>> 28]).toEqual([1, 1]);
  expect(next.pck).not.toEqual(key.pck);
  expect(next.rand).not.toEqual(key.rand);
  expect(message.includes(key.pck)).toBe(false);
});

test("another implementation's key material and I_MESSAGE, with hidden identities, a policy and an extension", () => {
  const keys = readKeyMaterial(streamwide.keys, streamwide.to);
  const { time } = readIMessage(streamwide.message);
  const open = (from: string) => new CallKeyReceiver().receive(streamwide.message, from, [keys], time);
  expect(open(streamwide.from)).toEqual(streamwide.key);
  expect(() => open(EVE)).toThrow(`not from ${EVE}`);
});

test("tshark reads the I_MESSAGE", (context) => {
  const fields = "type prf_func csb_id id.role id.data sakke.params sakke.idscheme sakke.len sign.type sign.len t.ntp";
  const named = fields.split(" ").map((field) => `mikey.${field}`);
  expect(dissectUdp(context, [message], ["-d", "udp.port==5000,mikey"], named)).toEqual([
    [
      ...["26", "1", `0x${key.id.toString(16)}`, "1,2,6,7", `${ANN},${BOB},kms.mcptt.test,kms.mcptt.test`],
      ...["1", "2", "273", "2", "129", expect.stringMatching(/Jan +1, 2030 12:00:00\.25|2030-01-01T12:00:00\.25/), ""],
    ],
  ]);
});

test.each([
  ["from another than the caller", () => receive(message, { from: EVE }), `not from ${EVE}`],
  ["signed by another than it names", () => receive(naming(Role.initiator, EVE), { from: EVE }), "signature is wrong"],
  ["that names no initiator", () => receive(signedWith({ identities: new Map() })), `not from ${ANN}`],
  ["for another user", () => receive(naming(Role.responder, EVE)), "for another user"],
  ["of another key server", () => receive(naming(Role.initiatorKms, "kms.other.test")), "another key server"],
  ["with a group's key", () => receive(signedWith({ keyId: 7 })), "not for a private call"],
  ["that is too old", () => receive(message, { now: NOW + 300_001 }), "more than 300 s"],
  ["from the future", () => receive(message, { now: NOW - 300_001 }), "more than 300 s"],
  ["with too little randomness", () => receive(signedWith({ rand: Buffer.alloc(15) })), "16 random octets"],
  ["with an octet after its signature", () => receive(Buffer.concat([message, Buffer.of(0)])), "does not end in"],
  [
    "of a period that the user has no keys for",
    () => receive(signedWith({ time: NOW + 86_400_000 }), { now: NOW + 86_400_000 }),
    "has no keys for",
  ],
  [
    "that names the user, with a key that was encapsulated for another",
    () => receive(signedWith({ encapsulated: readIMessage(sendCallKey(ann, EVE, NOW).message).encapsulated })),
    "not encapsulated for this user",
  ],
])("a message %s is refused", (_, attempt, cause) => {
  expect(attempt).toThrow(cause);
});

test("RFC 3830 5.4: a message is taken once for as long as it is fresh, even with the other form of its signature", () => {
  const receiver = new CallKeyReceiver();
  receiver.receive(message, ANN, [bob], NOW - 300_000);
  const mirrored = Buffer.from(message);
  const s = mirrored.subarray(-97, -65);
  s.set(toOctets(ECCSI_ORDER - toInteger(s), 32));
  for (const again of [message, mirrored])
    expect(() => receiver.receive(again, ANN, [bob], NOW + 300_000)).toThrow("used before");
});

test("a clock that has passed the end of the keys' period does not make the message unreadable", () => {
  const now = startOf(domain, period + 1) + 5000;
  const sent = sendCallKey(ann, BOB, now);
  expect(receive(sent.message, { now })).toEqual(sent.key);
});

test("a message with any bit changed, or cut anywhere, is refused", () => {
  const place = fc.nat(message.length - 1);
  fc.assert(
    fc.property(place, fc.nat(7), (at, bit) => {
      expect(() => receive(Buffer.from(message).fill(message[at] ^ (1 << bit), at, at + 1))).toThrow(KeyError);
      expect(() => receive(message.subarray(0, at))).toThrow(KeyError);
    }),
    { ...seeded, numRuns: 60 },
  );
});

test("the reader returns what was written, at any time until 2104, and throws only KeyErrors", () => {
  const octets = (minLength: number) => fc.uint8Array({ minLength, maxLength: 40 }).map((one) => Buffer.from(one));
  const messages = fc.record({
    keyId: fc.nat(2 ** 32 - 1),
    time: fc.integer({ min: 0, max: Date.UTC(2104, 0) }),
    rand: octets(16),
    identities: fc.array(fc.tuple(fc.nat(255), octets(0))).map((entries) => new Map(entries)),
    encapsulated: octets(0),
  });
  fc.assert(
    fc.property(messages, (one) => {
      expect(readIMessage(writeIMessage(one, () => Buffer.alloc(129)))).toMatchObject({ ...one });
    }),
    seeded,
  );
  fc.assert(
    fc.property(fc.nat(220), octets(1), (at, noise) => {
      const damaged = Buffer.concat([streamwide.message.subarray(0, at), noise]);
      expect(() => readIMessage(damaged)).toThrow(KeyError);
    }),
    seeded,
  );
});

test("a policy with another cipher is refused", () => {
  const at = streamwide.message.indexOf(Buffer.of(0, 1, 6, 1, 1, 16)) + 2;
  expect(() => readIMessage(Buffer.from(streamwide.message).fill(1, at, at + 1))).toThrow("other than AES-128-GCM");
});

test("key material is refused unless it is whole, and that user's", () => {
  const own = issuer.issue(ANN, period);
  const { decryptionKey } = issuer.issue(ANN, period + 1);
  expect(() => readKeyMaterial(own, BOB)).toThrow(`the signing key is not that of ${BOB}`);
  expect(() => readKeyMaterial({ ...own, decryptionKey }, ANN)).toThrow(`the decryption key is not that of ${ANN}`);
  expect(() => readKeyMaterial({ ...own, periodSeconds: 0 }, ANN)).toThrow("no valid periodSeconds");
  expect(() => readKeyMaterial(null, ANN)).toThrow("no valid kmsUri");
});
