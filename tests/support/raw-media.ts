import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { vi } from "vitest";

/** TS 24.380 8.2.2. */
export const FLOOR = { request: 0, granted: 1, taken: 2, deny: 3, release: 4, idle: 5, revoke: 6, ack: 10 };

export const hex = (text: string) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** A floor message, read without our own codec. `fields` keeps their order. */
export function readFloor(bytes: Buffer) {
  const fields = new Map<number, Buffer>();
  for (let at = 12; at < bytes.length; at += Math.ceil((2 + bytes[at + 1]) / 4) * 4) {
    fields.set(bytes[at], bytes.subarray(at + 2, at + 2 + bytes[at + 1]));
  }
  return { subtype: bytes[0] & 0x0f, fields };
}

async function rawPort(host: string) {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4").bind(0, host);
  const received: Buffer[] = [];
  await once(
    socket.on("message", (data) => received.push(data)),
    "listening",
  );
  return { socket, received, port: socket.address().port };
}

/** A radio's two media sockets on loopback, which send the bytes that they are given. */
export async function rawMedia(host = "127.0.0.1") {
  const [audio, floor] = [await rawPort(host), await rawPort(host)];
  let server = { host, audio: 0, floor: 0 };
  let read = 0;
  return {
    host,
    audioPort: audio.port,
    floorPort: floor.port,
    /** Every RTP packet that has come. */
    speech: audio.received,
    /** Every floor message that has come. */
    floorMessages: () => floor.received.map(readFloor),

    /** Takes the server's addresses from its SDP. */
    connect(sdp: string) {
      const port = (media: string) => Number(new RegExp(`m=${media} ([1-9]\\d*)`).exec(sdp)[1]);
      server = { host: /c=IN IP[46] (\S+)/.exec(sdp)[1], audio: port("audio"), floor: port("application") };
    },
    sendSpeech: (bytes: Buffer) => audio.socket.send(bytes, server.audio, server.host),
    sendFloor: (bytes: Buffer) => floor.socket.send(bytes, server.floor, server.host),

    /** Waits for a floor message of this type, later than the last one that was waited for. */
    async next(type: keyof typeof FLOOR) {
      const find = () => floor.received.findIndex((bytes, at) => at >= read && (bytes[0] & 0x0f) === FLOOR[type]) + 1;
      read = await vi.waitUntil(find, { interval: 5, timeout: 20_000 });
      return readFloor(floor.received[read - 1]);
    },

    close() {
      audio.socket.close();
      floor.socket.close();
    },
  };
}
export type RawMedia = Awaited<ReturnType<typeof rawMedia>>;

/** RFC 3550 5.1 and RFC 4867 4.4: one octet-aligned frame of 23.85 kbit/s, filled with its sequence number. */
export function speechPacket(payloadType: number, sequence: number, ssrc = 0x11223344) {
  const packet = Buffer.concat([hex("80 00 0000 00000000 00000000 f0 44"), Buffer.alloc(59, sequence), hex("00")]);
  packet.writeUInt8(payloadType, 1);
  packet.writeUInt16BE(sequence, 2);
  packet.writeUInt32BE(sequence * 320, 4);
  packet.writeUInt32BE(ssrc, 8);
  return packet;
}
