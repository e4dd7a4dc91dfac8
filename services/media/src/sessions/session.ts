import { randomInt } from "node:crypto";
import { type AmrPacking, type FloorMessage, writeFloorMessage } from "@mcptt/mcptt";
import { type Leg as LegSpec, Settings } from "@mcptt/proto/media";
import { Buffering } from "../fan-out/buffering.ts";
import { FanOut } from "../fan-out/fan-out.ts";
import type { Speech } from "../fan-out/speech-packet.ts";
import { FloorCall } from "../floor-control/floor-call.ts";
import type { Floor, FloorEvent, FloorOutputs, Joiner, Member } from "../floor-control/model.ts";
import { FloorRelay } from "../floor-relay/floor-relay.ts";
import { FloorMeter } from "../measures/floor.ts";
import type { MediaSettings } from "../settings.ts";
import { LastWords } from "./last-words.ts";
import type { Leg, LegEvents } from "./leg.ts";
import { IMPLICIT, memberOf, policyOf } from "./terms.ts";

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export type Report = (session: string, settings: Settings, event: FloorEvent) => void;

/** One call's media: it joins the legs to floor control, the fan-out and the clock. */
export class Session implements LegEvents, FloorOutputs {
  readonly id: string;
  /** Undefined while it has only reservations. */
  version: number | undefined;
  /** Joined or not. */
  readonly legs = new Map<string, Leg>();
  readonly #joined = new Map<Leg, { member: Member; floorControl: boolean; upgradeRequests: number }>();
  readonly #process: MediaSettings;
  readonly #report: Report;
  #floor: Floor;
  /** The leg of the controlling function, if this is a non-controlling one. */
  #controlling: string | undefined;
  readonly #fanOut = new FanOut((talker) => this.#fullDuplex || this.#floor.isForemost(talker));
  readonly #lastWords = new LastWords();
  readonly #meter = new FloorMeter();
  readonly #datagrams = new WeakMap<FloorMessage, Buffer>();
  #settings = Settings.create();
  /** No leg has floor control. */
  #fullDuplex = false;
  /** The end of a broadcast, which would end the call before its buffered speech had been heard. */
  #heldRelease: FloorEvent | undefined;
  #timeout: NodeJS.Timeout | undefined;
  #armedFor = Infinity;
  #desertedSince: number | undefined;

  constructor(id: string, process: MediaSettings, report: Report) {
    this.id = id;
    this.#process = process;
    this.#report = report;
    this.#floor = new FloorCall(randomInt(2 ** 32), policyOf(this.#settings, process), this);
  }

  configure(settings: Settings): void {
    if (settings.buffering && !this.#settings.buffering) {
      this.#fanOut.buffering ??= new Buffering(({ id }, talker, now) => {
        this.#fanOut.reroute();
        this.#floor.replay(id, talker, now);
      });
    }
    this.#settings = settings;
    this.#floor.policy = policyOf(settings, this.#process);
  }

  /** Takes legs out of floor control and the fan-out. */
  part(legs: readonly Leg[], now: number): void {
    const parted = legs.filter((leg) => this.#joined.delete(leg));
    this.#floor.leave(
      parted.map(({ id }) => id),
      now,
    );
    for (const leg of parted) {
      this.#fanOut.remove(leg);
      this.#fanOut.end(leg.id);
    }
    const staying = this.#passControl(new Map());
    this.#floor.join(staying, now);
    this.#arm();
  }

  /** Joins or changes the legs that have a remote side. */
  connect(legs: readonly [Leg, LegSpec][], now: number): void {
    const joiners = new Map<Leg, Joiner>();
    const upgraders: string[] = [];
    for (const [leg, spec] of legs) {
      const { remote, upgradeRequests } = spec;
      if (!remote) continue;
      const member = memberOf(spec, remote);
      const moved = leg.connect(remote, now, member.role !== undefined);
      const before = this.#joined.get(leg);
      const floorControl = remote.floorPort !== 0;
      if (before) {
        this.#floor.change(member, now);
        if (moved) this.#floor.moved(leg.id, now);
        if (floorControl && upgradeRequests > before.upgradeRequests) upgraders.push(leg.id);
      } else {
        const { buffering } = this.#fanOut;
        // The first to join is the caller, whose speech it is.
        const invited = member.role !== "controlling" && (this.#joined.size > 0 || buffering?.pending);
        const replaying = invited ? buffering?.admit(leg, now) : undefined;
        joiners.set(leg, { member, implicit: floorControl ? IMPLICIT[spec.implicitRequest] : undefined, replaying });
        this.#fanOut.add(leg);
      }
      this.#joined.set(leg, { member, floorControl, upgradeRequests });
    }
    const everyJoiner = this.#passControl(joiners);
    this.#chooseDuplex(now);
    this.#fanOut.reroute();
    this.#floor.join(everyJoiner, now);
    for (const id of upgraders) this.#floor.upgrade(id, now);
    if (!this.#fullDuplex) for (const leg of joiners.keys()) this.#fanOut.catchUp(leg, now);
    this.#arm();
  }

  /** It has been opened again on the ports that it had before a restart. */
  restored(now: number): void {
    this.#floor.restored?.(now);
    this.#arm();
  }

  /** T4 runs only once somebody has joined. Without this, a session whose closing was lost would stay for ever. */
  reportIfDeserted(now: number): void {
    if (this.version === undefined || this.#floor.started) return;
    this.#desertedSince ??= now;
    if (now - this.#desertedSince < this.#floor.policy.durations.T4) return;
    this.#desertedSince = now;
    this.#report(this.id, this.#settings, { kind: "inactive" });
  }

  /** Nothing is sent or reported from here on. */
  close(): void {
    clearTimeout(this.#timeout);
    this.#joined.clear();
    this.#reportHeldRelease();
  }

  speech(leg: Leg, rtp: Speech, packing: AmrPacking, now: number): void {
    if (this.#fullDuplex || this.#floor.media(leg.id, now, rtp.ssrc)) {
      this.#lastWords.heardSpeech();
      this.#fanOut.forward(leg.id, rtp, packing, now);
    }
    this.#arm();
  }

  floorMessage(leg: Leg, message: FloorMessage): void {
    if (!this.#joined.has(leg)) return;
    const readAt = performance.now();
    const endsBurst = leg.id === this.#controlling || message.type === "release";
    this.#lastWords.inOrder(
      () => endsBurst && this.#fanOut.isTalking(leg.id),
      () => {
        if (!this.#joined.has(leg)) return;
        this.#meter.requestedAt = message.type === "request" ? readAt : undefined;
        this.#floor.receive(leg.id, message, performance.now());
        this.#meter.requestedAt = undefined;
        this.#arm();
      },
    );
  }

  audioLatched(leg: Leg, now: number): void {
    if (!this.#joined.has(leg)) return;
    const { buffering } = this.#fanOut;
    this.#fanOut.reroute();
    if (buffering?.isBehind(leg)) buffering.rewind(leg, now);
    else if (!this.#fullDuplex) this.#fanOut.catchUp(leg, now);
  }

  floorLatched(leg: Leg, now: number): void {
    this.#floor.moved(leg.id, now);
  }

  send(to: Member, message: FloorMessage): void {
    const datagram = this.#datagrams.get(message) ?? writeFloorMessage(message);
    this.#datagrams.set(message, datagram);
    this.legs.get(to.id)?.sendFloor(datagram);
  }

  happened(event: FloorEvent): void {
    if (event.kind === "granted") this.#fanOut.begin(event, performance.now());
    else if (event.kind === "released" && !this.#fullDuplex) this.#fanOut.end(event.member.id);
    if ("member" in event && event.member.role === "controlling") return;
    this.#meter.note(event, performance.now());
    const unheard = this.#fanOut.buffering?.pending;
    if (event.kind === "inactive" && (unheard || this.#fullDuplex)) return;
    if (event.kind === "released" && unheard && this.#settings.broadcast) this.#heldRelease = event;
    else this.#report(this.id, this.#settings, event);
  }

  /** TS 24.380 6.5.2: relays while a controlling function has joined. Returns who has yet to join the floor. */
  #passControl(joiners: ReadonlyMap<Leg, Joiner>): Joiner[] {
    const joined = [...this.#joined];
    const controlling = joined.find(([, { member }]) => member.role === "controlling")?.[1].member;
    if (controlling?.id === this.#controlling) return [...joiners.values()];
    this.#floor.resign();
    const { policy, sequence } = this.#floor;
    const ssrc = randomInt(2 ** 32);
    this.#floor = controlling ? new FloorRelay(ssrc, policy, this, controlling) : new FloorCall(ssrc, policy, this);
    this.#floor.sequence = sequence;
    this.#controlling = controlling?.id;
    return joined.map(([leg, { member }]) => joiners.get(leg) ?? { member });
  }

  /** In full duplex each leg that may talk has one burst, for as long as it stays. */
  #chooseDuplex(now: number): void {
    const joined = [...this.#joined.values()];
    const wasFullDuplex = this.#fullDuplex;
    this.#fullDuplex = joined.every(({ floorControl }) => !floorControl);
    if (!this.#fullDuplex && !wasFullDuplex) return;
    for (const { member } of joined) {
      const talks = this.#fullDuplex ? !member.receiveOnly : this.#floor.talkers.includes(member.id);
      if (!talks) this.#fanOut.end(member.id);
      else if (!this.#fanOut.isTalking(member.id)) {
        this.#fanOut.begin({ member, audioSsrc: this.#floor.newAudioSsrc() }, now);
      }
    }
  }

  #reportHeldRelease(): void {
    if (this.#heldRelease) this.#report(this.id, this.#settings, this.#heldRelease);
    this.#heldRelease = undefined;
  }

  /** One timeout serves all the timers. It is only ever brought nearer, so restarting T1 leaves it alone. */
  #arm(): void {
    const wakeAt = Math.min(this.#floor.timers.wakeAt, this.#fanOut.buffering?.wakeAt ?? Infinity);
    if (wakeAt >= this.#armedFor) return;
    this.#armedFor = wakeAt;
    clearTimeout(this.#timeout);
    const wait = Math.max(1, Math.ceil(wakeAt - performance.now()));
    this.#timeout = setTimeout(() => this.#wake(performance.now()), Math.min(wait, LONGEST_TIMEOUT_MS));
  }

  #wake(now: number): void {
    this.#armedFor = Infinity;
    if (this.#floor.timers.wakeAt <= now) this.#floor.expire(now);
    const { buffering } = this.#fanOut;
    if (buffering && buffering.wakeAt <= now) buffering.play(now, this.legs.size > this.#joined.size);
    if (buffering?.finished) {
      this.#fanOut.buffering = undefined;
      // A broadcaster who has begun again ends the call with that burst.
      if (this.#floor.talkers.length > 0) this.#heldRelease = undefined;
      this.#reportHeldRelease();
    }
    this.#arm();
  }
}
