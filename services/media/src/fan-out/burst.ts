import type { AmrPacking, RtpPacket } from "@mcptt/mcptt";
import { SpeechPacket } from "./speech-packet.ts";

export const FIRST_WORDS_MS = 2000;
const MAX_FIRST_PACKETS = 200;

export interface Listener {
  readonly id: string;
  readonly reservedAt: number;
  hear(speech: SpeechPacket): void;
}

/** The speech of one grant. Its first words are kept for those who were being called when it began. */
export class Burst {
  readonly talker: string;
  readonly #ssrc: number;
  readonly #grantedAt: number;
  /** Everything so far, or undefined once that is too much. */
  #firstWords: SpeechPacket[] | undefined = [];
  #keepUntil = Infinity;

  constructor(talker: string, ssrc: number, now: number) {
    this.talker = talker;
    this.#ssrc = ssrc;
    this.#grantedAt = now;
  }

  forward(rtp: RtpPacket, packing: AmrPacking, listeners: Iterable<Listener>, now: number): void {
    const speech = new SpeechPacket(rtp, packing, this.#ssrc);
    for (const listener of listeners) if (listener.id !== this.talker) listener.hear(speech);

    if (this.#firstWords?.length === 0) this.#keepUntil = now + FIRST_WORDS_MS;
    if (now > this.#keepUntil || this.#firstWords?.length === MAX_FIRST_PACKETS) this.#firstWords = undefined;
    this.#firstWords?.push(speech);
  }

  /** Gives a listener that has just come within reach what it has missed, if that is only the first words. */
  catchUp(listener: Listener, now: number): void {
    if (listener.id === this.talker || listener.reservedAt > this.#grantedAt || now > this.#keepUntil) return;
    for (const speech of this.#firstWords ?? []) listener.hear(speech);
  }
}
