import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import {
  type AmrFrame,
  type FloorMessage,
  readAmrPayload,
  readFloorMessages,
  readRtp,
  writeAmrPayload,
  writeFloorMessage,
  writeRtp,
} from "@mcptt/mcptt";
import { Leg, type Ports, Remote } from "@mcptt/proto/media";
import { expect, onTestFinished } from "vitest";

export const KEEP_ALIVE = Buffer.from("806000010000000200000003", "hex");
export const RECEIVER_REPORT = Buffer.from("80c9000100000009", "hex");

/** A frame that can be told from the others by `n`. */
export const frame = (n: number): AmrFrame => ({ type: 2, good: true, data: Buffer.alloc(32, n).fill(0xa8, 31) });
export const frames = (count: number, first = 0) => Array.from({ length: count }, (_, index) => frame(first + index));

async function open(host: string) {
  const socket = createSocket({
    type: isIPv6(host) ? "udp6" : "udp4",
    lookup: (name, _, done) => done(null, name, isIPv6(name) ? 6 : 4),
  });
  const received: Buffer[] = [];
  const listening = once(socket, "listening");
  socket.on("message", (datagram) => received.push(datagram)).bind(0, host);
  await listening;
  const close = () => socket[Symbol.asyncDispose]();
  onTestFinished(close);
  return { socket, received, close, port: socket.address().port };
}

/** The media side of a radio: two sockets on loopback. */
export async function radio(id: string, { host = "127.0.0.1", payloadType = 96, octetAligned = true } = {}) {
  const [audio, floor] = [await open(host), await open(host)];
  const packing = octetAligned ? "octet-aligned" : "bandwidth-efficient";
  let sequence = 0;
  let seen = 0;
  const self = {
    id,
    audio,
    floor,
    ports: { host: "", audio: 0, floor: 0 } as Ports,
    remote: Remote.create({
      audioHost: host,
      audioPort: audio.port,
      floorHost: host,
      floorPort: floor.port,
      payloadType,
      sendPayloadType: payloadType,
      octetAligned,
    }),
    leg: (changes: Partial<Leg> = {}) =>
      Leg.create({ id, user: `sip:${id}@mcptt.test`, ports: self.ports, remote: self.remote, ...changes }),
    sendAudio: (datagram: Buffer) => audio.socket.send(datagram, self.ports.audio, self.serverHost()),
    sendFloor: (datagram: Buffer) => floor.socket.send(datagram, self.ports.floor, self.serverHost()),
    serverHost: () => (isIPv6(host) ? "::1" : "127.0.0.1"),
    send: (type: "request" | "release") => self.sendFloor(writeFloorMessage({ type, ssrc: 1 })),
    packet(list: AmrFrame[], header = {}) {
      const payload = writeAmrPayload({ frames: list }, packing);
      return writeRtp({
        marker: false,
        payloadType,
        sequence: ++sequence,
        timestamp: 320 * sequence,
        ssrc: 1,
        payload,
        ...header,
      });
    },
    speak(list: AmrFrame[]) {
      for (const one of list) self.sendAudio(self.packet([one]));
    },
    packets: () => audio.received.map((datagram) => readRtp(datagram) ?? expect.unreachable()),
    heard: () => self.packets().flatMap(({ payload }) => readAmrPayload(payload, packing)?.frames),
    hears: (list: AmrFrame[]) => expect.poll(self.heard).toEqual(list),
    messages: () => floor.received.flatMap(readFloorMessages),
    /** The next message of that type, passing over others. With `talker`, over repeats that name another too. */
    async next(type: FloorMessage["type"], talker?: string) {
      const isWanted = (message) =>
        message.type === type && (!talker || message.grantedParty === `sip:${talker}@mcptt.test`);
      const find = () => self.messages().findIndex((message, index) => index >= seen && isWanted(message));
      await expect.poll(find, { interval: 2, message: `${id} gets Floor ${type}` }).not.toBe(-1);
      seen = find() + 1;
      return self.messages()[seen - 1];
    },
    async takeFloor() {
      self.send("request");
      return self.next("granted");
    },
  };
  return self;
}

export type Radio = Awaited<ReturnType<typeof radio>>;
