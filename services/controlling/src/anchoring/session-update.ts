import { ImplicitRequest, Leg, SessionUpdate } from "@mcptt/proto/media";
import type { Call, Participant } from "../call.ts";
import { remoteOf } from "./client-media.ts";

export interface CallAtVersion {
  call: Call;
  version: number;
}

/** A caller that we have not answered, or a member who has not, only holds ports. */
function legOf(participant: Participant, joinsNow: boolean): Leg {
  const { leg: id, user, ports, receiveOnly, status, media, priority, implicitRequest } = participant;
  const remote = status === "joined" && media ? remoteOf(media, priority) : undefined;
  const request = (joinsNow && implicitRequest) || ImplicitRequest.IMPLICIT_REQUEST_UNSPECIFIED;
  return Leg.create({ id, user, ports, remote, receiveOnly, implicitRequest: request });
}

/**
 * The changes since `base`, or the whole session without one; `undefined` when media would see no change.
 * `told` is the call as media last knew it, so that an implicit floor request is made once and not after a restart.
 */
export function updateFor(
  { call, version }: CallAtVersion,
  base: CallAtVersion | undefined,
  told: Call | undefined,
): SessionUpdate | undefined {
  const before = base?.call.participants;
  if (before === call.participants) return undefined;
  const changed = [...call.participants.values()].filter((participant) => before?.get(participant.leg) !== participant);
  return SessionUpdate.create({
    session: call.anchor.session,
    version,
    baseVersion: base?.version,
    legs: changed.map((participant) =>
      legOf(participant, told?.participants.get(participant.leg)?.status !== "joined"),
    ),
    removedLegs: [...(before?.keys() ?? [])].filter((leg) => !call.participants.has(leg)),
  });
}
