import { appPackets, type Field, fieldsOf, subtypeOf, writeAppPacket } from "./app-packet.ts";
import { ACK_BIT, FIELDS, type FieldName, type FloorFields } from "./fields.ts";
import { FLOOR_MESSAGES, type FloorMessage, type FloorMessageType } from "./messages.ts";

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
  return appPackets(datagram, "MCPT").flatMap((packet) => readPacket(packet) ?? []);
}

function readPacket(packet: Buffer): FloorMessage | undefined {
  const subtype = subtypeOf(packet);
  const type = typeOfSubtype.get(subtype);
  if (!type) return undefined;

  const message: Record<string, unknown> = { type, ssrc: packet.readUInt32BE(4) };
  if (subtype & ACK_BIT) message.ackRequired = true;
  const known: readonly FieldName[] = FLOOR_MESSAGES[type].fields;
  for (const [id, bytes] of fieldsOf(packet)) {
    const name = nameOfId.get(id);
    if (name && known.includes(name)) {
      const value = FIELDS[name].coding.read(bytes);
      if (value !== undefined) message[name] ??= value;
    }
  }
  return message as FloorMessage;
}

/** One RTCP APP packet. Throws a RangeError for a value that its field cannot hold. */
export function writeFloorMessage(message: FloorMessage): Buffer {
  const { subtype, mayAskForAck, fields } = FLOOR_MESSAGES[message.type];
  if (message.ackRequired && !mayAskForAck) throw new RangeError(`A floor ${message.type} cannot ask for a Floor Ack`);

  const values: Field[] = [];
  for (const name of fields) {
    const value = (message as Partial<FloorFields>)[name];
    if (value === undefined) continue;
    const bytes = writeValue(name, value);
    values.push([FIELDS[name].id, bytes]);
  }
  return writeAppPacket("MCPT", subtype | (message.ackRequired ? ACK_BIT : 0), message.ssrc, values);
}

function writeValue<Name extends FieldName>(name: Name, value: FloorFields[Name]): Buffer {
  const bytes = FIELDS[name].coding.write(value);
  if (bytes.length > MAX_FLOOR_FIELD_BYTES) {
    throw new RangeError(`The floor field ${name} takes ${bytes.length} bytes; the limit is ${MAX_FLOOR_FIELD_BYTES}`);
  }
  return bytes;
}
