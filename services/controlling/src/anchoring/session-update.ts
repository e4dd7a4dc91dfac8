import { CallPriority, ImplicitRequest, type Leg, LegRole, SessionUpdate, Settings } from "@mcptt/proto/media";
import { remoteOf } from "@mcptt/runtime";
import type { Call, Participant } from "../call.ts";
import type { Priority } from "../stream.ts";

export interface CallAtVersion {
  call: Call;
  priority?: Priority;
  version: number;
}

const { IMPLICIT_REQUEST_UNSPECIFIED, IMPLICIT_REQUEST_ACCEPTED } = ImplicitRequest;
const PRIORITIES = {
  emergency: CallPriority.CALL_PRIORITY_EMERGENCY,
  "in-peril": CallPriority.CALL_PRIORITY_IMMINENT_PERIL,
};

/** TS 24.379 4.12: in a broadcast only the originator talks. */
export const isReceiveOnly = ({ rules, initiator }: Call, { user, receiveOnly }: Participant): boolean =>
  receiveOnly || (rules.broadcast && user !== initiator);

/** A caller that we have not answered, or a member who has not, only holds ports. */
function legOf({ call, priority }: CallAtVersion, participant: Participant, joinsNow: boolean): Leg {
  const { leg: id, user, ports, status, media, mayOverride, multiTalker, upgradeRequests } = participant;
  // TS 24.379 6.4: the heard party has the floor from the start, and again after a restart of media.
  const isHeard = call.rules.heldFloor && !participant.receiveOnly;
  // A non-controlling function marks the requests of those of its clients who are in the emergency.
  const marksItsOwn = participant.role === LegRole.LEG_ROLE_NON_CONTROLLING;
  const inEmergency = priority?.level === "emergency" && (marksItsOwn || priority.users.includes(user));
  return {
    id,
    user,
    ports,
    remote: status === "joined" && media ? remoteOf(media, participant.priority) : undefined,
    receiveOnly: isReceiveOnly(call, participant),
    implicitRequest:
      (joinsNow && participant.implicitRequest) || (isHeard ? IMPLICIT_REQUEST_ACCEPTED : IMPLICIT_REQUEST_UNSPECIFIED),
    upgradeRequests,
    role: participant.role,
    userPriority: participant.priority,
    mayOverride,
    inEmergency,
    multiTalker,
    anonymous: participant.anonymous && !inEmergency,
  };
}

/**
 * The changes since `base`, or the whole session without one; `undefined` when media would see no change.
 * `told` is the call as media last knew it, so that an implicit floor request is made once and not after a restart.
 */
export function updateFor(
  wanted: CallAtVersion,
  base: CallAtVersion | undefined,
  told: Call | undefined,
): SessionUpdate | undefined {
  const { call, priority, version } = wanted;
  const before = base?.call.participants;
  const sameTerms =
    base?.priority === priority && base?.call.rules === call.rules && base.call.buffering === call.buffering;
  if (sameTerms && before === call.participants) return undefined;
  const changed = [...call.participants.values()].filter((one) => !sameTerms || before?.get(one.leg) !== one);
  return SessionUpdate.create({
    session: call.anchor.session,
    version,
    baseVersion: base?.version,
    settings: Settings.create({
      ...call.rules,
      priority: priority && PRIORITIES[priority.level],
      buffering: call.buffering,
      temporaryGroup: call.rules.constituents.length > 0,
    }),
    legs: changed.map((one) => legOf(wanted, one, told?.participants.get(one.leg)?.status !== "joined")),
    removedLegs: [...(before?.keys() ?? [])].filter((leg) => !call.participants.has(leg)),
  });
}
