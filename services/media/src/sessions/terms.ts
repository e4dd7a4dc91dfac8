import { FloorIndicator, MAX_TALKERS } from "@mcptt/mcptt";
import { CallPriority, ImplicitRequest, type Leg, LegRole, type Remote, type Settings } from "@mcptt/proto/media";
import type { Implicit, Member, Policy } from "../floor-control/model.ts";
import type { MediaSettings } from "../settings.ts";

// What the controlling function says of a session, in the terms of floor control.

/** TS 24.380 11.1. */
const DEFAULT_T2_MS = 30_000;
const DEFAULT_T4_MS = 30_000;
const MAX_PRIORITY = 255;
/** The most that our SDP offers, because the MCOP client reads one digit. */
const ONE_DIGIT_PRIORITY = 9;

export const IMPLICIT: Partial<Record<ImplicitRequest, Implicit>> = {
  [ImplicitRequest.IMPLICIT_REQUEST_ACCEPTED]: "accepted",
  [ImplicitRequest.IMPLICIT_REQUEST_GRANTED]: "granted",
};

const PRIORITY_BITS: Partial<Record<CallPriority, number>> = {
  [CallPriority.CALL_PRIORITY_EMERGENCY]: FloorIndicator.emergency,
  [CallPriority.CALL_PRIORITY_IMMINENT_PERIL]: FloorIndicator.imminentPeril,
};

const ROLES: Partial<Record<LegRole, Member["role"]>> = {
  [LegRole.LEG_ROLE_CONTROLLING]: "controlling",
  [LegRole.LEG_ROLE_NON_CONTROLLING]: "non-controlling",
};

export function memberOf(leg: Leg, { priority, queueing }: Remote): Member {
  const { id, user, receiveOnly, userPriority, mayOverride, inEmergency, multiTalker, anonymous } = leg;
  const understated = priority === 0 || priority === ONE_DIGIT_PRIORITY;
  const maxPriority = Math.min(understated ? Math.max(priority, userPriority) : priority, MAX_PRIORITY);
  const negotiatedPriority = Math.min(priority, MAX_PRIORITY);
  const role = ROLES[leg.role];
  return {
    id,
    role,
    user,
    receiveOnly,
    negotiatedPriority,
    maxPriority,
    // Another function follows one talker; Track Info says which of its clients can queue.
    queueing: queueing && !role,
    mayOverride,
    inEmergency,
    multiTalker,
    anonymous,
  };
}

function modeOf({ audioCutIn, maxTalkers, dualFloor }: Settings): Policy["mode"] {
  if (audioCutIn) return "audio cut-in";
  if (maxTalkers > 1) return "multi-talker";
  return dualFloor ? "dual floor" : "single";
}

export function policyOf(settings: Settings, process: MediaSettings): Policy {
  const { broadcast, heldFloor, buffering } = settings;
  const callType = (PRIORITY_BITS[settings.priority] ?? 0) | (broadcast ? FloorIndicator.broadcast : 0);
  return {
    mode: modeOf(settings),
    maxTalkers: Math.min(settings.maxTalkers, MAX_TALKERS),
    maxQueue: process.MCPTT_FLOOR_QUEUE,
    callType: (callType || FloorIndicator.normal) | (settings.temporaryGroup ? FloorIndicator.temporaryGroup : 0),
    oneWay: broadcast || heldFloor,
    buffering,
    durations: {
      T1: heldFloor ? Infinity : process.MCPTT_FLOOR_T1_MS,
      T2: settings.noTalkLimit ? Infinity : settings.maxTalkTimeMs || DEFAULT_T2_MS,
      T3: process.MCPTT_FLOOR_T3_MS,
      T4: settings.hangTimeMs || DEFAULT_T4_MS,
      T7: process.MCPTT_FLOOR_T7_MS,
      T8: process.MCPTT_FLOOR_T8_MS,
      T20: process.MCPTT_FLOOR_T20_MS,
    },
  };
}
