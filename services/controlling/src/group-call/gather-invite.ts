import { warnings } from "@mcptt/mcptt";
import type { GroupAnswer } from "@mcptt/proto/affiliation";
import type { Seat } from "@mcptt/proto/controlling_events";
import type { Group } from "@mcptt/proto/directory";
import { ifAvailable, Refusal, type Reservation, required } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { type CallInvite, readGroupInvite } from "../calls/call-invite.ts";
import { reserveSeats } from "../calls/seats.ts";
import {
  askerOf,
  asksForPriority,
  authoriseInvite,
  checkResourcePriority,
  type PriorityChange,
} from "../priority/request.ts";
import { namesSession } from "../session-identity.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import { remoteConstituents } from "../temporary-groups/constituents.ts";
import { controllerOf } from "../temporary-groups/regrouped.ts";
import { admitInitiator, admitJoiner, type Invitees, limitOf, membersToInvite, shortfall } from "./admission.ts";
import { isAffiliated, isCaller } from "./affiliation.ts";
import { checkGroup, retrieveGroup } from "./group-document.ts";

interface Checked {
  invite: CallInvite;
  group: Group;
  change: PriorityChange;
  /** Everyone, when a call starts or its priority is raised; else just the caller. */
  affiliated: GroupAnswer;
}

/** An INVITE that has passed every check, with ports for everyone that it brings into the call. */
export interface Admitted extends Checked {
  /** It gets no 123 and no implicit floor request. */
  rejoins: boolean;
  reservation: Reservation;
  caller: Seat;
  invited: Seat[];
  limited: boolean;
}

/** A priority call that cannot start. What it declared still stands. */
export interface Stranded extends Checked {
  refusal: Refusal;
}

/** TS 24.379 10.1.1.4.2 steps 2 to 9d. The checks come first, so that a refused call costs no ports. */
export async function gatherAdmission(
  sources: Sources,
  id: string,
  stream: CallStream,
  request: SipMessage,
  rejoins: boolean,
): Promise<Admitted | Stranded> {
  const { call } = stream;
  if (rejoins && !namesSession(request.uri, call))
    throw new Refusal(404, "10.1.1.4.5.1", { cause: "the call has ended" });
  const invite = readGroupInvite(request);
  const { caller, info } = invite;
  // For an ordinary call the participating function has made the same check, so a profile that is away stops nothing.
  const asked = sources.directory.user(caller);
  const profile = await (asksForPriority(info) ? asked : ifAvailable(asked));
  if (profile?.barredFromGroupCalls) throw new Refusal(warnings.mayNotCallPrearranged, "10.1.1.4.2 4");
  const group = await retrieveGroup(sources.directory, id);
  const member = checkGroup(group, caller, info.sessionType ?? (rejoins ? undefined : ""));
  const change = authoriseInvite(
    stream,
    request,
    info,
    askerOf(caller, profile, group, sources),
    group.emergencyTimeLimitMs,
  );
  checkResourcePriority(request, [change.raise, stream.priority?.level], sources.priorities);

  const affiliated = await sources.affiliated({ group: id, user: call && !change.raise ? caller : "" });
  const hasPriority = change.raise !== undefined || change.correction !== undefined;
  const implicit = !isAffiliated(invite, affiliated.users);
  const applicant = {
    ...invite,
    member,
    affiliated: !implicit || hasPriority || !group.inviteMembers,
    inEmergency: change.raise === "emergency",
  };
  const checked = { invite, group, change, affiliated };
  let chosen: Invitees = { invitees: [], limited: false };
  if (call) {
    admitJoiner(applicant, group, call, rejoins);
  } else if (group.regroupedInto) {
    chosen.invitees = [await controllerOf(sources, group)];
    admitInitiator(applicant, group);
  } else {
    admitInitiator(applicant, group);
    if (group.inviteMembers || change.raise) {
      chosen = membersToInvite(group, affiliated.users, limitOf(group) - 1, (user, client) =>
        isCaller(invite, user, client),
      );
    }
    if (group.inviteMembers) chosen.invitees.push(...remoteConstituents(sources, group));
    const refusal = group.inviteMembers ? shortfall(group, caller, affiliated.users, chosen) : undefined;
    if (refusal && change.raise) return { ...checked, refusal };
    if (refusal) throw refusal;
  }

  const { seats, reservation } = await reserveSeats(sources, call, [
    { member, client: invite.client ?? "" },
    ...chosen.invitees,
  ]);
  const seat = { ...required(seats[0]), implicit, anonymous: invite.invitation.privacy };
  return { ...checked, rejoins, reservation, caller: seat, invited: seats.slice(1), limited: chosen.limited };
}
