import type { RightsChanged, Seat } from "@mcptt/proto/controlling_events";
import type { Group } from "@mcptt/proto/directory";
import { memberOf, type SignalInput, streamAddress } from "@mcptt/runtime";
import { type Call, clientKey } from "../call.ts";
import { inviteMembers } from "../calls/invitation.ts";
import { endCall } from "../calls/release.ts";
import { reserveSeats } from "../calls/seats.ts";
import type { Sources } from "../sources.ts";
import { type CallStream, callOf } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { limitOf, membersToInvite } from "./admission.ts";
import { leave } from "./leaving.ts";

const REVIEW_RETRY = 1000;

type Signal = SignalInput["signal"];

export const callsForReview = (
  signal: Signal,
): signal is Extract<Signal, { $case: "affiliationsChanged" | "documentsChanged" }> =>
  signal.$case === "affiliationsChanged" || signal.$case === "documentsChanged";

/** How a call differs from its group's document, and from who is affiliated now. */
export interface Review {
  tooFewAffiliated: boolean;
  /** By `clientKey`. */
  deaffiliated: string[];
  /** Legs whose implicit affiliation has been seen to hold. */
  confirmedLegs: string[];
  rights: RightsChanged[];
  entering: Seat[];
  limited: boolean;
}

function changedRights({ participants }: Call, group: Group): RightsChanged[] {
  return [...participants.values()].flatMap((one) => {
    const member = one.role || one.guest ? undefined : memberOf(group, one.user);
    if (!member) return [];
    const { priority, receiveOnly, multiTalker } = member;
    const isSame = priority === one.priority && receiveOnly === one.receiveOnly && multiTalker === one.multiTalker;
    return isSame ? [] : { leg: one.leg, priority, receiveOnly, multiTalker };
  });
}

/** `changed` is the one user to look at, or empty for all. */
export async function gatherReview(sources: Sources, id: string, call: Call, changed: string): Promise<Review> {
  const group = await sources.directory.group(id);
  const user = call.limited || group?.minAffiliated ? "" : changed;
  const { users } = await sources.affiliated({ group: id, user });
  const affiliated = new Set(
    users.flatMap(({ id, clients }) => ["", ...clients].map((client) => clientKey({ user: id, client }))),
  );
  // An implicit affiliation may still be on its way to the affiliation service.
  const unconfirmed = [...call.participants.values()].filter(({ implicit }) => implicit);
  const outsiders = [...call.participants.values()].filter(({ role, guest }) => role || guest);
  const spared = new Set([...unconfirmed, ...outsiders].map(clientKey));
  const deaffiliated = [...call.approached.keys()].filter(
    (key) => key.startsWith(user && `${user} `) && !affiliated.has(key) && !spared.has(key),
  );
  const staying = [...call.participants.values()].filter((one) => !deaffiliated.includes(clientKey(one)));

  const approached = (user: string, client: string): boolean =>
    [client, ""].some((one) => call.approached.has(clientKey({ user, client: one })));
  const { invitees, limited } =
    group && call.inviting
      ? membersToInvite(group, users, limitOf(group) - staying.length, approached)
      : { invitees: [], limited: false };
  return {
    tooFewAffiliated: !call.rules.chat && !user && users.length + spared.size < (group?.minAffiliated ?? 0),
    deaffiliated,
    confirmedLegs: unconfirmed.flatMap((one) => (affiliated.has(clientKey(one)) ? one.leg : [])),
    rights: group ? changedRights(call, group) : [],
    entering: invitees.length > 0 ? (await reserveSeats(sources, call, invitees)).seats : [],
    limited,
  };
}

/** TS 24.379 10.1.1.4.6 for those who have affiliated, and 6.3.3.1.5 for those who no longer are. */
export function takeReview(turn: Turn, review: Review | undefined): void {
  const { decision, legs } = turn;
  if (!review) {
    decision.record({ $case: "reviewScheduled", value: { at: decision.now + REVIEW_RETRY } });
    return;
  }
  const { deaffiliated, confirmedLegs, entering, limited } = review;
  if (review.tooFewAffiliated) {
    endCall(turn, "too few affiliated");
    return;
  }
  for (const value of review.rights) decision.record({ $case: "rightsChanged", value });
  if (deaffiliated.length + confirmedLegs.length > 0)
    decision.record({ $case: "affiliationsReviewed", value: { deaffiliated, confirmedLegs } });
  for (const participant of callOf(decision).participants.values()) {
    if (!decision.state.call || !deaffiliated.includes(clientKey(participant))) continue;
    legs.hangUp([participant.leg]);
    leave(turn, participant.leg, "deaffiliated");
  }
  const { call } = decision.state;
  if (call && (entering.length > 0 || call.reviewAt || limited !== call.limited))
    inviteMembers(turn, entering, limited);
}

/** After any input: asks for a review when a seat has come free for one left out, a chat call must invite, or one failed. */
export function askForReview({ decision }: Turn, { call: before }: CallStream): void {
  const { call } = decision.state;
  if (!call || call.session !== before?.session) return;
  const retryDue = (call.reviewAt ?? Infinity) <= decision.now;
  if (retryDue) decision.record({ $case: "reviewScheduled", value: { at: 0 } });
  const seatFreed = call.limited && call.participants.size < before.participants.size;
  if (retryDue || seatFreed || (call.inviting && !before.inviting && !before.awaitsController)) {
    decision.signal(streamAddress("controlling", "group", decision.id), {
      $case: "affiliationsChanged",
      value: { user: "" },
    });
  }
}
