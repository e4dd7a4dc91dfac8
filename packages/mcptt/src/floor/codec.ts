import { ACK_BIT, FIELDS, type FieldName, type FloorFields, wordAligned } from "./fields.ts";
import { FLOOR_MESSAGES, type FloorMessage, type FloorMessageType } from "./messages.ts";
import { rtcpLength } from "./rtcp.ts";

const APP = 204;
const NAME = Buffer.from("MCPT").readUInt32BE();
const HEADER_LENGTH = 12;
const PADDING_BIT = 0x20;
/** 8.1.3: from this id on, a field's length takes two bytes. */
const FIRST_LONG_FIELD = 192;
export const MAX_FLOOR_FIELD_BYTES = 255;

const typeOfSubtype = new Map<number, FloorMessageType>();
for (const type of Object.keys(FLOOR_MESSAGES) as FloorMessageType[]) {
  const { subtype, mayAskForAck } = FLOOR_MESSAGES[type];
  typeOfSubtype.set(subtype, type);
  if (mayAskForAck) typeOfSubtype.set(subtype | ACK_BIT, type);
}

const nameOfId = new Map<number, FieldName>();
for (const name of Object.keys(FIELDS) as FieldName[]) {
  const { id, earlyId = id } = FIELDS[name];
  nameOfId.set(id, name).set(earlyId, name);
}

/**
 * The floor control messages in a datagram (TS 24.380 8.1). It never throws: other RTCP, unknown subtypes, unknown or
 * malformed fields and whatever follows the last whole packet are ignored (8.1.4).
 */
export function readFloorMessages(datagram: Buffer): FloorMessage[] {
  const messages: FloorMessage[] = [];
  let offset = 0;
  for (let length = rtcpLength(datagram, 0); length > 0; length = rtcpLength(datagram, offset)) {
    const message = readPacket(datagram.subarray(offset, offset + length));
    if (message) messages.push(message);
    offset += length;
  }
  return messages;
}

function readPacket(packet: Buffer): FloorMessage | undefined {
  if (packet.length < HEADER_LENGTH || packet[1] !== APP || packet.readUInt32BE(8) !== NAME) return undefined;
  const first = packet.readUInt8(0);
  const type = typeOfSubtype.get(first & 0x1f);
  if (!type) return undefined;

  const message: Record<string, unknown> = { type, ssrc: packet.readUInt32BE(4) };
  if (first & ACK_BIT) message.ackRequired = true;
  const known: readonly FieldName[] = FLOOR_MESSAGES[type].fields;
  const end = packet.length - (first & PADDING_BIT ? packet.readUInt8(packet.length - 1) : 0);
  for (let at = HEADER_LENGTH; at < end; ) {
    const id = packet.readUInt8(at);
    const lengthSize = id < FIRST_LONG_FIELD ? 1 : 2;
    const start = at + 1 + lengthSize;
    const stop = start + packet.readUIntBE(at + 1, lengthSize);
    if (stop > end) break;
    const name = nameOfId.get(id);
    if (name && known.includes(name)) {
      const value = FIELDS[name].coding.read(packet.subarray(start, stop));
      if (value !== undefined) message[name] ??= value;
    }
    at = wordAligned(stop);
  }
  return message as FloorMessage;
}

/** One RTCP APP packet. Throws a RangeError for a value that its field cannot hold. */
export function writeFloorMessage(message: FloorMessage): Buffer {
  const { subtype, mayAskForAck, fields } = FLOOR_MESSAGES[message.type];
  if (message.ackRequired && !mayAskForAck) throw new RangeError(`A floor ${message.type} cannot ask for a Floor Ack`);

  const values: [id: number, bytes: Buffer][] = [];
  let length = HEADER_LENGTH;
  for (const name of fields) {
    const value = (message as Partial<FloorFields>)[name];
    if (value === undefined) continue;
    const bytes = writeValue(name, value);
    values.push([FIELDS[name].id, bytes]);
    length += wordAligned(2 + bytes.length);
  }

  const packet = Buffer.allocUnsafe(length).fill(0);
  packet[0] = 0x80 | subtype | (message.ackRequired ? ACK_BIT : 0);
  packet[1] = APP;
  packet.writeUInt16BE(length / 4 - 1, 2);
  packet.writeUInt32BE(message.ssrc, 4);
  packet.writeUInt32BE(NAME, 8);
  let at = HEADER_LENGTH;
  for (const [id, bytes] of values) {
    packet[at] = id;
    packet[at + 1] = bytes.length;
    packet.set(bytes, at + 2);
    at += wordAligned(2 + bytes.length);
  }
  return packet;
}

function writeValue<Name extends FieldName>(name: Name, value: FloorFields[Name]): Buffer {
  const bytes = FIELDS[name].coding.write(value);
  if (bytes.length > MAX_FLOOR_FIELD_BYTES) {
    throw new RangeError(`The floor field ${name} takes ${bytes.length} bytes; the limit is ${MAX_FLOOR_FIELD_BYTES}`);
  }
  return bytes;
}
