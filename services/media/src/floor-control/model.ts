import type { FloorMessage, TrackInfo } from "@mcptt/mcptt";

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

/** Milliseconds (11.1). */
export type Durations = Record<"T1" | "T2" | "T3" | "T4" | "T7" | "T8" | "T20", number>;

/** How often a message is sent in all (11.2). The standard leaves it to us when to give up on T8. */
export const C7 = 10;
export const C8 = 3;
export const C20 = 3;

/** A joiner's first floor message can overtake its 200 OK and be lost, so the first repeat comes this soon. */
export const ENTRY_REPEAT_MS = 250;

/** What signalling has settled about a participant. */
export interface Member {
  readonly id: string;
  readonly user: string;
  readonly receiveOnly: boolean;
  /** The highest priority that it may ask for. */
  readonly maxPriority: number;
}

/** What the SDP answer told a joiner about its implicit floor request (14.3.4, 14.3.5). */
export type Implicit = "accepted" | "granted";

export interface Joiner {
  readonly member: Member;
  readonly implicit?: Implicit;
}

export interface Participant {
  member: Member;
  state: ParticipantState;
  /** From its last request or release, and echoed in what is sent to it alone. */
  trackInfo: TrackInfo | undefined;
  /** The cause that T8 repeats. */
  revokeCause: number;
}

/** A request as the arbitration sees it. */
export interface FloorRequest {
  readonly from: Participant;
  /** The effective priority (4.1.1.4). */
  readonly priority: number;
  readonly implicit?: Implicit;
}

/** A granted request. It owns the talker's timers. */
export interface Grant extends FloorRequest {
  readonly audioSsrc: number;
}

export type FloorEvent =
  | { kind: "granted"; member: Member; audioSsrc: number }
  | { kind: "released"; member: Member }
  | { kind: "revoked" | "denied"; member: Member; cause: number }
  | { kind: "inactive" };

export interface FloorOutputs {
  /** A message for many is the same object each time, so that it can be encoded once. */
  send(to: Member, message: FloorMessage): void;
  happened(event: FloorEvent): void;
}
