import { randomInt } from "node:crypto";
import { type AmrPacking, appPackets, readCallControl, readFloorMessages, writeCallControl } from "@mcptt/mcptt";
import { type Leg as LegSpec, Settings, type Relay as Wanted } from "@mcptt/proto/media";
import { type Speech, SpeechPacket } from "../fan-out/speech-packet.ts";
import { LastWords } from "../sessions/last-words.ts";
import type { Leg, LegEvents } from "../sessions/leg.ts";
import type { MediaSettings } from "../settings.ts";
import { Backlog, MAX_HELD_PACKETS } from "./backlog.ts";
import { CallControl, type Outcome } from "./call-control.ts";

const REMINDER_MS = 600_000;
const MAX_EARLY_BYTES = 1500;

export type RelayEvent = Outcome | { kind: "still open"; identity?: undefined; reason?: undefined };
export type RelayReport = (session: string, settings: Settings, event: { kind: "relay"; what: RelayEvent }) => void;

/** A pre-established session: the radio's leg and, during a call, a leg to that call's anchor. */
export class Relay implements LegEvents {
  /** Undefined while it has only reservations. */
  version: number | undefined;
  readonly legs = new Map<string, Leg>();
  readonly #control: CallControl;
  readonly #toRadio = new Backlog();
  readonly #lastWords = new LastWords();
  /** For each leg whose far end is not known yet: delivers what has come so far, and stops holding. */
  readonly #early = new WeakMap<Leg, () => void>();
  #settings = Settings.create();
  #radio: Leg | undefined;
  #call: Leg | undefined;
  #timeout: NodeJS.Timeout | undefined;
  #remindAt: number | undefined;

  constructor(
    readonly id: string,
    process: MediaSettings,
    private readonly report: RelayReport,
  ) {
    const durations = { T55: process.MCPTT_FLOOR_T55_MS, T56: process.MCPTT_FLOOR_T56_MS };
    this.#control = new CallControl(randomInt(2 ** 32), {
      send: (message) => this.#radio?.sendFloor(writeCallControl(message)),
      happened: (outcome) => this.#tell(outcome),
      startTimer: (name) => {
        this.#timeout = setTimeout(() => this.#control.expired(), durations[name]);
      },
      stopTimer: () => clearTimeout(this.#timeout),
    });
  }

  /** An anchor's first packets outrun the SDP answer that says where it is, so a new leg's are kept until then. */
  holdEarlyPackets(leg: Leg): void {
    const held: (() => void)[] = [];
    const ports = [leg.ports.floor, leg.ports.audio].map((port) => ({ port, receiver: port.receiver }));
    for (const { port, receiver } of ports) {
      port.receiver = (datagram, from): void => {
        if (held.length < MAX_HELD_PACKETS && datagram.length <= MAX_EARLY_BYTES)
          held.push(() => receiver?.(datagram, from));
      };
    }
    this.#early.set(leg, () => {
      this.#early.delete(leg);
      for (const { port, receiver } of ports) port.receiver = receiver;
      for (const deliver of held) deliver();
    });
  }

  configure(settings: Settings): void {
    this.#settings = settings;
  }

  part(legs: readonly Leg[]): void {
    if (this.#call && legs.includes(this.#call)) this.#call = undefined;
  }

  /** Every update names all its legs. */
  connect(legs: readonly [Leg, LegSpec][], now: number): void {
    const [radio, call] = legs.map(([leg, { remote }]) => (remote ? leg : undefined));
    if (!call || call !== this.#call) this.#toRadio.reset();
    this.#radio = radio;
    this.#call = call;
    for (const [leg, { remote }] of legs) {
      if (!remote) continue;
      leg.connect(remote, now);
      this.#early.get(leg)?.();
    }
  }

  want(wanted: Wanted): void {
    this.#control.want(wanted);
    this.#openIfConnected();
  }

  /** Without this, a session whose closing was lost would stay for ever. */
  remind(now: number): void {
    if (this.version === undefined || now < (this.#remindAt ?? now)) return;
    if (this.#remindAt !== undefined) this.#tell({ kind: "still open" });
    this.#remindAt = now + REMINDER_MS * (0.5 + Math.random());
  }

  /** Nothing is sent or reported from here on. */
  close(): void {
    clearTimeout(this.#timeout);
    this.#toRadio.reset();
    this.#radio = undefined;
    this.#call = undefined;
  }

  speech(leg: Leg, rtp: Speech, packing: AmrPacking): void {
    const speech = new SpeechPacket(rtp, packing, rtp.ssrc);
    if (leg === this.#call) {
      this.#toRadio.add(() => sendSpeech(this.#radio, speech));
    } else if (leg === this.#radio) {
      this.#lastWords.heardSpeech();
      sendSpeech(this.#anchorInUse(), speech);
    }
  }

  /** Floor messages pass as they were written, so fields that we do not know survive. */
  controlDatagram(leg: Leg, datagram: Buffer): void {
    const floorPackets = appPackets(datagram, "MCPT");
    const floor = floorPackets.length > 0 ? Buffer.concat(floorPackets) : undefined;
    if (leg === this.#call && floor) this.#toRadio.add(() => this.#radio?.sendFloor(floor));
    if (leg !== this.#radio) return;
    for (const message of readCallControl(datagram)) {
      if (message.type === "acknowledgement") this.#control.acknowledged(message.reason);
    }
    this.#openIfConnected();
    const anchor = this.#anchorInUse();
    if (!floor || !anchor) return;
    this.#lastWords.inOrder(
      () => readFloorMessages(floor).some(({ type }) => type === "release"),
      () => anchor === this.#call && anchor.sendFloor(floor),
    );
  }

  /** A radio that has accepted may talk before we have read its Acknowledgement. */
  #anchorInUse(): Leg | undefined {
    const { state } = this.#control;
    return state === "connecting" || state === "connected" ? this.#call : undefined;
  }

  #openIfConnected(): void {
    if (this.#control.state === "connected") this.#toRadio.open();
  }

  #tell(what: RelayEvent): void {
    this.report(this.id, this.#settings, { kind: "relay", what });
  }
}

function sendSpeech(to: Leg | undefined, speech: SpeechPacket): void {
  const route = to?.route();
  route?.socket.send(speech.in(route.format), route.port, route.address);
}
