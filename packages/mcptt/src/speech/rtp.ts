/** RFC 3550 5.1. */
export interface RtpPacket {
  marker: boolean;
  payloadType: number;
  sequence: number;
  timestamp: number;
  ssrc: number;
  csrcs?: number[];
  /** RFC 3550 5.3.1; `data` is a whole number of 32-bit words. */
  extension?: { profile: number; data: Buffer };
  /** The number of padding bytes after the payload. */
  padding?: number;
  payload: Buffer;
}

const HEADER_LENGTH = 12;
const PADDING_BIT = 0x20;
const EXTENSION_BIT = 0x10;
const MAX_CSRCS = 15;

/**
 * Undefined unless the datagram is well-formed RTP; RTCP is not. The result shares the datagram's memory. Of SRTP only
 * the header can be read, and `payload` is all the rest.
 */
export function readRtp(datagram: Buffer, srtp = false): RtpPacket | undefined {
  if (datagram.length < HEADER_LENGTH) return undefined;
  const first = datagram.readUInt8(0);
  const second = datagram.readUInt8(1);
  // RFC 5761 4: 192 to 223 are RTCP packet types.
  if (first >> 6 !== 2 || (second >= 192 && second <= 223)) return undefined;

  const afterCsrcs = HEADER_LENGTH + 4 * (first & MAX_CSRCS);
  let start = afterCsrcs;
  if (first & EXTENSION_BIT) {
    if (start + 4 > datagram.length) return undefined;
    start += 4 + 4 * datagram.readUInt16BE(start + 2);
  }
  const padded = !srtp && first & PADDING_BIT;
  const padding = padded ? datagram.readUInt8(datagram.length - 1) : 0;
  if ((padded && padding === 0) || start + padding > datagram.length) return undefined;

  const packet: RtpPacket = {
    marker: second >= 0x80,
    payloadType: second & 0x7f,
    sequence: datagram.readUInt16BE(2),
    timestamp: datagram.readUInt32BE(4),
    ssrc: datagram.readUInt32BE(8),
    payload: datagram.subarray(start, datagram.length - padding),
  };
  if (afterCsrcs > HEADER_LENGTH) {
    packet.csrcs = [];
    for (let at = HEADER_LENGTH; at < afterCsrcs; at += 4) packet.csrcs.push(datagram.readUInt32BE(at));
  }
  if (first & EXTENSION_BIT) {
    packet.extension = { profile: datagram.readUInt16BE(afterCsrcs), data: datagram.subarray(afterCsrcs + 4, start) };
  }
  if (padding > 0) packet.padding = padding;
  return packet;
}

/** The sequence number and timestamp wrap around; any other value that does not fit throws a RangeError. */
export function writeRtp(packet: RtpPacket): Buffer {
  const { csrcs, extension, padding = 0, payload, payloadType } = packet;
  const csrcCount = csrcs?.length ?? 0;
  if (payloadType < 0 || payloadType > 127) throw new RangeError(`RTP payload type ${payloadType} is not 0 to 127`);
  if (csrcCount > MAX_CSRCS) throw new RangeError(`RTP takes at most ${MAX_CSRCS} CSRCs`);
  if (extension && extension.data.length % 4 !== 0) throw new RangeError("An RTP extension must be whole words");

  const afterCsrcs = HEADER_LENGTH + 4 * csrcCount;
  const start = afterCsrcs + (extension ? 4 + extension.data.length : 0);
  const datagram = Buffer.allocUnsafe(start + payload.length + padding);
  datagram[0] = 0x80 | (padding > 0 ? PADDING_BIT : 0) | (extension ? EXTENSION_BIT : 0) | csrcCount;
  datagram[1] = (packet.marker ? 0x80 : 0) | payloadType;
  datagram.writeUInt16BE(packet.sequence & 0xffff, 2);
  datagram.writeUInt32BE(packet.timestamp >>> 0, 4);
  datagram.writeUInt32BE(packet.ssrc, 8);
  if (csrcs) for (const [index, csrc] of csrcs.entries()) datagram.writeUInt32BE(csrc, HEADER_LENGTH + 4 * index);
  if (extension) {
    datagram.writeUInt16BE(extension.profile, afterCsrcs);
    datagram.writeUInt16BE(extension.data.length / 4, afterCsrcs + 2);
    datagram.set(extension.data, afterCsrcs + 4);
  }
  datagram.set(payload, start);
  if (padding > 0) datagram.fill(0, start + payload.length).writeUInt8(padding, datagram.length - 1);
  return datagram;
}
