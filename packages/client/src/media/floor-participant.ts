import type { EventEmitter } from "node:events";
import { FLOOR_MESSAGES, FloorIndicator, type FloorMessage, FloorSource, RevokeCause } from "@mcptt/mcptt";
import { type Deferred, deferred } from "../deferred.ts";
import { FloorError } from "../errors.ts";

/** The `U:` states of TS 24.380 6.2.4. */
export type FloorState =
  "no-permission" | "pending-request" | "queued" | "has-permission" | "pending-release" | "ended";

export interface Rejection {
  cause?: number;
  phrase?: string;
}

export interface FloorEvents {
  /** Someone else has the floor. The MCPTT ID is absent under privacy. */
  talker: [id: string | undefined];
  idle: [];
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
/** The end of a talker's speech, when no Floor Idle says so. */
const T103_MS = 4000;

/** The floor participant (TS 24.380 6.2.4). */
export class FloorParticipant {
  state: FloorState = "no-permission";
  /** Who else holds the floor; undefined until the server has said. */
  holder: { id: string | undefined } | "nobody" | undefined;
  /** The SSRC that the server wants on our speech. */
  audioSsrc: number;
  terms: FloorTerms = { queueing: false };
  /** We lost the floor because the server no longer knew that we had it, as after its restart, and not to anyone. */
  forgotten = false;
  private grant: Deferred<void> | undefined;
  private released: Deferred<void> | undefined;
  private repeatTimer: NodeJS.Timeout | undefined;
  private t103: NodeJS.Timeout | undefined;

  constructor(
    private readonly ssrc: number,
    private readonly send: (message: FloorMessage) => void,
    private readonly events: Pick<EventEmitter<FloorEvents>, "emit">,
  ) {
    this.audioSsrc = ssrc;
  }

  /** 6.2.4.2.2: the SDP answer accepted our implicit request, which counts as the first Floor Request. */
  awaitImplicitGrant(): void {
    this.enterPendingRequest(1);
  }

  /** 6.2.4.4.2, by Floor Granted or by mc_granted. */
  takeGrant({ duration, audioSsrc }: { duration?: number; audioSsrc?: number }): void {
    if (this.state !== "pending-request" && this.state !== "queued") return;
    this.enter("has-permission");
    this.forgotten = false;
    this.audioSsrc = audioSsrc ?? this.audioSsrc;
    this.setHolder(undefined);
    this.grant?.resolve();
    this.grant = undefined;
    this.events.emit("granted", { duration });
  }

  /** The button is pressed, and held until the promise settles. So a queued grant is taken up without T132. */
  request(): Promise<void> {
    if (this.state === "ended") return Promise.reject(new FloorError("ended"));
    if (this.state === "has-permission") return Promise.resolve();
    this.grant ??= deferred();
    const { promise } = this.grant;
    if (this.state === "no-permission") this.enterPendingRequest(0);
    return promise;
  }

  /** The button is let go. Resolves when the server has confirmed it, or C100 has run out. */
  release(indicator?: number): Promise<void> {
    this.forgotten = false;
    if (this.state === "no-permission" || this.state === "ended") return Promise.resolve();
    this.failRequest(new FloorError("withdrawn"));
    this.released ??= deferred();
    if (this.state !== "pending-release") {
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
    else if (message.type === "taken" || message.type === "idle") this.onHolder(message);
    else if (message.type === "deny") this.onDeny(message);
    else if (message.type === "revoke") this.onRevoke(message);
    else if (message.type === "queuePositionInfo") this.onQueued(message);
  }

  heardSpeech(): void {
    if (this.state === "has-permission") return;
    this.t103 = this.t103?.refresh() ?? setTimeout(() => this.setHolder("nobody"), T103_MS);
  }

  end(): void {
    this.enter("ended");
    this.setHolder(undefined);
    this.failRequest(new FloorError("ended"));
    this.released?.resolve();
  }

  private onGranted(message: FloorMessage<"granted">): void {
    // A grant that came after we gave up would block the group until the server's T1.
    if (this.state === "no-permission") this.send({ type: "release", ssrc: this.ssrc });
    else this.takeGrant(message);
  }

  private onHolder(message: FloorMessage<"taken" | "idle">): void {
    const taken = message.type === "taken";
    if (this.state === "has-permission" && dualFloorBit(message)) return;
    if (this.state === "has-permission") this.forgotten = !taken;
    // With queueing, the answer to our request follows the Floor Taken of the one that beat it.
    if (this.state === "pending-request" && taken && !this.terms.queueing) this.giveUp(new FloorError("taken"));
    else if (this.state === "queued" && !taken) this.giveUp(new FloorError("withdrawn"));
    else if (this.state === "has-permission" || this.state === "pending-release") this.enterNoPermission();
    this.setHolder(taken ? { id: message.grantedParty } : "nobody");
  }

  private onDeny({ reject }: FloorMessage<"deny">): void {
    if (this.state !== "pending-request" && this.state !== "queued") return;
    this.giveUp(new FloorError("denied", reject?.cause));
    this.events.emit("denied", reject ?? {});
  }

  private onRevoke(message: FloorMessage<"revoke">): void {
    if (this.state === "no-permission") this.send({ type: "release", ssrc: this.ssrc });
    if (this.state !== "has-permission") return;
    void this.release(dualFloorBit(message));
    this.forgotten = message.reject?.cause === RevokeCause.noPermission;
    this.events.emit("revoked", message.reject ?? {});
  }

  private onQueued({ queueInfo }: FloorMessage<"queuePositionInfo">): void {
    if (this.state !== "pending-request" && this.state !== "queued") return;
    this.enter("queued");
    this.events.emit("queued", { position: queueInfo?.position });
  }

  private enter(state: FloorState): void {
    clearTimeout(this.repeatTimer);
    this.state = state;
  }

  private enterPendingRequest(alreadySent: number): void {
    this.enter("pending-request");
    const request: FloorMessage = { type: "request", ssrc: this.ssrc, priority: this.terms.priority };
    this.repeat(request, alreadySent, () => this.giveUp(new FloorError("unanswered")));
  }

  private enterNoPermission(): void {
    this.enter("no-permission");
    this.released?.resolve();
    this.released = undefined;
    // The button was pressed again while the release was pending.
    if (this.grant) this.enterPendingRequest(0);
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

  /** The server repeats Floor Idle and Floor Taken, so only a change is an event. */
  private setHolder(holder: FloorParticipant["holder"]): void {
    const before = this.holder;
    this.holder = holder;
    clearTimeout(this.t103);
    this.t103 = undefined;
    if (holder === "nobody") {
      if (before !== "nobody") this.events.emit("idle");
    } else if (holder && (typeof before !== "object" || before.id !== holder.id)) {
      this.events.emit("talker", holder.id);
    }
  }
}

const dualFloorBit = ({ indicator = 0 }: { indicator?: number }): number | undefined =>
  indicator & FloorIndicator.dualFloor || undefined;
