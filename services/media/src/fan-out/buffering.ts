import { AMR_FRAME_MS } from "@mcptt/mcptt";
import type { Talker } from "../floor-control/model.ts";
import { type Listener, send } from "./burst.ts";
import type { SpeechPacket } from "./speech-packet.ts";
import { type Place, Tape } from "./tape.ts";

/** Speech beyond this is lost while nobody has answered. */
export const MAX_BUFFERED_MS = 60_000;
/** How long after the first member another may answer, and still hear everything. */
export const LATE_ANSWER_MS = 5000;
/** A listener that has fallen this far behind skips to live speech. */
const MAX_LAG_MS = 2 * MAX_BUFFERED_MS;
/** Between a floor message and speech, so that neither overtakes the other and a jitter buffer can run out. */
const MARGIN_MS = 100;
/** After a stall, no more than this is sent at once. */
const MAX_CATCH_UP_MS = 60;

interface Playback {
  place: Place;
  /** When `place` was due. */
  at: number;
  playedMs: number;
}

/**
 * The speech of a call that was answered "Unconfirmed" (TS 24.380 6.3.2.2). Each invited member hears it from the start
 * and at the pace of speech, which is all that a jitter buffer keeps. So a member catches up only between bursts.
 */
export class Buffering {
  /** When `play` next has something to do. */
  wakeAt = Infinity;
  readonly #tape = new Tape();
  readonly #playing = new Map<Listener, Playback>();
  readonly #onTalker: (listener: Listener, talker: Talker | undefined, now: number) => void;
  #firstAnswerAt = Infinity;
  #admitting = true;

  /** `onTalker` is told when a listener moves on to another burst or, with no talker, to live speech. */
  constructor(onTalker: (listener: Listener, talker: Talker | undefined, now: number) => void) {
    this.#onTalker = onTalker;
  }

  /** Somebody has yet to hear speech that was kept. */
  get pending(): boolean {
    return this.#playing.size > 0 || this.#tape.start !== undefined;
  }

  get finished(): boolean {
    return !this.#admitting && this.#playing.size === 0;
  }

  isBehind(listener: Listener): boolean {
    return this.#playing.has(listener);
  }

  record(talker: Talker, speech: SpeechPacket, timestamp: number): void {
    const full = this.#firstAnswerAt === Infinity && this.#tape.lengthMs >= MAX_BUFFERED_MS;
    if (!full) this.#tape.record(talker, speech, timestamp);
  }

  end(talker: Talker): void {
    this.#tape.end(talker);
  }

  /** A member has answered. Returns whose speech it hears first, if it has missed any. */
  admit(listener: Listener, now: number): Talker | undefined {
    this.#firstAnswerAt = Math.min(this.#firstAnswerAt, now);
    this.wakeAt = Math.min(this.wakeAt, now + AMR_FRAME_MS);
    const place = this.#tape.start;
    if (!place || listener.reservedAt > this.#firstAnswerAt) return undefined;
    this.#playing.set(listener, { place, at: now + MARGIN_MS, playedMs: 0 });
    return place.track.talker;
  }

  /** What it has been sent so far went to an address that a NAT hides. */
  rewind(listener: Listener, now: number): void {
    const talker = this.admit(listener, now);
    if (talker) this.#onTalker(listener, talker, now);
  }

  drop(listener: Listener): void {
    this.#playing.delete(listener);
  }

  /** To be called at `wakeAt`. `invited` says whether any leg has yet to answer. */
  play(now: number, invited: boolean): void {
    const lastAnswerAt = this.#firstAnswerAt + LATE_ANSWER_MS;
    if (now >= lastAnswerAt || (!invited && this.#playing.size === 0)) {
      this.#admitting = false;
      this.#tape.letGo();
    }
    for (const [listener, playback] of this.#playing) {
      if (this.#tape.lengthMs - playback.playedMs <= MAX_LAG_MS && this.#advance(listener, playback, now)) continue;
      this.#playing.delete(listener);
      this.#onTalker(listener, undefined, now);
    }
    this.wakeAt = this.finished ? Infinity : now + AMR_FRAME_MS / 2;
  }

  /** Sends what is due. Returns whether the listener is still behind. */
  #advance(listener: Listener, playback: Playback, now: number): boolean {
    for (let next = playback.place.next; next; next = next.next) {
      if (next.track.talker.member.id !== listener.id) {
        if (playback.at + next.gapMs > now) return true;
        playback.at = Math.max(playback.at + next.gapMs, now - MAX_CATCH_UP_MS);
        const route = listener.route();
        if (route && next.speech) send(next.speech, route);
      }
      playback.place = next;
      playback.playedMs += next.gapMs;
    }
    const { ended, next } = playback.place.track;
    if (!ended) return next !== undefined;
    if (now < playback.at + MARGIN_MS) return true;
    if (!next) return false;
    playback.place = next;
    playback.at = now + MARGIN_MS;
    if (next.track.talker.member.id !== listener.id) this.#onTalker(listener, next.track.talker, now);
    return true;
  }
}
