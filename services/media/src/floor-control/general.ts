import { DenyCause, RevokeCause } from "@mcptt/mcptt";
import { arbitrate, deny, settle } from "./arbitration.ts";
import type { FloorCall } from "./floor-call.ts";
import { addGrant, announce, enterFloorIdle, enterPendingRevoke, removeGrant, sendGranted } from "./grants.ts";
import { C7, C20, type FloorRequest, type GeneralState, type Grant } from "./model.ts";
import { isRemote } from "./remote-clients.ts";

/** The inputs of the general state machine. One that a state does not list is dropped. */
export interface GeneralInputs {
  /** Every participant that joined has been added, and the implicit requests among them arbitrated. */
  joined?(call: FloorCall): void;
  request?(call: FloorCall, request: FloorRequest): void;
  restored?(call: FloorCall): void;
  T4?(call: FloorCall): void;
  T7?(call: FloorCall, count: number): void;

  // These go to the state of one talker's grant.
  media?(call: FloorCall, grant: Grant): void;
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
    // A relay whose participating function is slow to open it again would miss a single Floor Idle.
    restored: (call) => call.start(call, "T7", 1),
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
      if (request.from.grant) sendGranted(call, request.from.grant);
      else arbitrate(call, request);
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
    request: arbitrate,
    release: endGrant,
    T1: endGrant,
    T3: endGrant,
  },
};

/** 6.3.4.3.3. The first of a call's participants asks implicitly, before the others are there. */
function requestWhileIdle(call: FloorCall, request: FloorRequest): void {
  const alone = call.participants.size === 1 && !isRemote(request) && !request.implicit && !call.policy.buffering;
  if (alone) deny(call, request, DenyCause.onlyOneParticipant);
  else if (request.from.member.receiveOnly) deny(call, request, DenyCause.receiveOnly);
  else addGrant(call, request, false);
  settle(call);
}

function endGrant(call: FloorCall, grant: Grant): void {
  removeGrant(call, grant);
  settle(call);
}
