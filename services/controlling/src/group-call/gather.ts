import { warnings } from "@mcptt/mcptt";
import type { AffiliatedUser, GroupQuestion } from "@mcptt/proto/affiliation";
import type { Seat } from "@mcptt/proto/controlling_events";
import type { Group } from "@mcptt/proto/directory";
import { type Directory, Refusal, Unavailable } from "@mcptt/runtime";
import { SipError, type SipMessage } from "@mcptt/sip";
import type { MediaNodes, Reservation } from "../anchoring/nodes.ts";
import type { Call } from "../call.ts";
import { admitInitiator, admitJoiner, type Invitee } from "./admission.ts";
import { checkGroup, retrieveGroup } from "./group-document.ts";
import { type GroupInvite, readGroupInvite } from "./group-invite.ts";

export interface Sources {
  directory: Pick<Directory, "group" | "user">;
  affiliated(question: GroupQuestion): Promise<AffiliatedUser[]>;
  media: Pick<MediaNodes, "reserve">;
  newId(): string;
}

/** An INVITE that has passed every check, with ports for everyone that it brings into the call. */
export interface Admission {
  invite: GroupInvite;
  group: Group;
  reservation: Reservation;
  caller: Seat;
  invited: Seat[];
  limited: boolean;
}

/** TS 24.379 10.1.1.4.2 steps 2 to 9d. The checks come first, so that a refused call costs no ports. */
export async function gatherAdmission(
  sources: Sources,
  id: string,
  call: Call | undefined,
  request: SipMessage,
): Promise<Admission> {
  const invite = readGroupInvite(request);
  // The participating function that holds the profile has made the same check, so a profile that is away stops no call.
  const profile = await sources.directory.user(invite.caller).catch((error: unknown) => {
    if (!(error instanceof Unavailable)) throw error;
  });
  if (profile?.barredFromGroupCalls) throw new Refusal(warnings.mayNotCallPrearranged, "10.1.1.4.2 4");
  const group = await retrieveGroup(sources.directory, id);
  const member = checkGroup(group, invite);
  if (!group.inviteMembers) throw new SipError(501, "Chat group calls are not implemented");

  const affiliated = await sources.affiliated({ group: id, user: call ? invite.caller : "" });
  if (call) admitJoiner(invite, member, group, affiliated, call);
  const { invitees, limited } = call
    ? { invitees: [], limited: false }
    : admitInitiator(invite, member, group, affiliated);

  const place = ({ member: { id: user, priority, receiveOnly }, client }: Invitee): Seat => {
    return { leg: sources.newId(), user, client, priority, receiveOnly, ports: undefined };
  };
  const caller = place({ member, client: invite.client ?? "" });
  const invited = invitees.map(place);
  const legs = [caller, ...invited].map(({ leg }) => leg);
  const reservation = await sources.media.reserve(call?.anchor.session ?? sources.newId(), legs, call?.anchor.node);
  const withPorts = (seat: Seat): Seat => ({ ...seat, ports: reservation.ports[seat.leg] });
  return { invite, group, reservation, caller: withPorts(caller), invited: invited.map(withPorts), limited };
}
