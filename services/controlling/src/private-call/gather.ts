import {
  isPrivateSessionType,
  type PrivateSessionType,
  readInfo,
  readMedia,
  readResourceList,
  warnings,
} from "@mcptt/mcptt";
import type { Seat } from "@mcptt/proto/controlling_events";
import { Member, type UserProfile } from "@mcptt/proto/directory";
import { type IdentityName, Refusal, type Reservation, required, withStep } from "@mcptt/runtime";
import { canonicalUri, SipError, type SipMessage } from "@mcptt/sip";
import type { Call } from "../call.ts";
import { type CallInvite, readCallInvite } from "../calls/call-invite.ts";
import { reserveSeats } from "../calls/seats.ts";
import {
  type Asker,
  asksForPriority,
  authoriseInvite,
  checkResourcePriority,
  isForeign,
  isRaised,
  type PriorityChange,
} from "../priority/request.ts";
import type { Upgrade } from "../priority/upgrade.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";

export interface PrivateSources extends Sources {
  /** Whether a private call between the two is in an emergency now. */
  inEmergency(pair: string): Promise<boolean>;
}

/** An INVITE that has passed the checks, with ports for the caller and for those it names. */
export interface PrivateAdmission {
  type: PrivateSessionType;
  invite: CallInvite;
  change: PriorityChange;
  reservation: Reservation;
  caller: Seat;
  invited: Seat[];
  /** A functional alias, whose holders are still to be found. */
  alias: string | undefined;
}

const IDENTITIES: Record<PrivateSessionType, IdentityName> = {
  private: "private-call",
  "first-to-answer": "first-to-answer",
  "ambient-listening": "ambient-listening",
};
/** 6.3.3.1.13: what a private call needs in the place of each group permission. It has no imminent peril. */
const PERMISSIONS: Record<string, string> = {
  "emergency-group-call": "emergency-private-call",
  "cancel-group-emergency": "cancel-private-emergency-call",
  "activate-emergency-alert": "activate-emergency-alert",
  "cancel-emergency-alert": "cancel-emergency-alert",
};
const step = (number: number | string): string => `11.1.1.4.2 ${number}`;

export const pairKey = (one: string, other: string): string => `emergency ${[one, other].sort().join(" ")}`;

/** As in a group, another system vouches for its own users' calls for help, which are what a group has rules for. */
function askerOf(user: string, profile: UserProfile | undefined, type: string, sources: Sources): Asker {
  const foreign = isForeign(user, profile, sources);
  return {
    user,
    may(permission, groupRule) {
      const needed = PERMISSIONS[permission];
      if (!needed || type === "ambient-listening") return false;
      return foreign ? groupRule !== undefined : profile?.allow.includes(needed) === true;
    },
  };
}

/** Both sides of a private call have the same floor priority. */
export const partyOf = (user: string): { member: Member; client: string } => ({
  member: Member.create({ id: user, priority: 1 }),
  client: "",
});

/** TS 24.379 11.1.1.4.2 steps 1 to 8; 11.1.6.4.1 makes the same checks. */
export async function gatherPrivateAdmission(
  sources: PrivateSources,
  stream: CallStream,
  request: SipMessage,
): Promise<PrivateAdmission> {
  if (stream.call) throw new Refusal(482, "RFC 3261 8.2.2.2");
  const { sessionType: type, callingUserId, ambientType, callToAlias } = readInfo(request) ?? {};
  if (!isPrivateSessionType(type) || sources.router.identityOf(request.uri) !== IDENTITIES[type]) {
    throw new Refusal(404, step(type === "first-to-answer" ? 2 : "1a"), {
      cause: "the identity is not for this session type",
    });
  }
  const profile = callingUserId ? await sources.directory.user(callingUserId) : undefined;
  // The caller's own participating function has checked the rest, whichever system it is in.
  const mayCall = profile !== undefined && !profile.disabled && profile.allow.includes("private-call");
  if (!callingUserId || !(mayCall || isForeign(callingUserId, profile, sources))) {
    throw new Refusal(warnings.mayNotCallPrivately, step("1b"));
  }
  const called = (readResourceList(request) ?? []).map((uri) => canonicalUri(uri));
  const [first] = called;
  if (!first) throw new Refusal(warnings.noCalledParty, step(3));
  const toAlias = callToAlias === true && type !== "ambient-listening";
  if ((type !== "first-to-answer" || toAlias) && called.length > 1) throw new Refusal(warnings.noCalledParty, step(4));
  const invite = readCallInvite(
    request,
    withStep(step(5), () => readMedia(request, { mayBeSecure: true })),
  );
  if (type === "ambient-listening") {
    if (ambientType !== "remote-init" && ambientType !== "local-init")
      throw new SipError(400, "No valid <ambient-listening-type>");
    if (!invite.offer.floor) throw new SipError(488, "Ambient listening needs floor control");
  }
  const change = authoriseInvite(stream, request, invite.info, askerOf(invite.caller, profile, type, sources), 0);
  const raised = !change.raise && isRaised(request, [], sources.priorities);
  if (raised && !(await sources.inEmergency(pairKey(invite.caller, first)))) throw new Refusal(403, step(8));

  const { seats, reservation } = await reserveSeats(
    sources,
    undefined,
    [invite.caller, ...(toAlias ? [] : new Set(called))].map(partyOf),
  );
  const caller = {
    ...required(seats[0]),
    client: invite.client ?? "",
    anonymous: invite.invitation.privacy,
    receiveOnly: ambientType === "remote-init" && type === "ambient-listening",
  };
  const invited = seats
    .slice(1)
    .map((seat) => ({ ...seat, receiveOnly: ambientType === "local-init" && type === "ambient-listening" }));
  return { type, invite, change, reservation, caller, invited, alias: toAlias ? first : undefined };
}

/** 11.1.1.4.3 and 11.1.1.4.4: a re-INVITE that raises or cancels an emergency. */
export async function gatherPrivateUpgrade(
  sources: Sources,
  stream: CallStream,
  call: Call,
  request: SipMessage,
): Promise<Upgrade | undefined> {
  const participant = call.participants.get(request.toTag);
  if (!participant) return undefined;
  const { user, told } = participant;
  const info = readInfo(request) ?? {};
  const asker =
    asksForPriority(info) && askerOf(user, await sources.directory.user(user), call.rules.privateType, sources);
  const change = asker ? authoriseInvite(stream, request, info, asker, 0) : undefined;
  checkResourcePriority(request, [change?.raise, stream.priority?.level, told.level], sources.priorities);
  return change && { change, audience: [] };
}
