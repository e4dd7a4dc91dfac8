import type { Seat } from "@mcptt/proto/controlling_events";
import type { Member } from "@mcptt/proto/directory";
import { LegRole } from "@mcptt/proto/media";
import { ifAvailable, type Reservation } from "@mcptt/runtime";
import type { Call } from "../call.ts";
import type { Sources } from "../sources.ts";

export interface Invitee {
  member: Member;
  client: string;
  role?: LegRole;
}

/** A leg, ports and floor rights for each client, in `call` or in a new one. */
export async function reserveSeats(
  sources: Sources,
  call: Call | undefined,
  clients: Invitee[],
): Promise<{ seats: Seat[]; reservation: Reservation }> {
  const places = clients.map((client) => ({ ...client, leg: sources.newId() }));
  const [reservation, profiles] = await Promise.all([
    sources.media.reserve(
      call?.anchor.session ?? sources.newId(),
      places.map(({ leg }) => leg),
      call?.anchor.node,
    ),
    Promise.all(clients.map(({ member }) => ifAvailable(sources.directory.user(member.id)))),
  ]);
  const seats = places.map(
    (
      { leg, client, role = LegRole.LEG_ROLE_UNSPECIFIED, member: { id: user, priority, receiveOnly, multiTalker } },
      index,
    ) => ({
      leg,
      user,
      client,
      ports: reservation.ports[leg],
      priority,
      receiveOnly,
      multiTalker,
      mayOverride: profiles[index]?.allow.includes("override-of-transmission") === true,
      anonymous: false,
      implicit: false,
      retried: false,
      role,
      guest: false,
      told: undefined,
    }),
  );
  return { seats, reservation };
}
