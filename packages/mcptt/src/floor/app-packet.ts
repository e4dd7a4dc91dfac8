import { wordAligned } from "./fields.ts";
import { rtcpLength } from "./rtcp.ts";

const APP = 204;
const HEADER_LENGTH = 12;
const PADDING_BIT = 0x20;
/** TS 24.380 8.1.3: from this id on, a field's length takes two bytes. */
const FIRST_LONG_FIELD = 192;

const lengthSizeOf = (id: number): number => (id < FIRST_LONG_FIELD ? 1 : 2);
const sizeOf = ([id, value]: Field): number => wordAligned(1 + lengthSizeOf(id) + value.length);
export const fitsField = ([id, value]: Field): boolean => value.length < 256 ** lengthSizeOf(id);

/** Floor control, and pre-established session call control. */
const NAMES = { MCPT: Buffer.from("MCPT").readUInt32BE(), MCPC: Buffer.from("MCPC").readUInt32BE() };
export type AppName = keyof typeof NAMES;
export type Field = [id: number, value: Buffer];

/** The RTCP APP packets of that name in a datagram. Whatever follows the last whole packet is ignored (8.1.4). */
export function appPackets(datagram: Buffer, name: AppName): Buffer[] {
  const packets: Buffer[] = [];
  let offset = 0;
  for (let length = rtcpLength(datagram, 0); length > 0; length = rtcpLength(datagram, offset)) {
    const named = length >= HEADER_LENGTH && datagram.readUInt32BE(offset + 8) === NAMES[name];
    if (named && datagram[offset + 1] === APP) packets.push(datagram.subarray(offset, offset + length));
    offset += length;
  }
  return packets;
}

/** With the acknowledgement bit. */
export const subtypeOf = (packet: Buffer): number => packet.readUInt8(0) & 0x1f;

/** As far as they are whole. */
export function fieldsOf(packet: Buffer): Field[] {
  const fields: Field[] = [];
  const end = packet.length - (packet.readUInt8(0) & PADDING_BIT ? packet.readUInt8(packet.length - 1) : 0);
  for (let at = HEADER_LENGTH; at < end; ) {
    const id = packet.readUInt8(at);
    const lengthSize = lengthSizeOf(id);
    const start = at + 1 + lengthSize;
    const stop = start + packet.readUIntBE(at + 1, lengthSize);
    if (stop > end) break;
    fields.push([id, packet.subarray(start, stop)]);
    at = wordAligned(stop);
  }
  return fields;
}

export function writeAppPacket(name: AppName, subtype: number, ssrc: number, fields: Field[]): Buffer {
  const length = fields.reduce((sum, field) => sum + sizeOf(field), HEADER_LENGTH);
  const packet = Buffer.allocUnsafe(length).fill(0);
  packet[0] = 0x80 | subtype;
  packet[1] = APP;
  packet.writeUInt16BE(length / 4 - 1, 2);
  packet.writeUInt32BE(ssrc, 4);
  packet.writeUInt32BE(NAMES[name], 8);
  let at = HEADER_LENGTH;
  for (const field of fields) {
    const [id, value] = field;
    packet[at] = id;
    packet.set(value, packet.writeUIntBE(value.length, at + 1, lengthSizeOf(id)));
    at += sizeOf(field);
  }
  return packet;
}
