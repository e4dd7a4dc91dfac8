import { warnings } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import type { Group, Member } from "@mcptt/proto/directory";
import { memberOf, Refusal } from "@mcptt/runtime";
import type { Call, Participant } from "../call.ts";
import type { GroupInvite } from "./group-invite.ts";

/** Whatever the group document says: each participant costs two ports and a dialog. */
export const MAX_PARTICIPANTS = 2000;

export interface Invitee {
  member: Member;
  client: string;
}

export interface Invitees {
  invitees: Invitee[];
  /** The participant limit left some out. */
  limited: boolean;
}

const limitOf = (group: Group): number => Math.min(group.maxParticipants || Infinity, MAX_PARTICIPANTS);

/** A caller that names no client stands for all of its user's. */
const isCaller = ({ caller, client }: GroupInvite, user: string, itsClient: string): boolean =>
  user === caller && (!client || client === itsClient);

/** TS 24.379 6.3.6. */
const isAffiliated = (invite: GroupInvite, affiliated: AffiliatedUser[]): boolean =>
  affiliated.some(({ id, clients }) => clients.some((client) => isCaller(invite, id, client)));

/** 10.1.1.4.2 step 8: the group has no call yet. */
export function admitInitiator(
  invite: GroupInvite,
  member: Member,
  group: Group,
  affiliated: AffiliatedUser[],
): Invitees {
  if (!isAffiliated(invite, affiliated)) throw new Refusal(warnings.notAffiliated, "10.1.1.4.2 8a");
  if (!member.mayInitiate) throw new Refusal(warnings.mayNotInitiate, "10.1.1.4.2 8b");
  const chosen = membersToInvite(invite, group, affiliated);
  if (chosen.invitees.length === 0) throw new Refusal(480, "10.1.1.4.2 8f", { cause: "nobody else is affiliated" });
  return chosen;
}

/** 6.3.5.5: each affiliated client, those of required members first, up to the participant limit. */
function membersToInvite(invite: GroupInvite, group: Group, affiliated: AffiliatedUser[]): Invitees {
  const candidates = affiliated.flatMap(({ id, clients }) => {
    const member = memberOf(group, id);
    return member ? clients.flatMap((client) => (isCaller(invite, id, client) ? [] : { member, client })) : [];
  });
  candidates.sort(
    (a, b) => Number(b.member.required) - Number(a.member.required) || b.member.priority - a.member.priority,
  );
  const seats = limitOf(group) - 1;
  return { invitees: candidates.slice(0, seats), limited: candidates.length > seats };
}

/** The caller's earlier place in the call: an invitation that crossed its INVITE, or a leg from before it restarted. */
export const placesOf = (call: Call, invite: GroupInvite): Participant[] =>
  [...call.participants.values()].filter(({ user, client }) => isCaller(invite, user, client));

/** 10.1.1.4.2 step 9: the call is ongoing. An invitation that is still ringing holds its seat. */
export function admitJoiner(
  invite: GroupInvite,
  member: Member,
  group: Group,
  affiliated: AffiliatedUser[],
  call: Call,
): void {
  if (!isAffiliated(invite, affiliated)) throw new Refusal(warnings.notAffiliated, "10.1.1.4.2 9a");
  if (!member.mayJoin) throw new Refusal(warnings.mayNotJoin, "10.1.1.4.2 9b");
  const others = call.participants.size - placesOf(call, invite).length;
  if (others >= limitOf(group)) throw new Refusal(warnings.tooManyParticipants, "10.1.1.4.2 9d");
}
