import { SIGNATURE_BYTES } from "../eccsi.ts";
import { KeyError, toOctets } from "../octets.ts";
import { NTP_EPOCH_SECONDS } from "../uid.ts";

// The I_MESSAGE of MIKEY-SAKKE: RFC 3830 6, RFC 6043 6 and RFC 6509 4.

const VERSION = 1;
const SAKKE_MESSAGE = 26;
const PRF_HMAC_SHA_256 = 1;
const SessionMap = { srtp: 0, empty: 1, generic: 2 } as const;
const Payload = { sign: 4, time: 5, policy: 10, rand: 11, identity: 14, extension: 21, sakke: 26 } as const;
const NTP_UTC = 0;
const NTP = 1;
const URI = 1;
const PARAMETER_SET = 1;
/** The identifier is the UID of TS 33.180 F.2.1. */
const UID_SCHEME = 2;
const ECCSI = 2;
const MIN_RAND_BYTES = 16;
/** The SRTP policy parameters that name the cipher and its key length, with the values of AES-128-GCM. */
const CIPHER = new Map([
  [0, 6],
  [1, 16],
]);
/** RFC 4330 3: NTP's seconds begin again in 2036, and a value with its top bit clear is after that. */
const ERA_SECONDS = 2 ** 32;

/** The last two hide an identity behind its UID (TS 33.180 E.7). */
export const Role = {
  initiator: 1,
  responder: 2,
  initiatorKms: 6,
  responderKms: 7,
  initiatorUid: 8,
  responderUid: 9,
} as const;

export interface IMessage {
  /** The CSB ID. */
  keyId: number;
  /** Milliseconds since 1970. */
  time: number;
  rand: Buffer;
  /** By role. */
  identities: ReadonlyMap<number, Buffer>;
  encapsulated: Buffer;
}

export interface SignedMessage extends IMessage {
  /** All that comes before the signature. */
  signed: Buffer;
  signature: Buffer;
}

const counted = (data: Buffer, lengthBytes: number): Buffer =>
  Buffer.concat([toOctets(data.length, lengthBytes), data]);

function writeTime(time: number): Buffer {
  const seconds = (Math.floor(time / 1000) + NTP_EPOCH_SECONDS) % ERA_SECONDS;
  return Buffer.concat([toOctets(seconds, 4), toOctets(Math.ceil(((time % 1000) / 1000) * 2 ** 32), 4)]);
}

/** With no crypto session map and no policy, so the default profile applies (TS 33.180 E.3.2). */
export function writeIMessage(message: IMessage, sign: (signed: Buffer) => Buffer): Buffer {
  const payloads: [type: number, ...content: Buffer[]][] = [
    [Payload.time, Buffer.of(NTP_UTC), writeTime(message.time)],
    [Payload.rand, counted(message.rand, 1)],
    ...Array.from(message.identities, ([role, id]): [number, Buffer, Buffer] => [
      Payload.identity,
      Buffer.of(role, URI),
      counted(id, 2),
    ]),
    [Payload.sakke, Buffer.of(PARAMETER_SET, UID_SCHEME), counted(message.encapsulated, 2)],
  ];
  const signed = Buffer.concat([
    Buffer.of(VERSION, SAKKE_MESSAGE, Payload.time, PRF_HMAC_SHA_256),
    toOctets(message.keyId, 4),
    Buffer.of(0, SessionMap.empty),
    ...payloads.flatMap(([, ...content], index) => [Buffer.of(payloads[index + 1]?.[0] ?? Payload.sign), ...content]),
    toOctets((ECCSI << 12) | SIGNATURE_BYTES, 2),
  ]);
  return Buffer.concat([signed, sign(signed)]);
}

class Reader {
  at = 0;

  constructor(private readonly octets: Buffer) {}

  get done(): boolean {
    return this.at === this.octets.length;
  }

  take(length: number): Buffer {
    if (this.at + length > this.octets.length) throw new KeyError("the I_MESSAGE is cut short");
    this.at += length;
    return this.octets.subarray(this.at - length, this.at);
  }

  number(length = 1): number {
    return this.take(length).readUIntBE(0, length);
  }

  counted(lengthBytes: number): Buffer {
    return this.take(this.number(lengthBytes));
  }

  expect(what: string, ...values: number[]): void {
    const value = this.number();
    if (!values.includes(value)) throw new KeyError(`the I_MESSAGE has the unsupported ${what} ${value}`);
  }
}

/** A call's two crypto sessions have fixed numbers, and SSRCs are learnt from the packets. */
function skipSessionMap(reader: Reader): void {
  const [count, type] = [reader.number(), reader.number()];
  if (type === SessionMap.srtp) reader.take(9 * count);
  else if (type === SessionMap.generic) {
    for (let session = 0; session < count; session++) {
      reader.take(2);
      reader.take(reader.number() & 0x7f);
      reader.counted(2);
      reader.counted(1);
    }
  } else if (type !== SessionMap.empty) throw new KeyError(`the I_MESSAGE has the unsupported map type ${type}`);
}

function readTime(reader: Reader): number {
  reader.expect("timestamp type", NTP_UTC, NTP);
  const [seconds, fraction] = [reader.number(4), reader.number(4)];
  const since1900 = seconds < ERA_SECONDS / 2 ? seconds + ERA_SECONDS : seconds;
  return (since1900 - NTP_EPOCH_SECONDS) * 1000 + Math.floor((fraction / 2 ** 32) * 1000);
}

function checkPolicy(reader: Reader): void {
  reader.take(2);
  for (const parameters = new Reader(reader.counted(2)); !parameters.done; ) {
    const [wanted, value] = [CIPHER.get(parameters.number()), parameters.counted(1)];
    if (wanted !== undefined && !value.equals(Buffer.of(wanted)))
      throw new KeyError("the I_MESSAGE asks for a cipher other than AES-128-GCM");
  }
}

function once<Value>(earlier: Value | undefined, value: Value): Value {
  if (earlier !== undefined) throw new KeyError("the I_MESSAGE repeats a payload");
  return value;
}

/** Checks the form only. */
export function readIMessage(octets: Buffer): SignedMessage {
  const reader = new Reader(octets);
  reader.expect("version", VERSION);
  reader.expect("data type", SAKKE_MESSAGE);
  let next = reader.number();
  // The top bit would ask for a response, which MIKEY-SAKKE does not have.
  reader.expect("PRF", PRF_HMAC_SHA_256);
  const keyId = reader.number(4);
  skipSessionMap(reader);

  let [time, rand, encapsulated]: [number?, Buffer?, Buffer?] = [];
  const identities = new Map<number, Buffer>();
  while (next !== Payload.sign) {
    const type = next;
    next = reader.number();
    if (type === Payload.time) time = once(time, readTime(reader));
    else if (type === Payload.rand) rand = once(rand, reader.counted(1));
    else if (type === Payload.policy) checkPolicy(reader);
    else if (type === Payload.identity) {
      const role = reader.take(2).readUInt8();
      identities.set(role, once(identities.get(role), reader.counted(2)));
    } else if (type === Payload.sakke) {
      reader.expect("SAKKE parameter set", PARAMETER_SET);
      reader.expect("identifier scheme", UID_SCHEME);
      encapsulated = once(encapsulated, reader.counted(2));
    } else if (type === Payload.extension) {
      reader.take(1);
      reader.counted(2);
    } else throw new KeyError(`the I_MESSAGE has the unsupported payload ${type}`);
  }

  const typeAndLength = reader.number(2);
  const signed = octets.subarray(0, reader.at);
  const signature = reader.take(typeAndLength & 0xfff);
  if (typeAndLength >> 12 !== ECCSI || !reader.done)
    throw new KeyError("the I_MESSAGE does not end in an ECCSI signature");
  if (time === undefined || !rand || rand.length < MIN_RAND_BYTES || !encapsulated)
    throw new KeyError("the I_MESSAGE lacks its timestamp, 16 random octets or its SAKKE payload");
  return { keyId, time, rand, identities, encapsulated, signed, signature };
}
