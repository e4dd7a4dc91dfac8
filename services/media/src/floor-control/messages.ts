import {
  ANONYMOUS,
  FLOOR_MESSAGES,
  FloorIndicator,
  type FloorMessage,
  FloorSource,
  MAX_FLOOR_FIELD_BYTES,
  QueuePosition,
} from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import type { Grant, Member, Participant, Talker } from "./model.ts";
import { isRemote } from "./remote-clients.ts";

// A client without mc_queueing gets only Release 13 fields, and no Floor Indicator in Deny or Revoke: the MCOP client
// drops such messages whole.

export const talkerOf = ({ from, audioSsrc }: Grant): Talker => ({ member: from.member, audioSsrc });

/** 8.2.3.15. */
function indicatorFor({ policy }: FloorCall, queueing: boolean, bits = 0): number {
  if (!queueing) return policy.callType;
  const queue = policy.mode === "audio cut-in" ? 0 : FloorIndicator.queueing;
  return policy.callType | queue | bits;
}

function talkerBits({ policy }: FloorCall, grant: Grant | undefined): number {
  if (grant && isRemote(grant)) return 0;
  if (policy.mode === "multi-talker") return FloorIndicator.multiTalker;
  return grant?.dual ? FloorIndicator.dualFloor : 0;
}

export function nameOf({ user, anonymous }: Member): string | undefined {
  return anonymous || Buffer.byteLength(user) > MAX_FLOOR_FIELD_BYTES ? undefined : user;
}

export function nextSequence(call: { sequence: number }): number {
  call.sequence = (call.sequence + 1) & 0xffff;
  return call.sequence;
}

/** 8.2.8. */
export function floorIdle(call: FloorCall, queueing: boolean, bits = 0): FloorMessage<"idle"> {
  return { type: "idle", ssrc: call.ssrc, sequence: nextSequence(call), indicator: indicatorFor(call, queueing, bits) };
}

/** 6.3.6: one of two talkers has ended. */
export const dualFloorIdle = (call: FloorCall): FloorMessage => floorIdle(call, true, FloorIndicator.dualFloor);

/** 8.2.9. */
export function floorTaken(call: FloorCall, talker: Talker, queueing: boolean, bits = 0): FloorMessage<"taken"> {
  return {
    type: "taken",
    ssrc: call.ssrc,
    grantedParty: nameOf(talker.member),
    permissionToRequest: !call.policy.oneWay,
    sequence: nextSequence(call),
    indicator: indicatorFor(call, queueing, bits),
    audioSsrc: talker.audioSsrc,
  };
}

/** 6.3.4.4.7a: it names the latest talker and lists all. If their names do not fit one field, each has a message. */
export function multiTalkerTaken(call: FloorCall): FloorMessage[] {
  const talkers = call.grants.map(talkerOf);
  const audioSsrcs = talkers.map(({ audioSsrc }) => audioSsrc);
  const names = talkers.map(({ member }) => nameOf(member) ?? ANONYMOUS);
  const fits = names.reduce((bytes, name) => bytes + 1 + Buffer.byteLength(name), 1) <= MAX_FLOOR_FIELD_BYTES;
  return (fits ? talkers.slice(-1) : talkers).map((talker) => ({
    ...floorTaken(call, talker, true, FloorIndicator.multiTalker),
    grantedUsers: fits ? names : undefined,
    audioSsrcs,
  }));
}

/** 8.2.14. */
export function releaseMultiTalker(call: FloorCall, { from, audioSsrc }: Grant): FloorMessage {
  const indicator = indicatorFor(call, true, FloorIndicator.multiTalker);
  return { type: "releaseMultiTalker", ssrc: call.ssrc, userId: nameOf(from.member), indicator, audioSsrc };
}

/** 8.2.5. The duration is what is left of T2 (6.3.4.4.8). */
export function floorGranted(call: FloorCall, grant: Grant): FloorMessage<"granted"> {
  const left = call.timeLeft(grant, "T2") ?? call.policy.durations.T2;
  const duration = Math.min(0xffff, Math.max(1, Math.round(left / 1000)));
  const { audioSsrc, priority, from } = grant;
  const indicator = indicatorFor(call, from.member.queueing, talkerBits(call, grant));
  return { type: "granted", ssrc: call.ssrc, duration, audioSsrc, priority, trackInfo: from.trackInfo, indicator };
}

/** 8.2.6 and 8.2.10. */
export function floorRefusal(call: FloorCall, type: "deny" | "revoke", to: Participant, cause: number): FloorMessage {
  const message = { type, ssrc: call.ssrc, reject: { cause }, trackInfo: to.trackInfo };
  return to.member.queueing ? { ...message, indicator: indicatorFor(call, true, talkerBits(call, to.grant)) } : message;
}

/** 8.2.12. */
export function queuePositionInfo(call: FloorCall, to: Participant): FloorMessage {
  const entry = call.queue.find(to);
  const position = entry ? call.queue.entries.indexOf(entry) + 1 : QueuePosition.notQueued;
  return {
    type: "queuePositionInfo",
    ssrc: call.ssrc,
    queueInfo: { position, priority: entry?.priority ?? 0 },
    trackInfo: to.trackInfo,
    indicator: to.member.queueing ? indicatorFor(call, true) : undefined,
  };
}

/** 8.2.13. */
export function releaseAck({ ssrc }: FloorCall, { trackInfo }: Participant): FloorMessage<"ack"> {
  return { type: "ack", ssrc, source: FloorSource.controlling, messageType: FLOOR_MESSAGES.release.subtype, trackInfo };
}
