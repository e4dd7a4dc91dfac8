import { randomInt } from "node:crypto";
import { EventEmitter } from "node:events";
import { isIP } from "node:net";
import {
  type AmrFrame,
  answerPart,
  type FloorParameters,
  type LocalMedia,
  type MediaChoice,
  type MediaDescription,
  offerPart,
  type RtpPacket,
  readFloorMessages,
  readMedia,
  writeFloorMessage,
} from "@mcptt/mcptt";
import { type BodyPart, SipError, type SipMessage } from "@mcptt/sip";
import type { Protection } from "../encryption/keys.ts";
import type { UserAgent } from "../sip/user-agent.ts";
import { type FloorEvents, FloorParticipant } from "./floor-participant.ts";
import { MediaPort, type Port } from "./port.ts";
import { Speech } from "./speech.ts";

export interface MediaEvents extends FloorEvents {
  /** 20 ms of speech, in the order of arrival, with the packet that brought it and its talker's MCPTT ID if known. */
  frame: [frame: AmrFrame, packet: RtpPacket, talker: string | undefined];
}

interface OfferTerms {
  floorControl?: boolean;
  secure?: boolean;
  keyMessage?: string;
}

/** The first keep-alive may reach the server before it knows us, so the gaps start short (RFC 6263 7). */
const KEEP_ALIVE_MS = { first: 120, factor: 5, longest: 15_000 };
/** We ask for any priority; the server lowers it to the user's. */
const HIGHEST_PRIORITY = 255;

/** An RTCP receiver report with no report blocks (RFC 3550 6.4.2). */
function emptyReport(ssrc: number): Buffer {
  const report = Buffer.from([0x80, 201, 0, 1, 0, 0, 0, 0]);
  report.writeUInt32BE(ssrc, 4);
  return report;
}

/** Reads SDP for a radio's packing and address family. Throws a 488 for what it cannot use. */
export function readRemoteMedia(agent: UserAgent, message: SipMessage, choice: MediaChoice = {}): MediaDescription {
  const { packing } = agent.options;
  const remote = readMedia(message, { ...choice, octetAligned: packing && packing === "octet-aligned" });
  if ([remote.audio, remote.floor].some((stream) => stream && isIP(stream.host) !== isIP(agent.localAddress))) {
    throw new SipError(488, "SDP has an address of another IP version");
  }
  return remote;
}

/** The two ports of a call, their SDP, and what runs over them. */
export class CallMedia {
  readonly floor: FloorParticipant;
  readonly speech: Speech;
  events: Pick<EventEmitter<MediaEvents>, "emit"> = new EventEmitter();
  remote: MediaDescription | undefined;
  protection: Protection | undefined;
  private readonly ssrc = randomInt(1, 2 ** 32);
  private readonly sessionId = randomInt(2 ** 40);
  private version = 0;
  private keepAliveTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly agent: UserAgent,
    private readonly audioPort: Port,
    private readonly floorPort: Port,
  ) {
    const emit: EventEmitter<FloorEvents>["emit"] = (name, ...values) =>
      (this.events as EventEmitter).emit(name as string, ...values);
    this.floor = new FloorParticipant(this.ssrc, (message) => floorPort.send(writeFloorMessage(message)), { emit });
    // The SSRC is part of SRTP's nonce, and each has a replay window of its own: so the server does not choose it.
    this.speech = new Speech(audioPort, () => (this.protection ? this.ssrc : this.floor.audioSsrc));
  }

  static async open(agent: UserAgent): Promise<CallMedia> {
    const audioPort = await MediaPort.open(agent.localAddress);
    try {
      return new CallMedia(agent, audioPort, await MediaPort.open(agent.localAddress));
    } catch (error) {
      audioPort.close();
      throw error;
    }
  }

  /** TS 24.379 6.2.1, with the implicit floor request of 6.4. */
  offer(implicitRequest: boolean, { floorControl = true, secure, keyMessage }: OfferTerms = {}): BodyPart {
    const { packing } = this.agent.options;
    const local = { ...this.local({ implicitRequest, granted: implicitRequest }), keyMessage };
    return offerPart(floorControl ? local : { ...local, floorPort: 0 }, {
      octetAligned: packing && packing === "octet-aligned",
      secure,
    });
  }

  /** Our side of what has been agreed: the answer to `remote`, and as good as a later offer. */
  describe(remote: MediaDescription, keyMessage?: string): BodyPart {
    return answerPart(remote, { ...this.local({}), keyMessage });
  }

  /** SDP later in the call. Throws a 488 for what it cannot use, such as clear speech in a protected call. */
  readLater(message: SipMessage): MediaDescription {
    return readRemoteMedia(this.agent, message, { after: this.remote?.audio });
  }

  /** To be called before `aim`. There is no way back. */
  protect(protection: Protection): void {
    this.protection = protection;
    this.speech.srtp = protection.srtp;
  }

  /** Sends to the server's signalled address from now on, and takes media from no other. */
  aim(remote: MediaDescription, localPayloadType = remote.audio.payloadType): void {
    this.remote = remote;
    this.audioPort.aim(remote.audio);
    this.floorPort.aim(remote.floor);
    this.floor.terms = remote.floor
      ? { ...remote.floor, queueing: remote.floor.queueing && this.queueing }
      : { queueing: false };
    this.speech.packing = remote.audio.octetAligned ? "octet-aligned" : "bandwidth-efficient";
    this.speech.payloadTypes = { local: localPayloadType, remote: remote.audio.payloadType };
    this.keepAlive(KEEP_ALIVE_MS.first);
  }

  /** Takes new ports on the radio's present address. The next SDP names them. */
  async move(): Promise<void> {
    await Promise.all([this.audioPort, this.floorPort].map((port) => port.move(this.agent.localAddress)));
  }

  listen(): void {
    this.floorPort.listen((datagram) => {
      for (const message of readFloorMessages(datagram)) this.floor.receive(message);
    });
    this.audioPort.listen((datagram) => {
      const speech = this.speech.read(datagram);
      if (!speech) return;
      if (this.protection) this.floor.talkers.heardPeer();
      const talker = this.protection?.peer ?? this.floor.talkers.heard(speech.packet.ssrc);
      for (const frame of speech.frames) this.events.emit("frame", frame, speech.packet, talker);
    });
  }

  close(): void {
    clearTimeout(this.keepAliveTimer);
    this.floor.end();
    this.audioPort.close();
    this.floorPort.close();
  }

  private get queueing(): boolean {
    return this.agent.options.queueing ?? true;
  }

  private local(floor: FloorParameters): LocalMedia {
    return {
      host: this.agent.options.mediaAddress ?? this.agent.localAddress,
      audioPort: this.audioPort.number,
      floorPort: this.floorPort.number,
      sessionId: this.sessionId,
      version: ++this.version,
      floor: { priority: HIGHEST_PRIORITY, queueing: this.queueing, ...floor },
    };
  }

  private keepAlive(nextMs: number): void {
    clearTimeout(this.keepAliveTimer);
    if (this.floor.state === "ended") return;
    this.speech.keepAlive();
    this.floorPort.send(emptyReport(this.ssrc));
    this.keepAliveTimer = setTimeout(
      () => this.keepAlive(Math.min(nextMs * KEEP_ALIVE_MS.factor, KEEP_ALIVE_MS.longest)),
      nextMs,
    );
  }
}
