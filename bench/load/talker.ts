import type { Socket } from "node:dgram";
import { type FloorMessageType, readFloorMessages, writeAmrPayload, writeFloorMessage, writeRtp } from "@mcptt/mcptt";
import type { Run } from "../measure.ts";
import type { MediaPorts } from "./calls.ts";
import { signal, within } from "./pace.ts";
import { LOOPBACK, openUdp, portOf } from "./udp.ts";

const SSRC = 1;
const payload = writeAmrPayload({ frames: [{ type: 8, good: true, data: Buffer.alloc(60) }] }, "octet-aligned");

export const FLOOR_REQUEST = writeFloorMessage({ type: "request", ssrc: SSRC });
const FLOOR_RELEASE = writeFloorMessage({ type: "release", ssrc: SSRC });

/** 20 ms of AMR-WB at 23.85 kbit/s. */
export const speechPacket = (index: number): Buffer =>
  writeRtp({ marker: false, payloadType: 96, sequence: index & 0xffff, timestamp: index * 320, ssrc: SSRC, payload });

/** The media sockets of the one radio that speaks. */
export class Talker {
  readonly ports: MediaPorts;
  private server: MediaPorts = { audioPort: 0, floorPort: 0 };
  private spoken = 0;

  private constructor(
    private readonly audio: Socket,
    private readonly floor: Socket,
  ) {
    this.ports = { audioPort: portOf(audio), floorPort: portOf(floor) };
  }

  static async open(run: Run): Promise<Talker> {
    const [audio, floor] = await Promise.all([openUdp(), openUdp()]);
    for (const socket of [audio, floor]) run.defer(() => socket.close());
    return new Talker(audio, floor);
  }

  /** Takes the server's ports from its answer. */
  aim(response: string): void {
    const port = (media: string): number => Number(new RegExp(`m=${media} (\\d+)`).exec(response)?.[1]);
    this.server = { audioPort: port("audio"), floorPort: port("application") };
  }

  /** Milliseconds until Floor Granted. */
  request(): Promise<number> {
    return this.exchange(FLOOR_REQUEST, "granted");
  }

  release(): Promise<number> {
    return this.exchange(FLOOR_RELEASE, "idle");
  }

  speak(): void {
    this.audio.send(speechPacket(this.spoken++), this.server.audioPort, LOOPBACK);
  }

  private async exchange(message: Buffer, awaited: FloorMessageType): Promise<number> {
    const arrival = signal<number>();
    const listen = (datagram: Buffer): void => {
      const now = performance.now();
      if (readFloorMessages(datagram).some(({ type }) => type === awaited)) arrival.resolve(now);
    };
    this.floor.on("message", listen);
    const answered = within(`Floor ${awaited}`, arrival);
    const sentAt = performance.now();
    this.floor.send(message, this.server.floorPort, LOOPBACK);
    const arrivedAt = await answered;
    this.floor.off("message", listen);
    return arrivedAt - sentAt;
  }
}
