import type { FloorMessage, TrackInfo } from "@mcptt/mcptt";
import { floorCounters } from "@mcptt/mcptt";

/** TS 24.380 6.3.4. */
export type GeneralState = "Start-stop" | "Floor Idle" | "Floor Taken" | "pending Floor Revoke";

/** TS 24.380 6.3.5. */
export type ParticipantState =
  | "Start-stop"
  | "not permitted and Floor Idle"
  | "not permitted and Floor Taken"
  | "permitted"
  | "pending Floor Revoke"
  | "not permitted but sends media";

/** Milliseconds (11.1); Infinity for a timer that never expires. T1 and T2 serve as T11 and T12 too. */
export type Durations = Record<"T1" | "T2" | "T3" | "T4" | "T7" | "T8" | "T20", number>;

/** How often a message is sent in all (11.2). The standard leaves it to us when to give up on T8. */
export const { C7, C20 } = floorCounters;
export const C8 = 3;

/** A joiner's first floor message can overtake its 200 OK and be lost, so the first repeat comes this soon. */
export const ENTRY_REPEAT_MS = 250;

/** What signalling has settled about a participant. */
export interface Member {
  readonly id: string;
  readonly user: string;
  readonly receiveOnly: boolean;
  /** Its mc_priority, 0 for none. A request for this or more has `maxPriority`. */
  readonly negotiatedPriority: number;
  readonly maxPriority: number;
  /** It negotiated mc_queueing. We take that as the sign, too, of a client that can follow several talkers. */
  readonly queueing: boolean;
  readonly mayOverride: boolean;
  readonly inEmergency: boolean;
  /** It may talk beside others in a multi-talker call. */
  readonly multiTalker: boolean;
  readonly anonymous: boolean;
  /** None for a client of our own. A remote client is one behind a non-controlling function, and has that leg's `id`. */
  readonly role?: "controlling" | "non-controlling" | "remote client";
}

/** What signalling and configuration have settled about the call. */
export interface Policy {
  readonly durations: Durations;
  readonly mode: "single" | "audio cut-in" | "dual floor" | "multi-talker";
  /** In a multi-talker call. */
  readonly maxTalkers: number;
  readonly maxQueue: number;
  /** The Floor Indicator's bits A to E, and H. */
  readonly callType: number;
  /** Nobody may ask for a floor that another has: a broadcast, or ambient listening. */
  readonly oneWay: boolean;
  /** Speech is kept for those who have yet to join, so the only participant may talk. */
  readonly buffering: boolean;
}

/** What the SDP answer told a joiner about its implicit floor request (14.3.4, 14.3.5). */
export type Implicit = "accepted" | "granted";

export interface Joiner {
  readonly member: Member;
  readonly implicit?: Implicit;
  readonly replaying?: Talker;
}

export interface Participant {
  member: Member;
  state: ParticipantState;
  /** From its last request or release, and echoed in what is sent to it alone. */
  trackInfo: TrackInfo | undefined;
  /** The cause that T8 repeats. */
  revokeCause: number;
  grant: Grant | undefined;
  /** Whose buffered speech it is hearing. Until that is over, it is told of no other talker. */
  replaying: Talker | undefined;
}

/** A request as the arbitration sees it. */
export interface FloorRequest {
  readonly from: Participant;
  /** The effective priority (4.1.1.4). */
  readonly priority: number;
  readonly implicit?: Implicit;
}

/** A granted request. It owns the talker's timers, and each of several talkers goes through G's states on its own. */
export interface Grant extends FloorRequest {
  readonly audioSsrc: number;
  state: "Floor Taken" | "pending Floor Revoke";
  /** It is the overriding talker of a dual floor (6.3.6). */
  dual: boolean;
}

/** What Floor Taken says. */
export interface Talker {
  readonly member: Member;
  readonly audioSsrc: number;
}

export type FloorEvent =
  | ({ kind: "granted" } & Talker)
  | { kind: "released" | "dequeued"; member: Member }
  | { kind: "queued"; member: Member; ahead: number }
  | { kind: "revoked" | "denied"; member: Member; cause: number }
  | { kind: "inactive" };

export type ClientMessage = FloorMessage<"request" | "release" | "queuePositionRequest">;

export const isClientMessage = (message: FloorMessage): message is ClientMessage =>
  message.type === "request" || message.type === "release" || message.type === "queuePositionRequest";

/** What a session needs of floor control, whether that arbitrates or relays. */
export interface Floor {
  policy: Policy;
  /** Of the last Floor Idle or Floor Taken. */
  sequence: number;
  /** Somebody has joined. */
  readonly started: boolean;
  /** The legs whose speech is taken. */
  readonly talkers: readonly string[];
  readonly timers: { readonly wakeAt: number };
  isForemost(id: string): boolean;
  join(joiners: readonly Joiner[], now: number): void;
  leave(ids: readonly string[], now: number): void;
  change(member: Member, now: number): void;
  upgrade(id: string, now: number): void;
  receive(id: string, message: FloorMessage, now: number): void;
  replay(id: string, talker: Talker | undefined, now: number): void;
  media(id: string, now: number, ssrc: number): boolean;
  moved(id: string, now: number): void;
  /** Its participants were in the call before this process had it, and the way to some may not be open again yet. */
  restored?(now: number): void;
  expire(now: number): void;
  newAudioSsrc(): number;
  /** Control passes elsewhere: talkers are revoked and waiting requests denied. It takes no input after this. */
  resign(): void;
}

export interface FloorOutputs {
  /** A message for many is the same object each time, so that it can be encoded once. */
  send(to: Member, message: FloorMessage): void;
  happened(event: FloorEvent): void;
}
