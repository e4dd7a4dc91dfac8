import { FLOOR_MESSAGES, FloorIndicator, type FloorMessage, FloorSource, MAX_FLOOR_FIELD_BYTES } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import type { Grant, Participant } from "./model.ts";

// Only Release 13 fields are sent, and no Floor Indicator in Deny or Revoke: the MCOP client drops such messages whole.

const indicator = FloorIndicator.normal;

/** Floor Taken (8.2.9) while somebody has the floor, else Floor Idle (8.2.8). */
export function floorStatus(call: FloorCall): FloorMessage<"idle" | "taken"> {
  const { ssrc, grant } = call;
  call.sequence = (call.sequence + 1) & 0xffff;
  if (!grant) return { type: "idle", ssrc, sequence: call.sequence, indicator };
  const { user } = grant.from.member;
  return {
    type: "taken",
    ssrc,
    grantedParty: Buffer.byteLength(user) <= MAX_FLOOR_FIELD_BYTES ? user : undefined,
    permissionToRequest: true,
    sequence: call.sequence,
    indicator,
    audioSsrc: grant.audioSsrc,
  };
}

/** 8.2.5. The duration is what is left of T2 (6.3.4.4.8). */
export function floorGranted(call: FloorCall, grant: Grant): FloorMessage<"granted"> {
  const left = call.timeLeft(grant, "T2") ?? call.durations.T2;
  const duration = Math.min(0xffff, Math.max(1, Math.round(left / 1000)));
  const { audioSsrc, priority, from } = grant;
  return { type: "granted", ssrc: call.ssrc, duration, audioSsrc, priority, trackInfo: from.trackInfo, indicator };
}

/** 8.2.6 and 8.2.10. */
export function floorRefusal(call: FloorCall, type: "deny" | "revoke", to: Participant, cause: number): FloorMessage {
  return { type, ssrc: call.ssrc, reject: { cause }, trackInfo: to.trackInfo };
}

/** 8.2.13. */
export function releaseAck({ ssrc }: FloorCall, { trackInfo }: Participant): FloorMessage<"ack"> {
  return { type: "ack", ssrc, source: FloorSource.controlling, messageType: FLOOR_MESSAGES.release.subtype, trackInfo };
}
