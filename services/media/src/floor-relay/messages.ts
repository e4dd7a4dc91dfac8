import { DenyCause, FloorIndicator, type FloorMessage, MAX_FLOOR_FIELD_BYTES, type TrackInfo } from "@mcptt/mcptt";
import { nameOf, nextSequence } from "../floor-control/messages.ts";
import type { ClientMessage, Member } from "../floor-control/model.ts";
import { effectivePriority } from "../floor-control/priority.ts";
import type { FloorRelay } from "./floor-relay.ts";
import type { Client, Status } from "./model.ts";

// Every message is written anew, so that a client gets only what it would get from our own floor control server.

export type Reply = FloorMessage<"granted" | "deny" | "revoke" | "queuePositionInfo" | "ack">;

const { normal, broadcast, system, emergency, imminentPeril, temporaryGroup, queueing } = FloorIndicator;
const CALL_TYPE = normal | broadcast | system | emergency | imminentPeril;
/** 8.2.3.13, for a participant whose type is not known. */
const PARTICIPANT_TYPE = "unknown";

/** Whether one more reference fits the field. */
export function hasRoom({ participantType, references }: TrackInfo): boolean {
  const words = Math.ceil(Buffer.byteLength(participantType) / 4) + references.length + 1;
  return 2 + 4 * words <= MAX_FLOOR_FIELD_BYTES;
}

/** 6.5.4: a client's message as it goes to the controlling function. */
export function upward(
  relay: FloorRelay,
  { member, reference, trackInfo: own }: Client,
  sent: ClientMessage,
): FloorMessage {
  const chained = member.role === "non-controlling";
  const trackInfo = {
    queueing: chained ? (own?.queueing ?? false) : member.queueing,
    participantType: own?.participantType ?? PARTICIPANT_TYPE,
    references: [...(own?.references ?? []), reference],
  };
  const common = { ssrc: relay.ssrc, trackInfo, userId: chained ? sent.userId : nameOf(member) };
  if (sent.type === "queuePositionRequest") return { type: sent.type, ...common };
  const { callType } = relay.policy;
  if (sent.type === "release")
    return { type: sent.type, ...common, ackRequired: sent.ackRequired, indicator: callType };
  const priority = chained
    ? Math.min(sent.priority ?? 0, member.maxPriority)
    : effectivePriority(member, sent.priority);
  // Bit D is for the user who is in the emergency, not for everybody in an emergency call.
  const urgent = member.inEmergency && (!chained || ((sent.indicator ?? 0) & emergency) !== 0);
  const others = callType & ~emergency;
  const indicator = urgent ? (others & ~normal) | emergency : others | (others & CALL_TYPE ? 0 : normal);
  return { type: sent.type, ...common, priority, indicator };
}

function indicatorFor({ policy }: FloorRelay, to: Member, received = 0): number {
  const callType = received & CALL_TYPE || policy.callType;
  return callType | ((received | policy.callType) & temporaryGroup) | (to.queueing ? queueing : 0);
}

/** 6.5.4: Floor Idle or Floor Taken, with our own sequence number. */
export function statusMessage(relay: FloorRelay, to: Member, status: Status, trackInfo?: TrackInfo): FloorMessage {
  const { talker, permissionToRequest = !relay.policy.oneWay } = status;
  const indicator = indicatorFor(relay, to, status.indicator);
  const common = { ssrc: relay.ssrc, sequence: nextSequence(relay), indicator, trackInfo };
  if (!talker) return { type: "idle", ...common };
  return { type: "taken", ...common, grantedParty: talker.name, permissionToRequest, audioSsrc: talker.audioSsrc };
}

/** 6.5.4: a message for one client. Its Track Info has already lost our reference. */
export function downward(relay: FloorRelay, to: Member, reply: Reply): FloorMessage {
  const common = { ssrc: relay.ssrc, trackInfo: reply.trackInfo };
  if (reply.type === "ack")
    return { type: reply.type, ...common, source: reply.source, messageType: reply.messageType };
  const indicator = indicatorFor(relay, to, reply.indicator);
  if (reply.type === "granted") {
    const { type, duration, audioSsrc, priority } = reply;
    return { type, ...common, duration, audioSsrc, priority, indicator };
  }
  const optional = { ...common, indicator: to.queueing ? indicator : undefined };
  if (reply.type === "queuePositionInfo") return { type: reply.type, ...optional, queueInfo: reply.queueInfo };
  return { type: reply.type, ...optional, reject: reply.reject ?? { cause: DenyCause.other } };
}
