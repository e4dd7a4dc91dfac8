import { randomInt } from "node:crypto";
import { type AmrPacking, type FloorMessage, type RtpPacket, writeFloorMessage } from "@mcptt/mcptt";
import { ImplicitRequest, type Leg as LegSpec, Settings } from "@mcptt/proto/media";
import { Burst } from "../fan-out/burst.ts";
import { FloorCall } from "../floor-control/floor-call.ts";
import type { Durations, FloorEvent, FloorOutputs, Implicit, Joiner, Member } from "../floor-control/model.ts";
import type { MediaSettings } from "../settings.ts";
import { LastWords } from "./last-words.ts";
import type { Leg, LegEvents } from "./leg.ts";

/** TS 24.380 11.1. */
const DEFAULT_T2_MS = 30_000;
const DEFAULT_T4_MS = 30_000;
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const MAX_PRIORITY = 255;

const IMPLICIT: Partial<Record<ImplicitRequest, Implicit>> = {
  [ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED]: "accepted",
  [ImplicitRequest.IMPLICIT_REQUEST_GRANTED]: "granted",
};

export type Report = (session: string, settings: Settings, event: FloorEvent) => void;

/** One call's media: it joins the legs to floor control, the fan-out and the clock. */
export class Session implements LegEvents, FloorOutputs {
  readonly id: string;
  /** Undefined while it has only reservations. */
  version: number | undefined;
  /** Joined or not. */
  readonly legs = new Map<string, Leg>();
  readonly #joined = new Set<Leg>();
  readonly #process: MediaSettings;
  readonly #report: Report;
  readonly #floor: FloorCall;
  readonly #lastWords = new LastWords();
  #settings = Settings.create();
  #burst: Burst | undefined;
  #lastSent: { message: FloorMessage; datagram: Buffer } | undefined;
  #timeout: NodeJS.Timeout | undefined;
  #armedFor = Infinity;
  #desertedSince: number | undefined;

  constructor(id: string, process: MediaSettings, report: Report) {
    this.id = id;
    this.#process = process;
    this.#report = report;
    this.#floor = new FloorCall(randomInt(2 ** 32), this.#durations(), this);
  }

  configure(settings: Settings): void {
    this.#settings = settings;
    this.#floor.durations = this.#durations();
  }

  /** Takes legs out of floor control and the fan-out. */
  part(legs: readonly Leg[], now: number): void {
    const parted = legs.filter((leg) => this.#joined.delete(leg)).map(({ id }) => id);
    this.#burst?.reroute();
    this.#floor.leave(parted, now);
    this.#arm();
  }

  /** Joins or changes the legs that have a remote side. */
  connect(legs: readonly [Leg, LegSpec][], now: number): void {
    const joiners = new Map<Leg, Joiner>();
    for (const [leg, { id, user, remote, receiveOnly, implicitRequest }] of legs) {
      if (!remote) continue;
      const moved = leg.connect(remote, now);
      const member: Member = { id, user, receiveOnly, maxPriority: Math.min(remote.priority, MAX_PRIORITY) };
      if (this.#joined.has(leg)) {
        this.#floor.change(member, now);
        if (moved) this.#floor.moved(id, now);
      } else {
        this.#joined.add(leg);
        joiners.set(leg, { member, implicit: IMPLICIT[implicitRequest] });
      }
    }
    this.#burst?.reroute();
    this.#floor.join([...joiners.values()], now);
    for (const leg of joiners.keys()) this.#burst?.catchUp(leg, now);
    this.#arm();
  }

  /** T4 runs only once somebody has joined. Without this, a session whose closing was lost would stay for ever. */
  reportIfDeserted(now: number): void {
    if (this.version === undefined || this.#floor.state !== "Start-stop") return;
    this.#desertedSince ??= now;
    if (now - this.#desertedSince < this.#floor.durations.T4) return;
    this.#desertedSince = now;
    this.#report(this.id, this.#settings, { kind: "inactive" });
  }

  /** Nothing is sent or reported from here on. */
  close(): void {
    clearTimeout(this.#timeout);
    this.#joined.clear();
  }

  speech(leg: Leg, rtp: RtpPacket, packing: AmrPacking, now: number): void {
    if (this.#floor.media(leg.id, now)) {
      this.#lastWords.heardSpeech();
      this.#burst?.forward(rtp, packing, this.#joined, now);
    }
    this.#arm();
  }

  floorMessage(leg: Leg, message: FloorMessage): void {
    if (!this.#joined.has(leg)) return;
    this.#lastWords.inOrder(
      () => message.type === "release" && this.#burst?.talker === leg.id,
      () => {
        if (!this.#joined.has(leg)) return;
        this.#floor.receive(leg.id, message, performance.now());
        this.#arm();
      },
    );
  }

  audioLatched(leg: Leg, now: number): void {
    if (!this.#joined.has(leg)) return;
    this.#burst?.reroute();
    this.#burst?.catchUp(leg, now);
  }

  floorLatched(leg: Leg, now: number): void {
    this.#floor.moved(leg.id, now);
  }

  send(to: Member, message: FloorMessage): void {
    if (this.#lastSent?.message !== message) this.#lastSent = { message, datagram: writeFloorMessage(message) };
    this.legs.get(to.id)?.sendFloor(this.#lastSent.datagram);
  }

  happened(event: FloorEvent): void {
    if (event.kind === "granted") this.#burst = new Burst(event.member.id, event.audioSsrc, performance.now());
    else if (event.kind === "released") this.#burst = undefined;
    this.#report(this.id, this.#settings, event);
  }

  /** One timeout serves all the floor timers. It is only ever brought nearer, so restarting T1 leaves it alone. */
  #arm(): void {
    const { wakeAt } = this.#floor.timers;
    if (wakeAt >= this.#armedFor) return;
    this.#armedFor = wakeAt;
    clearTimeout(this.#timeout);
    const wait = Math.max(1, Math.ceil(wakeAt - performance.now()));
    this.#timeout = setTimeout(() => this.#wake(), Math.min(wait, LONGEST_TIMEOUT_MS));
  }

  #wake(): void {
    this.#armedFor = Infinity;
    this.#floor.expire(performance.now());
    this.#arm();
  }

  #durations(): Durations {
    return {
      T1: this.#process.MCPTT_FLOOR_T1_MS,
      T2: this.#settings.maxTalkTimeMs || DEFAULT_T2_MS,
      T3: this.#process.MCPTT_FLOOR_T3_MS,
      T4: this.#settings.hangTimeMs || DEFAULT_T4_MS,
      T7: this.#process.MCPTT_FLOOR_T7_MS,
      T8: this.#process.MCPTT_FLOOR_T8_MS,
      T20: this.#process.MCPTT_FLOOR_T20_MS,
    };
  }
}
