import { AMR_FRAME_MS, AMR_SAMPLES_PER_FRAME } from "@mcptt/mcptt";
import type { Talker } from "../floor-control/model.ts";
import type { SpeechPacket } from "./speech-packet.ts";

/** A longer pause within a burst is shortened to this. */
const LONGEST_GAP_MS = 1000;

/** A place on the tape. Places only point forwards, so what every listener has passed is garbage. */
export interface Place {
  /** Undefined at the start of a burst. */
  readonly speech: SpeechPacket | undefined;
  /** The time to leave after the packet before it. */
  readonly gapMs: number;
  readonly track: Track;
  next: Place | undefined;
}

/** One burst. Bursts that overlap are heard one after the other. */
export interface Track {
  readonly talker: Talker;
  ended: boolean;
  /** The start of the next burst. */
  next: Place | undefined;
}

/** Buffered speech, in the order in which it is to be heard. */
export class Tape {
  /** The playing time of all that has been recorded. */
  lengthMs = 0;
  /** The last place of each burst that is still being spoken. */
  readonly #ends = new Map<Talker, { place: Place; timestamp: number }>();
  #lastTrack: Track | undefined;
  #start: Place | undefined;

  /** Undefined while it is empty, and once it has been let go. */
  get start(): Place | undefined {
    return this.#start;
  }

  /** Nobody will listen from the start any more. */
  letGo(): void {
    this.#start = undefined;
  }

  record(talker: Talker, speech: SpeechPacket, timestamp: number): void {
    const end = this.#ends.get(talker) ?? this.#begin(talker, timestamp);
    const elapsed = (((timestamp - end.timestamp) | 0) / AMR_SAMPLES_PER_FRAME) * AMR_FRAME_MS;
    const gapMs = Math.min(Math.max(elapsed, AMR_FRAME_MS), LONGEST_GAP_MS);
    end.place.next = { speech, gapMs, track: end.place.track, next: undefined };
    end.place = end.place.next;
    end.timestamp = timestamp;
    this.lengthMs += gapMs;
  }

  end(talker: Talker): void {
    const end = this.#ends.get(talker);
    if (end) end.place.track.ended = true;
    this.#ends.delete(talker);
  }

  #begin(talker: Talker, timestamp: number): { place: Place; timestamp: number } {
    const track: Track = { talker, ended: false, next: undefined };
    const end = { place: { speech: undefined, gapMs: 0, track, next: undefined }, timestamp };
    if (this.#lastTrack) this.#lastTrack.next = end.place;
    else this.#start = end.place;
    this.#lastTrack = track;
    this.#ends.set(talker, end);
    return end;
  }
}
