import { warnings } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import type { Group, Member } from "@mcptt/proto/directory";
import { memberOf, Refusal } from "@mcptt/runtime";
import type { Call, Participant } from "../call.ts";
import type { Caller } from "../calls/call-invite.ts";
import type { Invitee } from "../calls/seats.ts";
import { isCaller } from "./affiliation.ts";

/** Whatever the group document says: each participant costs two ports and a dialog. */
const MAX_PARTICIPANTS = 2000;
const CHAT = "10.1.2.4.1.1";
const REJOIN = "10.1.1.4.5.1";

export interface Invitees {
  invitees: Invitee[];
  /** The participant limit left some out. */
  limited: boolean;
}

/** Who asks for a place. `affiliated` includes being eligible for implicit affiliation. */
export interface Applicant extends Caller {
  member: Member;
  affiliated: boolean;
  inEmergency: boolean;
}

export const limitOf = (group: Group): number => Math.min(group.maxParticipants || Infinity, MAX_PARTICIPANTS);

/** TS 24.379 10.1.1.4.2 steps 8a and 8b: the group has no call yet. */
export function admitInitiator({ affiliated, member }: Applicant, group: Group): void {
  if (!group.inviteMembers) {
    if (!member.mayJoin) throw new Refusal(warnings.mayNotJoinChat, group.regroupedInto ? "10.1.2.5.1.8 7" : CHAT);
    return;
  }
  if (!affiliated) throw new Refusal(warnings.notAffiliated, "10.1.1.4.2 8a");
  if (!member.mayInitiate)
    throw new Refusal(warnings.mayNotInitiate, group.regroupedInto ? "10.1.1.5.5 7" : "10.1.1.4.2 8b");
}

/** 10.1.1.4.2 step 9, or the same checks for a chat call or a re-join. An invitation that is ringing holds its seat. */
export function admitJoiner(applicant: Applicant, group: Group, call: Call, rejoins: boolean): void {
  const { affiliated, member, inEmergency } = applicant;
  const step = (letter: string): string => (call.rules.chat ? CHAT : rejoins ? REJOIN : `10.1.1.4.2 9${letter}`);
  const mayNotJoin = call.rules.chat ? warnings.mayNotJoinChat : warnings.mayNotJoin;
  // A re-join asks these two in the other order.
  if (rejoins && !member.mayJoin) throw new Refusal(mayNotJoin, step("b"));
  if (!affiliated) throw new Refusal(warnings.notAffiliated, step("a"));
  if (!member.mayJoin) throw new Refusal(mayNotJoin, step("b"));
  // Local policy: the group's limit does not keep a call for help out.
  const limit = inEmergency ? MAX_PARTICIPANTS : limitOf(group);
  if (call.participants.size - placesOf(call, applicant).length >= limit)
    throw new Refusal(warnings.tooManyParticipants, step("d"));
}

/** The caller's earlier place in the call: an invitation that crossed its INVITE, or a leg from before it restarted. */
export const placesOf = (call: Call, caller: Caller): Participant[] =>
  [...call.participants.values()].filter(({ user, client }) => isCaller(caller, user, client));

/** 6.3.5.5: affiliated clients for `seats` places, those of required members first. */
export function membersToInvite(
  group: Group,
  affiliated: AffiliatedUser[],
  seats: number,
  isExcluded: (user: string, client: string) => boolean,
): Invitees {
  const candidates = affiliated.flatMap(({ id, clients }) => {
    const member = memberOf(group, id);
    return member ? clients.flatMap((client) => (isExcluded(id, client) ? [] : { member, client })) : [];
  });
  candidates.sort(
    (a, b) => Number(b.member.required) - Number(a.member.required) || b.member.priority - a.member.priority,
  );
  return { invitees: candidates.slice(0, Math.max(0, seats)), limited: candidates.length > Math.max(0, seats) };
}

/** 6.3.5.5: why a prearranged call cannot start with these members, if it cannot. */
export function shortfall(
  group: Group,
  caller: string,
  affiliated: AffiliatedUser[],
  { invitees }: Invitees,
): Refusal | undefined {
  const users = new Set([caller, ...affiliated.map(({ id }) => id)]);
  if (
    users.size < group.minAffiliated ||
    group.members.some(({ id, affiliationRequired }) => affiliationRequired && !users.has(id))
  ) {
    return new Refusal(warnings.abandonedWithoutRequired, "6.3.5.5");
  }
  if (invitees.length >= Math.max(1, group.minToStart)) return undefined;
  return new Refusal(480, "10.1.1.4.2 8f", {
    cause: invitees.length > 0 ? "too few members are affiliated" : "nobody else is affiliated",
  });
}
