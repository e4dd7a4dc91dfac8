import type { EventEmitter } from "node:events";
import {
  FLOOR_MESSAGES,
  FloorIndicator,
  type FloorMessage,
  FloorSource,
  QueuePosition,
  RevokeCause,
} from "@mcptt/mcptt";
import { type Deferred, deferred } from "../deferred.ts";
import { FloorError } from "../errors.ts";
import { hasBit, type TalkerEvents, Talkers } from "./talkers.ts";

/** The `U:` states of TS 24.380 6.2.4. */
export type FloorState =
  "no-permission" | "pending-request" | "queued" | "has-permission" | "pending-release" | "ended";

export interface Rejection {
  cause?: number;
  phrase?: string;
}

export interface FloorEvents extends TalkerEvents {
  /** `duration` is the talk time in seconds, where the server states it. */
  granted: [{ duration?: number }];
  queued: [{ position?: number }];
  denied: [Rejection];
  revoked: [Rejection];
}

export interface FloorTerms {
  priority?: number;
  queueing: boolean;
}

/** T100, T101 and T104, and their counters (11.1.1, 11.2.1). */
const REPEAT_MS = 1000;
const MAX_SENDS = 3;
/** How long a grant that came from the queue waits for the user. */
const T132_MS = 2000;
const MAX_PRIORITY = 255;
const BESIDE_OTHERS = FloorIndicator.dualFloor | FloorIndicator.multiTalker;

/** The floor participant (TS 24.380 6.2.4). */
export class FloorParticipant {
  state: FloorState = "no-permission";
  readonly talkers: Talkers;
  terms: FloorTerms = { queueing: false };
  /** We lost the floor because the server no longer knew that we had it, as after its restart, and not to anyone. */
  forgotten = false;
  private held = false;
  private grant: Deferred<void> | undefined;
  private released: Deferred<void> | undefined;
  /** T100, T101, T104 or T132: a state has one at most. */
  private repeatTimer: NodeJS.Timeout | undefined;
  private grantedSsrc: number | undefined;
  /** What the request in hand asks for, if not the negotiated priority. */
  private priority: number | undefined;
  /** Bit G or I of our grant, which its Floor Release repeats. */
  private grantBits: number | undefined;

  constructor(
    private readonly ssrc: number,
    private readonly send: (message: FloorMessage) => void,
    private readonly events: Pick<EventEmitter<FloorEvents>, "emit">,
  ) {
    this.talkers = new Talkers(events as EventEmitter<TalkerEvents>, () => this.state === "has-permission");
  }

  /** The SSRC that the server wants on our speech. */
  get audioSsrc(): number {
    return this.grantedSsrc ?? this.ssrc;
  }

  /** 6.2.4.2.2: the SDP answer accepted our implicit request, which counts as the first Floor Request. */
  awaitImplicitGrant(): void {
    if (this.state !== "no-permission" && this.state !== "pending-release") return;
    this.priority = undefined;
    this.enterPendingRequest(1);
    this.confirmRelease();
  }

  /** TS 24.379 6.4: the heard party of ambient listening takes the floor unasked, and asks if the grant is lost. */
  hold(): void {
    this.held = true;
    this.awaitImplicitGrant();
  }

  /** 6.2.4.4.2 and 6.2.4.9.4, by Floor Granted or by mc_granted. */
  takeGrant({
    duration,
    audioSsrc,
    indicator = 0,
  }: {
    duration?: number;
    audioSsrc?: number;
    indicator?: number;
  }): void {
    const waiting = this.state === "pending-request" || this.state === "queued";
    if (!waiting && this.state !== "has-permission") return;
    this.grantedSsrc = audioSsrc ?? this.grantedSsrc;
    this.grantBits = indicator & BESIDE_OTHERS || undefined;
    if (audioSsrc !== undefined) this.talkers.remove(undefined, audioSsrc);
    if (!waiting) return;
    // A button that is still held takes the grant up. An implicit request that was queued has none.
    const unattended = this.state === "queued" && !this.grant;
    this.enter("has-permission");
    this.forgotten = false;
    if (unattended) this.repeatTimer = setTimeout(() => this.release(), T132_MS);
    this.grant?.resolve();
    this.grant = undefined;
    this.talkers.weBegin(this.grantBits !== undefined);
    this.events.emit("granted", { duration });
  }

  /** The user is there to talk, which stops T132. */
  takeUp(): void {
    if (this.state === "has-permission") clearTimeout(this.repeatTimer);
  }

  /** The button is pressed, and held until the promise settles. */
  request(priority?: number): Promise<void> {
    if (priority !== undefined && !(Number.isInteger(priority) && priority >= 0 && priority <= MAX_PRIORITY)) {
      return Promise.reject(
        new RangeError(`A floor priority is a whole number from 0 to ${MAX_PRIORITY}, not ${priority}`),
      );
    }
    if (this.state === "ended") return Promise.reject(new FloorError("ended"));
    this.takeUp();
    if (this.state === "has-permission") return Promise.resolve();
    const reranked = this.state === "queued" && priority !== this.priority;
    this.priority = priority;
    this.grant ??= deferred();
    const { promise } = this.grant;
    if (this.state === "no-permission" || reranked) this.enterPendingRequest(0);
    return promise;
  }

  /** The button is let go. Resolves when the server has confirmed it, or C100 has run out. */
  release(): Promise<void> {
    this.forgotten = false;
    if (this.state === "no-permission" || this.state === "ended") return Promise.resolve();
    this.failRequest(new FloorError("withdrawn"));
    this.released ??= deferred();
    if (this.state !== "pending-release") {
      const indicator = this.state === "has-permission" ? this.grantBits : undefined;
      this.enter("pending-release");
      this.repeat({ type: "release", ssrc: this.ssrc, indicator }, 0, () => this.enterNoPermission());
    }
    return this.released.promise;
  }

  /** 6.2.4.9.9, with T104. */
  askQueuePosition(): void {
    if (this.state === "queued")
      this.repeat({ type: "queuePositionRequest", ssrc: this.ssrc }, 0, () => this.release());
  }

  receive(message: FloorMessage): void {
    if (this.state === "ended") return;
    if (message.ackRequired) {
      const messageType = FLOOR_MESSAGES[message.type].subtype;
      this.send({ type: "ack", ssrc: this.ssrc, source: FloorSource.participant, messageType });
    }
    if (message.type === "granted") this.onGranted(message);
    else if (message.type === "taken") this.onTaken(message);
    else if (message.type === "idle") this.onIdle(message);
    else if (message.type === "releaseMultiTalker") this.onTalkerEnded(message);
    else if (message.type === "deny") this.onDeny(message);
    else if (message.type === "revoke") this.onRevoke(message);
    else if (message.type === "queuePositionInfo") this.onQueued(message);
  }

  end(): void {
    this.enter("ended");
    this.talkers.close();
    this.failRequest(new FloorError("ended"));
    this.released?.resolve();
  }

  private onGranted(message: FloorMessage<"granted">): void {
    if (this.held && this.state === "no-permission") this.enter("pending-request");
    // A grant that came after we gave up would block the group until the server's T1.
    if (this.state === "no-permission") this.send({ type: "release", ssrc: this.ssrc });
    else this.takeGrant(message);
  }

  private onTaken(message: FloorMessage<"taken">): void {
    const { grantedSsrc, state } = this;
    const listed = grantedSsrc === undefined ? undefined : message.audioSsrcs?.includes(grantedSsrc);
    // With queueing, the answer to our request follows the Floor Taken of the one that beat it.
    if (state === "pending-request" && !this.terms.queueing) this.giveUp(new FloorError("taken"));
    else if (state === "has-permission" && !(listed ?? hasBit(message, BESIDE_OTHERS))) this.enterNoPermission();
    else if (state === "pending-release" && !listed) this.enterNoPermission();
    this.talkers.taken(message, grantedSsrc);
  }

  private onIdle(message: FloorMessage<"idle">): void {
    const { state } = this;
    const partly = hasBit(message, FloorIndicator.dualFloor);
    if (state === "has-permission") this.forgotten = !partly;
    if (state === "queued" && !partly) this.giveUp(new FloorError("withdrawn"));
    else if (state === "pending-release" || (state === "has-permission" && !partly)) this.enterNoPermission();
    else if (state === "has-permission") this.grantBits = undefined;
    this.talkers.ended(message);
  }

  private onTalkerEnded({ userId, audioSsrc }: FloorMessage<"releaseMultiTalker">): void {
    const ours = audioSsrc !== undefined && audioSsrc === this.grantedSsrc;
    // A pending release waits for the Floor Idle or Floor Taken behind this, which would else meet our next request.
    if (ours && this.state === "has-permission") this.enterNoPermission();
    this.talkers.remove(userId, audioSsrc);
  }

  private onDeny({ reject }: FloorMessage<"deny">): void {
    if (this.state !== "pending-request" && this.state !== "queued") return;
    this.giveUp(new FloorError("denied", reject?.cause));
    this.events.emit("denied", reject ?? {});
  }

  private onRevoke(message: FloorMessage<"revoke">): void {
    if (this.state === "no-permission") this.send({ type: "release", ssrc: this.ssrc });
    if (this.state !== "has-permission") return;
    if (hasBit(message, FloorIndicator.dualFloor)) this.grantBits = FloorIndicator.dualFloor;
    void this.release();
    this.forgotten = message.reject?.cause === RevokeCause.noPermission;
    this.events.emit("revoked", message.reject ?? {});
  }

  private onQueued({ queueInfo }: FloorMessage<"queuePositionInfo">): void {
    if (this.state !== "pending-request" && this.state !== "queued") return;
    const position = queueInfo?.position;
    if (position === QueuePosition.notQueued) {
      // The server has lost our request, as its restart would.
      if (this.state === "queued") this.enterPendingRequest(0);
      return;
    }
    this.enter("queued");
    this.events.emit("queued", { position: position === QueuePosition.undisclosed ? undefined : position });
  }

  private enter(state: FloorState): void {
    clearTimeout(this.repeatTimer);
    this.state = state;
  }

  private enterPendingRequest(alreadySent: number): void {
    this.enter("pending-request");
    const request: FloorMessage = { type: "request", ssrc: this.ssrc, priority: this.priority ?? this.terms.priority };
    this.repeat(request, alreadySent, () => this.giveUp(new FloorError("unanswered")));
  }

  private enterNoPermission(): void {
    this.enter("no-permission");
    this.confirmRelease();
    // The button was pressed again while the release was pending.
    if (this.grant) this.enterPendingRequest(0);
  }

  private confirmRelease(): void {
    this.released?.resolve();
    this.released = undefined;
  }

  private giveUp(error: FloorError): void {
    this.failRequest(error);
    this.enterNoPermission();
  }

  private failRequest(error: FloorError): void {
    this.grant?.reject(error);
    this.grant = undefined;
  }

  private repeat(message: FloorMessage, alreadySent: number, exhausted: () => void): void {
    let sends = alreadySent;
    const expire = (): void => {
      if (sends++ === MAX_SENDS) {
        exhausted();
        return;
      }
      this.repeatTimer = setTimeout(expire, REPEAT_MS);
      this.send(message);
    };
    clearTimeout(this.repeatTimer);
    if (alreadySent > 0) this.repeatTimer = setTimeout(expire, REPEAT_MS);
    else expire();
  }
}
