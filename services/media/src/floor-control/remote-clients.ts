import { FloorIndicator, type FloorMessage, type TrackInfo } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import type { ClientMessage, Member, Participant } from "./model.ts";

// TS 24.380 6.3.5.4.4: the clients behind a non-controlling function. The function is the participant that is told who
// has the floor. One of its clients exists only in its grant or its place in the queue, so none can be left over.

export const sameTrack = (a: TrackInfo | undefined, b: TrackInfo | undefined): boolean =>
  a?.references.join() === b?.references.join();

export const isRemote = ({ from }: { from: Participant }): boolean => from.member.role === "remote client";

export function remoteClientsOf(call: FloorCall, leg: string): Participant[] {
  const active = [...call.grants, ...call.queue.entries].filter(
    (each) => isRemote(each) && each.from.member.id === leg,
  );
  return [...new Set(active.map(({ from }) => from))];
}

/** The client for which a non-controlling function has sent this message. */
export function remoteClient(call: FloorCall, leg: Member, message: ClientMessage): Participant {
  const { trackInfo } = message;
  const known = remoteClientsOf(call, leg.id).find((client) => sameTrack(client.trackInfo, trackInfo));
  if (known && (known.grant || message.type !== "request")) return known;
  const member = memberBehind(leg, message);
  if (known) return Object.assign(known, { member });
  const state = call.grants.length > 0 ? "not permitted and Floor Taken" : "not permitted and Floor Idle";
  return { member, state, trackInfo, revokeCause: 0, grant: undefined, replaying: undefined };
}

/** The function vouches for its client, within what signalling has allowed the function. */
function memberBehind(leg: Member, message: ClientMessage): Member {
  const { priority = 0, indicator = 0 }: Partial<FloorMessage<"request">> = message.type === "request" ? message : {};
  const capped = Math.min(priority, leg.maxPriority);
  return {
    ...leg,
    role: "remote client",
    user: message.userId || leg.user,
    anonymous: !message.userId,
    negotiatedPriority: capped,
    maxPriority: capped,
    queueing: message.trackInfo?.queueing ?? false,
    inEmergency: leg.inEmergency && (indicator & FloorIndicator.emergency) !== 0,
  };
}
