/** The length of the RTCP packet at `offset` (RFC 3550 6.1), or 0 if no whole one is there. */
export function rtcpLength(datagram: Buffer, offset: number): number {
  if (offset + 4 > datagram.length || datagram.readUInt8(offset) >> 6 !== 2) return 0;
  const packetType = datagram.readUInt8(offset + 1);
  // RFC 5761 4: the range that sets RTCP apart from RTP.
  if (packetType < 192 || packetType > 223) return 0;
  const length = 4 * (datagram.readUInt16BE(offset + 2) + 1);
  return offset + length <= datagram.length ? length : 0;
}

/** Whether a datagram is one or more whole RTCP packets, of any type, and nothing else. */
export function isRtcp(datagram: Buffer): boolean {
  let offset = 0;
  for (let length = rtcpLength(datagram, 0); length > 0; length = rtcpLength(datagram, offset)) offset += length;
  return offset > 0 && offset === datagram.length;
}
