import { randomInt } from "node:crypto";
import { Port } from "./port.ts";

export interface PortRange {
  readonly low: number;
  readonly high: number;
}

/** A leg's two sockets. */
export interface PortPair {
  readonly audioPort: number;
  readonly audio: Port;
  readonly floor: Port;
}

/** Audio is on a multiple of 4 and floor control two above, which leaves audio + 1 to the radio's RTCP. */
const STRIDE = 4;
export const FLOOR_OFFSET = 2;
/** For the last packets of a leg's radio to drain, so that the next leg does not latch onto them. */
export const QUARANTINE_MS = 3000;
export const POOLED_MS = 10_000;

const firstAudioPort = ({ low }: PortRange): number => Math.ceil(low / STRIDE) * STRIDE;
export const legsIn = (range: PortRange): number =>
  Math.floor((range.high - FLOOR_OFFSET - firstAudioPort(range)) / STRIDE) + 1;

/** Hands out port pairs. Every method finishes before it returns, so two requests cannot race. */
export class PortPool {
  readonly #address: string;
  readonly #first: number;
  readonly #slots: number;
  readonly #inUse = new Set<number>();
  /** Still bound, and oldest first. */
  readonly #pooled = new Map<number, { pair: PortPair; since: number }>();
  /** The next slot to bind. Neighbours on one host, and a predecessor, are unlikely to have started here too. */
  #cursor: number;
  #hasChosen = false;

  constructor(address: string, range: PortRange) {
    this.#address = address;
    this.#first = firstAudioPort(range);
    this.#slots = legsIn(range);
    this.#cursor = randomInt(this.#slots);
  }

  get pairsInUse(): number {
    return this.#inUse.size;
  }

  get openSockets(): number {
    return 2 * (this.#inUse.size + this.#pooled.size);
  }

  get pooledSockets(): number {
    return 2 * this.#pooled.size;
  }

  /** Any `count` pairs. Throws, having taken none, if there are not that many. */
  take(count: number, now: number): PortPair[] {
    const pairs: PortPair[] = [];
    try {
      if (count > this.#slots - this.#inUse.size) throw this.#exhausted(count);
      for (const { pair, since } of this.#pooled.values()) {
        if (pairs.length === count || now - since < QUARANTINE_MS) break;
        pairs.push(this.#use(pair));
      }
      for (let tried = 0; pairs.length < count; tried++) {
        if (tried === this.#slots) throw this.#exhausted(count);
        const pair = this.#bindNext();
        if (pair) pairs.push(this.#use(pair));
      }
      return pairs;
    } catch (error) {
      for (const pair of pairs) this.close(pair);
      throw error;
    }
  }

  /** The pair that a call already has in its SDP. Throws if it is not to be had. */
  claim(audioPort: number): PortPair {
    const slot = (audioPort - this.#first) / STRIDE;
    if (!Number.isInteger(slot) || slot < 0 || slot >= this.#slots) {
      throw new Error(`Port ${audioPort} is no audio port of MCPTT_MEDIA_PORTS`);
    }
    // The predecessor's other calls lie near this one, so new legs start on the far side of the range.
    if (!this.#hasChosen) this.#cursor = (slot + (this.#slots >> 1)) % this.#slots;
    const pair = this.#pooled.get(audioPort)?.pair ?? this.#bind(audioPort);
    if (!pair) throw new Error(`Port ${audioPort} or ${audioPort + FLOOR_OFFSET} is in use`);
    return this.#use(pair);
  }

  release(pair: PortPair, now: number): void {
    pair.audio.receiver = undefined;
    pair.floor.receiver = undefined;
    this.#inUse.delete(pair.audioPort);
    this.#pooled.set(pair.audioPort, { pair, since: now });
  }

  /** For a pair that needs no quarantine. */
  close(pair: PortPair): void {
    this.#inUse.delete(pair.audioPort);
    this.#pooled.delete(pair.audioPort);
    pair.audio.close();
    pair.floor.close();
  }

  closeUnused(now: number): void {
    for (const { pair, since } of this.#pooled.values()) {
      if (now - since < POOLED_MS) break;
      this.close(pair);
    }
  }

  #use(pair: PortPair): PortPair {
    this.#pooled.delete(pair.audioPort);
    this.#inUse.add(pair.audioPort);
    return pair;
  }

  #bindNext(): PortPair | undefined {
    const audioPort = this.#first + STRIDE * this.#cursor;
    this.#cursor = (this.#cursor + 1) % this.#slots;
    this.#hasChosen = true;
    return this.#bind(audioPort);
  }

  #bind(audioPort: number): PortPair | undefined {
    if (this.#inUse.has(audioPort) || this.#pooled.has(audioPort)) return undefined;
    const audio = Port.bind(this.#address, audioPort);
    if (!audio) return undefined;
    let floor: Port | undefined;
    try {
      floor = Port.bind(this.#address, audioPort + FLOOR_OFFSET);
    } finally {
      if (!floor) audio.close();
    }
    return floor && { audioPort, audio, floor };
  }

  #exhausted(count: number): Error {
    return new Error(`No free ports for ${count} more legs: MCPTT_MEDIA_PORTS has room for ${this.#slots}`);
  }
}
