import { type FloorMessage, RevokeCause } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import { floorGranted, floorRefusal, floorStatus } from "./messages.ts";
import {
  C8,
  ENTRY_REPEAT_MS,
  type FloorRequest,
  type Implicit,
  type Participant,
  type ParticipantState,
} from "./model.ts";

type Status = FloorMessage<"idle" | "taken">;

/** The inputs of a participant's state machine. One that a state does not list is dropped. */
export interface ParticipantInputs {
  // From the participant.
  request?(call: FloorCall, request: FloorRequest): void;
  release?(call: FloorCall, from: Participant): void;
  media?(call: FloorCall, from: Participant): void;
  /** What was sent to it so far may have been lost: it has only just joined, or its address has changed. */
  uninformed?(call: FloorCall, participant: Participant): void;

  // From the general state machine.
  status(call: FloorCall, to: Participant, status: Status): void;
  granted?(call: FloorCall, to: Participant): void;
  revoked?(call: FloorCall, to: Participant, cause: number): void;

  T8?(call: FloorCall, participant: Participant, count: number): void;
}

const notPermitted: ParticipantInputs = {
  request: toGeneral,
  release: sendStatus,
  // The standard revokes in Floor Idle only after a release. We always do: a talker from before a restart of this
  // process stops for nothing but Floor Revoke.
  media: enterSendsMedia,
  uninformed: sendStatus,
  status: enterNotPermitted,
  granted: enterPermitted,
};

const talking = {
  release: (call) => call.grant && call.g.release?.(call, call.grant),
  media: (call) => call.grant && call.g.media?.(call, call.grant),
  status: enterNotPermitted,
} satisfies ParticipantInputs;

/** TS 24.380 6.3.5: one for each participant. */
export const PARTICIPANT: Record<ParticipantState, ParticipantInputs> = {
  // 6.3.5.2
  "Start-stop": { request: toGeneral, status: enterNotPermitted, granted: enterPermitted },

  // 6.3.5.3 and 6.3.5.4
  "not permitted and Floor Idle": notPermitted,
  "not permitted and Floor Taken": notPermitted,

  // 6.3.5.5
  permitted: {
    ...talking,
    request: toGeneral,
    uninformed: (call, { member }) => call.grant && call.outputs.send(member, floorGranted(call, call.grant)),
    revoked(call, to, cause) {
      to.state = "pending Floor Revoke";
      revoke(call, to, cause);
    },
  },

  // 6.3.5.6
  "pending Floor Revoke": {
    ...talking,
    T8: (call, participant, count) => revoke(call, participant, participant.revokeCause, count + 1),
  },

  // 6.3.5.7
  "not permitted but sends media": {
    release: sendStatus,
    // Not in the standard, which would lock out a radio whose Floor Release was lost.
    request(call, request) {
      becomeListener(call, request.from);
      toGeneral(call, request);
    },
    uninformed: (call, { member }) => call.outputs.send(member, floorStatus(call)),
    status: (call, to, status) => call.outputs.send(to.member, status),
    T8(call, participant, count) {
      if (count < C8) revoke(call, participant, participant.revokeCause, count + 1);
      else sendStatus(call, participant);
    },
  },
};

/** 6.3.5.2.2, once the implicit requests have been arbitrated: a joiner without the floor is told who has it. */
export function completeEntry(call: FloorCall, joiner: Participant, implicit: Implicit | undefined): void {
  if (joiner.state === "permitted") return;
  if (joiner.state === "Start-stop") sendStatus(call, joiner);
  // Its SDP answer promised it a floor that it cannot have.
  if (implicit === "granted") enterSendsMedia(call, joiner);
  call.startFor(ENTRY_REPEAT_MS, joiner, "entry");
}

/** A joiner's Floor Idle or Floor Taken is repeated just as an implicit request's Floor Granted is. */
export function repeatEntry(call: FloorCall, joiner: Participant, count: number): void {
  call.u(joiner).uninformed?.(call, joiner);
  if (count === 1) call.startFor(call.durations.T20, joiner, "entry", count + 1);
}

function toGeneral(call: FloorCall, request: FloorRequest): void {
  call.g.request?.(call, request);
}

function sendStatus(call: FloorCall, to: Participant): void {
  enterNotPermitted(call, to, floorStatus(call));
}

function enterNotPermitted(call: FloorCall, to: Participant, status: Status): void {
  becomeListener(call, to);
  call.outputs.send(to.member, status);
}

function becomeListener(call: FloorCall, participant: Participant): void {
  participant.state = call.grant ? "not permitted and Floor Taken" : "not permitted and Floor Idle";
  call.timers.stop(participant, "T8");
}

function enterPermitted(_call: FloorCall, to: Participant): void {
  to.state = "permitted";
}

function enterSendsMedia(call: FloorCall, from: Participant): void {
  from.state = "not permitted but sends media";
  revoke(call, from, RevokeCause.noPermission);
}

function revoke(call: FloorCall, to: Participant, cause: number, count = 1): void {
  to.revokeCause = cause;
  call.outputs.send(to.member, floorRefusal(call, "revoke", to, cause));
  call.start(to, "T8", count);
}
