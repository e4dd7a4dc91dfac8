import { DenyCause, RevokeCause } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import { floorGranted, floorRefusal, floorStatus } from "./messages.ts";
import { C7, C20, ENTRY_REPEAT_MS, type FloorRequest, type GeneralState, type Grant } from "./model.ts";

/** The inputs of the general state machine. One that a state does not list is dropped. */
export interface GeneralInputs {
  /** Every participant that joined has been added, and the implicit requests among them arbitrated. */
  joined?(call: FloorCall): void;
  request?(call: FloorCall, request: FloorRequest): void;
  T4?(call: FloorCall): void;
  T7?(call: FloorCall, count: number): void;

  media?(call: FloorCall, grant: Grant): void;
  /** The talker has sent Floor Release, or has left the call. */
  release?(call: FloorCall, grant: Grant): void;
  /** The talker has become receive-only. */
  forbidden?(call: FloorCall, grant: Grant): void;
  T1?(call: FloorCall, grant: Grant): void;
  T2?(call: FloorCall, grant: Grant): void;
  T3?(call: FloorCall, grant: Grant): void;
  T20?(call: FloorCall, grant: Grant, count: number): void;
}

/** TS 24.380 6.3.4: one for each call. */
export const GENERAL: Record<GeneralState, GeneralInputs> = {
  // 6.3.4.2
  "Start-stop": {
    request: requestWhileIdle,
    joined: enterFloorIdle,
  },

  // 6.3.4.3
  "Floor Idle": {
    request: requestWhileIdle,
    T7(call, count) {
      announce(call);
      if (count + 1 < C7) call.start(call, "T7", count + 1);
    },
    // Whether to release the call is for the controlling function to decide.
    T4(call) {
      call.outputs.happened({ kind: "inactive" });
      call.start(call, "T4");
    },
  },

  // 6.3.4.4
  "Floor Taken": {
    media(call, grant) {
      call.start(grant, "T1");
      if (!call.timers.get(grant, "T2")) call.start(grant, "T2");
      call.timers.stop(grant, "T20");
    },
    request(call, request) {
      if (request.from === call.grant?.from) sendGranted(call, call.grant);
      else denyWhileTaken(call, request);
    },
    release: endGrant,
    forbidden: (call, grant) => enterPendingRevoke(call, grant, RevokeCause.noPermission),
    T1: endGrant,
    T2: (call, grant) => enterPendingRevoke(call, grant, RevokeCause.burstTooLong),
    T20(call, grant, count) {
      sendGranted(call, grant);
      if (count + 1 < C20) call.start(grant, "T20", count + 1);
    },
  },

  // 6.3.4.5
  "pending Floor Revoke": {
    media: (call, grant) => call.start(grant, "T1"),
    request: denyWhileTaken,
    release: endGrant,
    T1: endGrant,
    T3: endGrant,
  },
};

/** 6.3.4.3.3. The first of a call's participants asks implicitly, before the others are there. */
function requestWhileIdle(call: FloorCall, request: FloorRequest): void {
  if (call.participants.size === 1 && !request.implicit) deny(call, request, DenyCause.onlyOneParticipant);
  else if (request.from.member.receiveOnly) deny(call, request, DenyCause.receiveOnly);
  else enterFloorTaken(call, request);
}

/** 6.3.5.4.4, with neither queueing nor pre-emption. Floor Taken alone answers an implicit request (6.3.5.2.2). */
function denyWhileTaken(call: FloorCall, request: FloorRequest): void {
  if (request.from.member.receiveOnly) deny(call, request, DenyCause.receiveOnly);
  else if (!request.implicit) deny(call, request, DenyCause.anotherHasPermission);
}

/** 6.3.4.3.2. */
function enterFloorIdle(call: FloorCall): void {
  call.state = "Floor Idle";
  announce(call);
  call.start(call, "T7");
  call.start(call, "T4");
}

/** 6.3.4.4.2. */
function enterFloorTaken(call: FloorCall, request: FloorRequest): void {
  const grant: Grant = { ...request, audioSsrc: call.newAudioSsrc() };
  call.state = "Floor Taken";
  call.grant = grant;
  call.timers.stopAll(call);
  call.u(grant.from).granted?.(call, grant.from);
  if (grant.implicit !== "granted") sendGranted(call, grant);
  announce(call);
  call.start(grant, "T1");
  if (grant.implicit === "accepted") call.startFor(ENTRY_REPEAT_MS, grant, "T20");
  call.outputs.happened({ kind: "granted", member: grant.from.member, audioSsrc: grant.audioSsrc });
}

/** 6.3.4.5.2. */
function enterPendingRevoke(call: FloorCall, grant: Grant, cause: number): void {
  call.state = "pending Floor Revoke";
  call.timers.stopAll(grant);
  call.u(grant.from).revoked?.(call, grant.from, cause);
  call.start(grant, "T3");
  call.outputs.happened({ kind: "revoked", member: grant.from.member, cause });
}

function endGrant(call: FloorCall, grant: Grant): void {
  call.grant = undefined;
  call.timers.stopAll(grant);
  call.outputs.happened({ kind: "released", member: grant.from.member });
  enterFloorIdle(call);
}

/** Floor Idle to all, or Floor Taken to all but the talker. */
function announce(call: FloorCall): void {
  const status = floorStatus(call);
  for (const to of call.participants.values()) {
    if (to !== call.grant?.from) call.u(to).status(call, to, status);
  }
}

function sendGranted(call: FloorCall, grant: Grant): void {
  call.outputs.send(grant.from.member, floorGranted(call, grant));
}

function deny(call: FloorCall, { from }: FloorRequest, cause: number): void {
  call.outputs.send(from.member, floorRefusal(call, "deny", from, cause));
  call.outputs.happened({ kind: "denied", member: from.member, cause });
}
