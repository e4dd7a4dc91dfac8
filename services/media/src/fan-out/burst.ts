import type { AmrPacking, RtpPacket } from "@mcptt/mcptt";
import type { Route } from "../ports/port.ts";
import { type SpeechFormat, SpeechPacket } from "./speech-packet.ts";

export const FIRST_WORDS_MS = 2000;
const MAX_FIRST_PACKETS = 200;

export interface SpeechRoute extends Route {
  readonly format: SpeechFormat;
}

export interface Listener {
  readonly id: string;
  readonly reservedAt: number;
  /** Undefined while there is nowhere to send. */
  route(): SpeechRoute | undefined;
}

/** The speech of one grant. Its first words are kept for those who were being called when it began. */
export class Burst {
  readonly talker: string;
  readonly #ssrc: number;
  readonly #grantedAt: number;
  /** Everything so far, or undefined once that is too much. */
  #firstWords: SpeechPacket[] | undefined = [];
  #keepUntil = Infinity;
  /** Flat, because following each leg to its socket for every packet misses the cache in a large group. */
  #routes: SpeechRoute[] | undefined;

  constructor(talker: string, ssrc: number, now: number) {
    this.talker = talker;
    this.#ssrc = ssrc;
    this.#grantedAt = now;
  }

  forward(rtp: RtpPacket, packing: AmrPacking, listeners: Iterable<Listener>, now: number): void {
    const speech = new SpeechPacket(rtp, packing, this.#ssrc);
    this.#routes ??= [...listeners].flatMap((listener) => (listener.id !== this.talker && listener.route()) || []);
    for (const route of this.#routes) send(speech, route);

    if (this.#firstWords?.length === 0) this.#keepUntil = now + FIRST_WORDS_MS;
    if (now > this.#keepUntil || this.#firstWords?.length === MAX_FIRST_PACKETS) this.#firstWords = undefined;
    this.#firstWords?.push(speech);
  }

  /** To be called when a listener has come, gone or changed. */
  reroute(): void {
    this.#routes = undefined;
  }

  /** Gives a listener that has just come within reach what it has missed, if that is only the first words. */
  catchUp(listener: Listener, now: number): void {
    if (listener.id === this.talker || listener.reservedAt > this.#grantedAt || now > this.#keepUntil) return;
    const route = listener.route();
    if (route) for (const speech of this.#firstWords ?? []) send(speech, route);
  }
}

function send(speech: SpeechPacket, { socket, format, port, address }: SpeechRoute): void {
  socket.send(speech.in(format), port, address);
}
