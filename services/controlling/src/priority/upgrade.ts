import { readInfo } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import { LegRole } from "@mcptt/proto/media";
import { ifAvailable } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { retrieveGroup } from "../group-call/group-document.ts";
import type { Sources } from "../sources.ts";
import type { CallStream } from "../stream.ts";
import {
  askerOf,
  asksForPriority,
  authoriseInvite,
  checkResourcePriority,
  type PriorityChange,
  serverAsker,
} from "./request.ts";

export interface Upgrade {
  change: PriorityChange;
  audience: AffiliatedUser[];
}

/** TS 24.379 10.1.1.4.7 and 10.1.1.4.8: what a participant's re-INVITE does to the priority, if anything. */
export async function gatherUpgrade(
  sources: Sources,
  id: string,
  stream: CallStream,
  request: SipMessage,
): Promise<Upgrade | undefined> {
  const participant = stream.call?.participants.get(request.toTag);
  if (!participant) return undefined;
  const info = readInfo(request) ?? {};
  if (!asksForPriority(info)) {
    // A client that has not yet heard of a cancellation still uses the old value.
    checkResourcePriority(request, [stream.priority?.level, participant.told.level], sources.priorities);
    return undefined;
  }
  const [group, profile] = await Promise.all([
    retrieveGroup(sources.directory, id),
    sources.directory.user(participant.user),
  ]);
  const ourRules = participant.role === LegRole.LEG_ROLE_NON_CONTROLLING ? group : undefined;
  const asker = participant.role
    ? serverAsker(info.callingUserId ?? participant.user, ourRules)
    : askerOf(participant.user, profile, group, sources);
  const change = authoriseInvite(stream, request, info, asker, group.emergencyTimeLimitMs);
  checkResourcePriority(request, [change.raise, stream.priority?.level], sources.priorities);
  // Those in the call must hear of an emergency even when nobody can say who else is affiliated.
  const audience = (await ifAvailable(sources.affiliated({ group: id, user: "" })))?.users ?? [];
  return { change, audience };
}
