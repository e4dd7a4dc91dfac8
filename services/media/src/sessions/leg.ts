import { type AmrPacking, countAmrFrames, type FloorMessage, isRtcp, readFloorMessages, readRtp } from "@mcptt/mcptt";
import type { Remote } from "@mcptt/proto/media";
import type { Listener, SpeechRoute } from "../fan-out/burst.ts";
import { type Speech, type SpeechFormat, speechFormat } from "../fan-out/speech-packet.ts";
import { LossMeter } from "../measures/rtp.ts";
import { canonicalAddress, peerAddress } from "../ports/addresses.ts";
import { Latch } from "../ports/latch.ts";
import type { Endpoint } from "../ports/port.ts";
import type { PortPair } from "../ports/port-pool.ts";
import { RateLimit } from "../ports/rate-limit.ts";
import type { MediaSettings } from "../settings.ts";

const MAX_DATAGRAM_BYTES = 2048;
const MAX_PAYLOAD_TYPE = 127;
/** Another function sends the floor messages of many clients. */
const FUNCTION_RATE_FACTOR = 20;

/** What a leg passes on, once it has proved well-formed and to come from the signalled party. */
export interface LegEvents {
  speech(leg: Leg, rtp: Speech, packing: AmrPacking, now: number): void;
  floorMessage?(leg: Leg, message: FloorMessage): void;
  /** Takes the floor port's datagrams whole, in place of `floorMessage`. */
  controlDatagram?(leg: Leg, datagram: Buffer): void;
  audioLatched?(leg: Leg, now: number): void;
  floorLatched?(leg: Leg, now: number): void;
}

/** One radio's two ports. */
export class Leg implements Listener {
  readonly id: string;
  readonly ports: PortPair;
  readonly reservedAt: number;
  /** When to free it; undefined once an update has named it. */
  expiresAt: number | undefined;
  /** It can follow several talkers at once. */
  hearsAll = false;
  readonly #events: LegEvents;
  readonly #bind: string;
  readonly #speechRate: RateLimit;
  readonly #floorRate: RateLimit;
  readonly #audio = new Latch();
  readonly #floor = new Latch();
  readonly #loss = new LossMeter();
  #format: SpeechFormat | undefined;
  #sendPayloadType = 0;
  #secure = false;
  #floorCost = 1;

  constructor(id: string, ports: PortPair, events: LegEvents, settings: MediaSettings, now: number) {
    this.id = id;
    this.ports = ports;
    this.reservedAt = now;
    this.expiresAt = now;
    this.#events = events;
    this.#bind = settings.MCPTT_MEDIA_BIND;
    this.#speechRate = new RateLimit(settings.MCPTT_MEDIA_SPEECH_RATE);
    this.#floorRate = new RateLimit(settings.MCPTT_MEDIA_FLOOR_RATE);
    ports.audio.receiver = (datagram, from) => this.#receiveAudio(datagram, from, performance.now());
    ports.floor.receiver = (datagram, from) => this.#receiveFloor(datagram, from, performance.now());
  }

  /** Returns whether its floor messages now go elsewhere. */
  connect(remote: Remote, now: number, isFunction = false): boolean {
    const packing = remote.octetAligned ? "octet-aligned" : "bandwidth-efficient";
    this.#format = remote.payloadType <= MAX_PAYLOAD_TYPE ? speechFormat(remote.payloadType, packing) : undefined;
    this.#sendPayloadType = remote.sendPayloadType;
    this.#secure = remote.secure;
    this.hearsAll = remote.queueing && !isFunction;
    this.#floorCost = isFunction ? 1 / FUNCTION_RATE_FACTOR : 1;
    this.#signal(this.#audio, remote.audioHost, remote.audioPort, remote.sourceHost, now);
    return this.#signal(this.#floor, remote.floorHost, remote.floorPort, remote.sourceHost, now);
  }

  route(): SpeechRoute | undefined {
    const { peer } = this.#audio;
    const format = this.#format;
    return peer && format && { socket: this.ports.audio.socket, port: peer.port, address: peer.address, format };
  }

  sendFloor(datagram: Buffer): void {
    const { peer } = this.#floor;
    if (peer) this.ports.floor.socket.send(datagram, peer.port, peer.address);
  }

  #signal(latch: Latch, host: string, port: number, sourceHost: string, now: number): boolean {
    if (port < 1 || port > 65535) return latch.signal(undefined, undefined, now);
    const address = peerAddress(host, this.#bind);
    const behindNat = canonicalAddress(host) !== canonicalAddress(sourceHost);
    const natHost = behindNat ? peerAddress(sourceHost, this.#bind) : undefined;
    return latch.signal(address ? { address, port } : undefined, natHost, now);
  }

  #receiveAudio(datagram: Buffer, from: Endpoint, now: number): void {
    if (!this.#audio.admits(from, now) || !this.#speechRate.allows(now)) return;
    const rtp = datagram.length > MAX_DATAGRAM_BYTES ? undefined : readRtp(datagram, this.#secure);
    if (!rtp) return;
    this.#loss.note(rtp.ssrc, rtp.sequence, now);
    if (this.#audio.heard(from, now)) this.#events.audioLatched?.(this, now);
    const format = this.#format;
    if (!format || (rtp.payloadType !== format.payloadType && rtp.payloadType !== this.#sendPayloadType)) return;
    if (this.#secure) this.#events.speech(this, { ...rtp, untouched: datagram }, format.packing, now);
    else if (countAmrFrames(rtp.payload, format.packing) > 0) this.#events.speech(this, rtp, format.packing, now);
  }

  #receiveFloor(datagram: Buffer, from: Endpoint, now: number): void {
    if (!this.#floor.admits(from, now) || !this.#floorRate.allows(now, this.#floorCost)) return;
    if (datagram.length > MAX_DATAGRAM_BYTES || !isRtcp(datagram)) return;
    if (this.#floor.heard(from, now)) this.#events.floorLatched?.(this, now);
    this.#events.controlDatagram?.(this, datagram);
    if (!this.#events.floorMessage) return;
    for (const [index, message] of readFloorMessages(datagram).entries()) {
      if (index > 0 && !this.#floorRate.allows(now, this.#floorCost)) return;
      this.#events.floorMessage(this, message);
    }
  }
}
