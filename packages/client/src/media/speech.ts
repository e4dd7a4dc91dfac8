import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Srtp } from "@mcptt/crypto";
import {
  AMR_FRAME_MS,
  AMR_SAMPLES_PER_FRAME,
  type AmrFrame,
  type AmrPacking,
  type RtpPacket,
  readAmrPayload,
  readRtp,
  writeAmrPayload,
  writeRtp,
} from "@mcptt/mcptt";
import type { Port } from "./port.ts";

export type Frames = Iterable<AmrFrame> | AsyncIterable<AmrFrame>;

/** How far a late sender catches up; beyond it, the rest of the speech is simply later. */
const MAX_CATCH_UP_MS = 100;
/** RFC 6263 4.6: a type that was not negotiated, so that no receiver plays it. */
const KEEP_ALIVE_PAYLOAD_TYPE = 20;

/** The RTP stream of a call, in both directions. */
export class Speech {
  packing: AmrPacking = "octet-aligned";
  /** Each side names the type that it receives (RFC 3264 6.1). */
  payloadTypes = { local: 0, remote: 0 };
  /** Once set, nothing is sent or taken in the clear. */
  srtp: Srtp | undefined;
  /** RFC 3711 3.3.1: a receiver takes the first packet that it gets to be from before the first rollover. */
  private sequence = randomInt(0x8000);
  private readonly timestampOffset = randomInt(2 ** 32);
  sending = false;

  constructor(
    private readonly port: Port,
    private readonly ssrc: () => number,
  ) {}

  /** One frame every 20 ms, for as long as `allowed` or `regain` makes it so again. Resolves with the number sent. */
  async send(frames: Frames, allowed: () => boolean, regain: () => Promise<boolean>): Promise<number> {
    if (this.sending) throw new Error("This radio is already sending speech in this call");
    this.sending = true;
    let sent = 0;
    let due = performance.now();
    let spurt = { timestamp: this.timestamp(), first: 0 };
    try {
      for await (const frame of frames) {
        if (!allowed()) {
          if (!(await regain())) break;
          due = performance.now();
          spurt = { timestamp: this.timestamp(), first: sent };
        }
        const payload = writeAmrPayload({ frames: [frame] }, this.packing);
        const place = sent++ - spurt.first;
        this.write(this.payloadTypes.remote, spurt.timestamp + place * AMR_SAMPLES_PER_FRAME, payload, place === 0);
        due = Math.max(due + AMR_FRAME_MS, performance.now() - MAX_CATCH_UP_MS);
        // Also after the last frame, so that a Floor Release on the other port does not overtake it.
        await sleep(Math.max(due - performance.now(), 1));
      }
    } finally {
      this.sending = false;
    }
    return sent;
  }

  keepAlive(): void {
    if (!this.sending) this.write(KEEP_ALIVE_PAYLOAD_TYPE, this.timestamp(), Buffer.alloc(0), false);
  }

  /** Undefined unless the datagram is speech as negotiated. */
  read(datagram: Buffer): { packet: RtpPacket; frames: AmrFrame[] } | undefined {
    const clear = this.srtp ? this.srtp.receiver.unprotect(datagram) : datagram;
    const packet = clear && readRtp(clear);
    const { local, remote } = this.payloadTypes;
    if (!packet || (packet.payloadType !== local && packet.payloadType !== remote)) return undefined;
    const payload = readAmrPayload(packet.payload, this.packing);
    return payload && { packet, frames: payload.frames };
  }

  private timestamp(): number {
    return this.timestampOffset + Math.floor(performance.now() / AMR_FRAME_MS) * AMR_SAMPLES_PER_FRAME;
  }

  private write(payloadType: number, timestamp: number, payload: Buffer, marker: boolean): void {
    const packet = writeRtp({ marker, payloadType, sequence: this.sequence++, timestamp, ssrc: this.ssrc(), payload });
    this.port.send(this.srtp ? this.srtp.sender.protect(packet) : packet);
  }
}
