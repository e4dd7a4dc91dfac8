import { RevokeCause } from "@mcptt/mcptt";
import { Announcement } from "./announcement.ts";
import { dequeue, settle } from "./arbitration.ts";
import type { FloorCall } from "./floor-call.ts";
import { floorGranted, floorRefusal, queuePositionInfo } from "./messages.ts";
import {
  C8,
  ENTRY_REPEAT_MS,
  type FloorRequest,
  type Implicit,
  type Participant,
  type ParticipantState,
} from "./model.ts";

/** The inputs of a participant's state machine. One that a state does not list is dropped. */
export interface ParticipantInputs {
  // From the participant.
  request?(call: FloorCall, request: FloorRequest): void;
  release?(call: FloorCall, from: Participant): void;
  positionRequest?(call: FloorCall, from: Participant): void;
  media?(call: FloorCall, from: Participant): void;
  /** What was sent to it so far may have been lost: it has only just joined, or its address has changed. */
  uninformed?(call: FloorCall, participant: Participant): void;

  // From the general state machine.
  status(call: FloorCall, to: Participant, news: Announcement): void;
  granted?(call: FloorCall, to: Participant): void;
  revoked?(call: FloorCall, to: Participant, cause: number): void;

  T8?(call: FloorCall, participant: Participant, count: number): void;
}

const notPermitted: ParticipantInputs = {
  request: toGeneral,
  release: giveUpRequest,
  positionRequest: sendPosition,
  // The standard revokes in Floor Idle only after a release. We always do: a talker from before a restart of this
  // process stops for nothing but Floor Revoke.
  media: enterSendsMedia,
  uninformed: sendStatus,
  status(call, to, news) {
    becomeListener(call, to);
    if (news.concerns(to)) news.sendTo(to);
  },
  granted: enterPermitted,
};

const talking = {
  release: (call, { grant }) => grant && call.of(grant).release?.(call, grant),
  media: (call, { grant }) => grant && call.of(grant).media?.(call, grant),
  // One who still has its grant is told only of the talkers beside it.
  status: (call, to, news) => (to.grant ? news.sendTo(to) : enterNotPermitted(call, to, news)),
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
    uninformed: (call, { member, grant }) => grant && call.outputs.send(member, floorGranted(call, grant)),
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
    release: giveUpRequest,
    positionRequest: sendPosition,
    // Not in the standard, which would lock out a radio whose Floor Release was lost.
    request(call, request) {
      becomeListener(call, request.from);
      toGeneral(call, request);
    },
    uninformed: (call, to) => new Announcement(call).sendTo(to),
    status: (_call, to, news) => news.concerns(to) && news.sendTo(to),
    granted: enterPermitted,
    T8(call, participant, count) {
      if (count < C8) revoke(call, participant, participant.revokeCause, count + 1);
      else sendStatus(call, participant);
    },
  },
};

/** 6.3.5.2.2, once the implicit requests have been arbitrated: a joiner without the floor is told who has it. */
export function completeEntry(call: FloorCall, joiner: Participant, implicit: Implicit | undefined): void {
  if (joiner.grant) return;
  if (joiner.state === "Start-stop") sendStatus(call, joiner);
  // Its SDP answer promised it a floor that it cannot have.
  if (implicit === "granted") enterSendsMedia(call, joiner);
  call.startFor(ENTRY_REPEAT_MS, joiner, "entry");
}

/** A joiner's Floor Idle or Floor Taken is repeated just as an implicit request's Floor Granted is. */
export function repeatEntry(call: FloorCall, joiner: Participant, count: number): void {
  call.u(joiner).uninformed?.(call, joiner);
  if (count === 1) call.startFor(call.policy.durations.T20, joiner, "entry", count + 1);
}

function toGeneral(call: FloorCall, request: FloorRequest): void {
  call.g.request?.(call, request);
}

function sendStatus(call: FloorCall, to: Participant): void {
  enterNotPermitted(call, to, new Announcement(call));
}

/** 6.3.5.4.5. */
function giveUpRequest(call: FloorCall, from: Participant): void {
  dequeue(call, from);
  sendStatus(call, from);
  settle(call);
}

/** 6.3.5.4.7. */
function sendPosition(call: FloorCall, to: Participant): void {
  call.outputs.send(to.member, queuePositionInfo(call, to));
}

function enterNotPermitted(call: FloorCall, to: Participant, news: Announcement): void {
  becomeListener(call, to);
  news.sendTo(to);
}

export function becomeListener(call: FloorCall, participant: Participant): void {
  participant.state = call.grants.length > 0 ? "not permitted and Floor Taken" : "not permitted and Floor Idle";
  call.timers.stop(participant, "T8");
}

function enterPermitted(call: FloorCall, to: Participant): void {
  to.state = "permitted";
  call.timers.stop(to, "T8");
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
