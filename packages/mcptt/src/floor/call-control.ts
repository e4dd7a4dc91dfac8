import { isUtf8 } from "node:buffer";
import { appPackets, type Field, fieldsOf, fitsField, subtypeOf, writeAppPacket } from "./app-packet.ts";
import { ACK_BIT } from "./fields.ts";

/** The Reason Code of an Acknowledgement. */
export const AckReason = { accepted: 0, busy: 1, notAccepted: 2, mikeyFailed: 3 } as const;
/** The Reason Cause of a Disconnect. */
export const DisconnectCause = { busy: 0, mikeyFailed: 1 } as const;

/** TS 24.380 8.3.3. */
interface Fields {
  /** The numbers of the m-lines in use, from 1. `floor` is 0 in a call without floor control. */
  streams: { audio: number; floor: number };
  /** `type` is a <session-type>, or empty for none. */
  session: { type: string; identity: string };
  warning: string;
  group: string;
  confirmed: boolean;
  inviter: string;
  /** Who answered a first-to-answer call. */
  invited: string;
  /** The PCK I_MESSAGE, in base64 as in SDP. */
  keyMessage: string;
  reason: number;
  cause: number;
}

/** The first field of each is mandatory. The standard has no Warning Text in Disconnect; a client may ignore it. */
const MESSAGES = {
  connect: {
    subtype: 0,
    fields: ["session", "group", "streams", "warning", "confirmed", "inviter", "invited", "keyMessage"],
  },
  disconnect: { subtype: 1, fields: ["session", "cause", "warning"] },
  acknowledgement: { subtype: 2, fields: ["reason"] },
} as const;

type Type = keyof typeof MESSAGES;
type Names<T extends Type> = (typeof MESSAGES)[T]["fields"];

/** A pre-established session call control message (8.3). */
export type CallControlMessage<T extends Type = Type> = {
  [One in T]: { type: One; ssrc: number; ackRequired?: boolean } & Pick<Fields, Names<One>[0]> &
    Partial<Pick<Fields, Names<One>[number]>>;
}[T];

interface Coding<Value> {
  id: number;
  read(value: Buffer): Value | undefined;
  write(value: Value): Buffer;
}

const SESSION_TYPES = ["", "private", "", "prearranged", "chat"];
const readText = (value: Buffer): string | undefined => (isUtf8(value) ? value.toString() : undefined);
const readShort = (value: Buffer): number | undefined => (value.length === 2 ? value.readUInt16BE() : undefined);
const writeShort = (value: number): Buffer => Buffer.of(value >> 8, value);
const text = (id: number): Coding<string> => ({ id, read: readText, write: (value) => Buffer.from(value) });

const FIELDS: { [Name in keyof Fields]: Coding<Fields[Name]> } = {
  streams: {
    id: 0,
    read: (value) => (value.length === 2 ? { audio: value.readUInt8(0), floor: value.readUInt8(1) } : undefined),
    write: ({ audio, floor }) => Buffer.of(audio, floor),
  },
  session: {
    id: 1,
    read(value) {
      const identity = readText(value.subarray(1));
      return identity ? { type: SESSION_TYPES[value.readUInt8()] ?? "", identity } : undefined;
    },
    write: ({ type, identity }) =>
      Buffer.concat([Buffer.of(Math.max(SESSION_TYPES.indexOf(type), 0)), Buffer.from(identity)]),
  },
  warning: text(2),
  group: text(3),
  confirmed: {
    id: 4,
    read: (value) => (value.length === 2 ? readShort(value) !== 0 : undefined),
    write: (value) => writeShort(Number(value)),
  },
  inviter: text(5),
  invited: text(8),
  keyMessage: { id: 192, read: (value) => value.toString("base64"), write: (value) => Buffer.from(value, "base64") },
  reason: { id: 6, read: readShort, write: writeShort },
  cause: { id: 7, read: readShort, write: writeShort },
};

/** It never throws: what is unknown or malformed is ignored, and so is a message without its mandatory field. */
export function readCallControl(datagram: Buffer): CallControlMessage[] {
  return appPackets(datagram, "MCPC").flatMap((packet) => {
    const subtype = subtypeOf(packet);
    const type = (Object.keys(MESSAGES) as Type[]).find((one) => MESSAGES[one].subtype === (subtype & ~ACK_BIT));
    if (!type) return [];
    const message: Record<string, unknown> = { type, ssrc: packet.readUInt32BE(4) };
    if (subtype & ACK_BIT) message.ackRequired = true;
    const names: readonly (keyof Fields)[] = MESSAGES[type].fields;
    for (const [id, bytes] of fieldsOf(packet)) {
      const name = names.find((one) => FIELDS[one].id === id);
      const value = name && FIELDS[name].read(bytes);
      if (name && value !== undefined) message[name] ??= value;
    }
    return MESSAGES[type].fields[0] in message ? [message as CallControlMessage] : [];
  });
}

const writeValue = <Name extends keyof Fields>(name: Name, value: Fields[Name]): Buffer => FIELDS[name].write(value);

/** A field that is too long for its length is left out. */
export function writeCallControl(message: CallControlMessage): Buffer {
  const { subtype, fields } = MESSAGES[message.type];
  const values = fields.flatMap((name): Field[] => {
    const value = (message as Partial<Fields>)[name];
    return value === undefined ? [] : [[FIELDS[name].id, writeValue(name, value)]];
  });
  return writeAppPacket("MCPC", subtype | (message.ackRequired ? ACK_BIT : 0), message.ssrc, values.filter(fitsField));
}
