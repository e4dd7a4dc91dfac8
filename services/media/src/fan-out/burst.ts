import type { Talker } from "../floor-control/model.ts";
import { sent } from "../measures/rtp.ts";
import type { Route } from "../ports/port.ts";
import type { SpeechFormat, SpeechPacket } from "./speech-packet.ts";

export const FIRST_WORDS_MS = 2000;
const MAX_FIRST_PACKETS = 200;

export interface SpeechRoute extends Route {
  readonly format: SpeechFormat;
}

export interface Listener {
  readonly id: string;
  readonly reservedAt: number;
  readonly hearsAll: boolean;
  /** Undefined while there is nowhere to send. */
  route(): SpeechRoute | undefined;
}

/** The speech of one grant. Its first words are kept for those who were being called when it began. */
export class Burst {
  readonly talker: Talker;
  /**
   * Where it goes; undefined when that must be worked out again. Flat, because following each leg to its socket for
   * every packet misses the cache in a large group.
   */
  routes: SpeechRoute[] | undefined;
  readonly #grantedAt: number;
  /** Everything so far, or undefined once that is too much. */
  #firstWords: SpeechPacket[] | undefined = [];
  #keepUntil = Infinity;

  constructor(talker: Talker, now: number) {
    this.talker = talker;
    this.#grantedAt = now;
  }

  keep(speech: SpeechPacket, now: number): void {
    if (this.#firstWords?.length === 0) this.#keepUntil = now + FIRST_WORDS_MS;
    if (now > this.#keepUntil || this.#firstWords?.length === MAX_FIRST_PACKETS) this.#firstWords = undefined;
    this.#firstWords?.push(speech);
  }

  /** Gives a listener that has just come within reach what it has missed, if that is only the first words. */
  catchUp(listener: Listener, now: number): void {
    if (listener.reservedAt > this.#grantedAt || now > this.#keepUntil) return;
    const route = listener.route();
    if (route) for (const speech of this.#firstWords ?? []) send(speech, route);
  }
}

export function send(speech: SpeechPacket, { socket, format, port, address }: SpeechRoute): void {
  sent.value++;
  socket.send(speech.in(format), port, address);
}
