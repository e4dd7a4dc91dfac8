import { isUtf8 } from "node:buffer";

/** TS 24.380 8.2.3.13. */
export interface TrackInfo {
  queueing: boolean;
  participantType: string;
  references: number[];
}

/** TS 24.380 8.2.3: the fields of Release 13, and the multi-talker lists. */
export interface FloorFields {
  priority: number;
  /** Seconds. */
  duration: number;
  reject: { cause: number; phrase?: string };
  queueInfo: { position: number; priority: number };
  grantedParty: string;
  permissionToRequest: boolean;
  userId: string;
  queueSize: number;
  sequence: number;
  queuedUserId: string;
  source: number;
  trackInfo: TrackInfo;
  /** The subtype that a Floor Ack answers. */
  messageType: number;
  indicator: number;
  audioSsrc: number;
  grantedUsers: string[];
  /** In the order of `grantedUsers`. */
  audioSsrcs: number[];
}

export type FieldName = keyof FloorFields;

interface Coding<Value> {
  /** Undefined when the value is malformed. */
  read(value: Buffer): Value | undefined;
  write(value: Value): Buffer;
}

export const ACK_BIT = 0x10;
export const wordAligned = (length: number): number => (length + 3) & ~3;

function bigEndian(value: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

const withSpareBytes = (size: number, length: number): Coding<number> => ({
  read: (value) => (value.length === length ? value.readUIntBE(0, size) : undefined),
  write(value) {
    const bytes = Buffer.allocUnsafe(length).fill(0);
    bytes.writeUIntBE(value, 0, size);
    return bytes;
  },
});

const octet = withSpareBytes(1, 2);
const short = withSpareBytes(2, 2);
const text: Coding<string> = {
  read: (value) => (isUtf8(value) ? value.toString() : undefined),
  write: (value) => Buffer.from(value),
};

const flag: Coding<boolean> = {
  read: (value) => (value.length === 2 ? value.readUInt16BE() !== 0 : undefined),
  write: (value) => short.write(Number(value)),
};

const reject: Coding<FloorFields["reject"]> = {
  read(value) {
    if (value.length < 2) return undefined;
    const cause = value.readUInt16BE();
    const phrase = text.read(value.subarray(2));
    return phrase ? { cause, phrase } : { cause };
  },
  write: ({ cause, phrase = "" }) => Buffer.concat([short.write(cause), Buffer.from(phrase)]),
};

const queueInfo: Coding<FloorFields["queueInfo"]> = {
  read: (value) => (value.length === 2 ? { position: value.readUInt8(0), priority: value.readUInt8(1) } : undefined),
  write: ({ position, priority }) => Buffer.concat([bigEndian(position, 1), bigEndian(priority, 1)]),
};

const trackInfo: Coding<TrackInfo> = {
  read(value) {
    if (value.length < 2) return undefined;
    const typeLength = value.readUInt8(1);
    const start = 2 + wordAligned(typeLength);
    if (start > value.length || (value.length - start) % 4 !== 0) return undefined;
    const participantType = text.read(value.subarray(2, 2 + typeLength));
    if (participantType === undefined) return undefined;
    const references: number[] = [];
    for (let at = start; at < value.length; at += 4) references.push(value.readUInt32BE(at));
    return { queueing: value[0] !== 0, participantType, references };
  },
  write({ queueing, participantType, references }) {
    const type = Buffer.from(participantType);
    return Buffer.concat([
      Buffer.of(Number(queueing), type.length),
      Buffer.concat([type], wordAligned(type.length)),
      ...references.map((reference) => bigEndian(reference, 4)),
    ]);
  },
};

const users: Coding<string[]> = {
  read(value) {
    const list: string[] = [];
    for (let at = 1; list.length !== value[0]; ) {
      const end = at + 1 + (value[at] ?? 0);
      const user = end > value.length ? undefined : text.read(value.subarray(at + 1, end));
      if (user === undefined) return undefined;
      list.push(user);
      at = end;
    }
    return list;
  },
  write: (list) =>
    Buffer.concat([
      bigEndian(list.length, 1),
      ...list.map(text.write).flatMap((user) => [bigEndian(user.length, 1), user]),
    ]),
};

/** Senders differ on how many spare bytes follow the count, so the SSRCs are found from the end. */
const ssrcs: Coding<number[]> = {
  read(value) {
    const count = value[0] ?? 0;
    const start = value.length - 4 * count;
    if (start < 1 || start > 4) return undefined;
    return Array.from({ length: count }, (_, index) => value.readUInt32BE(start + 4 * index));
  },
  write: (list) => Buffer.concat([octet.write(list.length), ...list.map((ssrc) => bigEndian(ssrc, 4))]),
};

/** Some clients leave the acknowledgement bit in the subtype that they answer. */
const messageType: Coding<number> = {
  read: (value) => (value.length === 2 ? value.readUInt8() & ~ACK_BIT : undefined),
  write: octet.write,
};

/** `earlyId` is the id in the first versions of Release 13, which is read and never written. */
export const FIELDS: { [Name in FieldName]: { id: number; earlyId?: number; coding: Coding<FloorFields[Name]> } } = {
  priority: { id: 0, earlyId: 102, coding: octet },
  duration: { id: 1, earlyId: 103, coding: short },
  reject: { id: 2, earlyId: 104, coding: reject },
  queueInfo: { id: 3, earlyId: 105, coding: queueInfo },
  grantedParty: { id: 4, earlyId: 106, coding: text },
  permissionToRequest: { id: 5, earlyId: 108, coding: flag },
  userId: { id: 6, earlyId: 109, coding: text },
  queueSize: { id: 7, earlyId: 110, coding: short },
  sequence: { id: 8, earlyId: 111, coding: short },
  queuedUserId: { id: 9, earlyId: 112, coding: text },
  source: { id: 10, earlyId: 113, coding: short },
  trackInfo: { id: 11, earlyId: 114, coding: trackInfo },
  messageType: { id: 12, earlyId: 115, coding: messageType },
  indicator: { id: 13, earlyId: 116, coding: short },
  audioSsrc: { id: 14, coding: withSpareBytes(4, 6) },
  grantedUsers: { id: 15, coding: users },
  audioSsrcs: { id: 16, coding: ssrcs },
};
