import type { AmrPacking } from "@mcptt/mcptt";
import type { Talker } from "../floor-control/model.ts";
import type { Buffering } from "./buffering.ts";
import { Burst, type Listener, type SpeechRoute, send } from "./burst.ts";
import { type Speech, SpeechPacket } from "./speech-packet.ts";

/** Who hears whom in one call. A listener that can follow only one talker hears the foremost; the others hear all. */
export class FanOut {
  /** Set for as long as speech is kept for invited members. */
  buffering: Buffering | undefined;
  readonly #listeners = new Set<Listener>();
  readonly #bursts = new Map<string, Burst>();
  readonly #isForemost: (talker: string) => boolean;

  constructor(isForemost: (talker: string) => boolean) {
    this.#isForemost = isForemost;
  }

  add(listener: Listener): void {
    this.#listeners.add(listener);
    this.reroute();
  }

  remove(listener: Listener): void {
    this.#listeners.delete(listener);
    this.buffering?.drop(listener);
    this.reroute();
  }

  isTalking(id: string): boolean {
    return this.#bursts.has(id);
  }

  begin(talker: Talker, now: number): void {
    this.#bursts.set(talker.member.id, new Burst(talker, now));
    this.reroute();
  }

  end(id: string): void {
    const burst = this.#bursts.get(id);
    if (burst) this.buffering?.end(burst.talker);
    this.#bursts.delete(id);
    this.reroute();
  }

  forward(id: string, rtp: Speech, packing: AmrPacking, now: number): void {
    const burst = this.#bursts.get(id);
    if (!burst) return;
    const speech = new SpeechPacket(rtp, packing, burst.talker.audioSsrc);
    burst.routes ??= this.#routesOf(id);
    for (const route of burst.routes) send(speech, route);
    burst.keep(speech, now);
    this.buffering?.record(burst.talker, speech, rtp.timestamp);
  }

  /** To be called when a listener, or what it should hear, has changed. */
  reroute(): void {
    for (const burst of this.#bursts.values()) burst.routes = undefined;
  }

  catchUp(listener: Listener, now: number): void {
    for (const [id, burst] of this.#bursts) if (this.#hears(listener, id)) burst.catchUp(listener, now);
  }

  #routesOf(talker: string): SpeechRoute[] {
    return [...this.#listeners].flatMap((listener) => (this.#hears(listener, talker) && listener.route()) || []);
  }

  #hears(listener: Listener, talker: string): boolean {
    if (listener.id === talker || this.buffering?.isBehind(listener)) return false;
    return listener.hearsAll || this.#isForemost(talker);
  }
}
