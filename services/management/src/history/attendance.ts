import type { Seat } from "@mcptt/proto/controlling_events";
import { applyToCall, type CallState, newCallState, type Speaker } from "../views/call-state.ts";
import { iso } from "../views/storage.ts";
import type { Logged } from "./call-log.ts";
import type { Participant, Talk } from "./schemas.ts";

/** Who was in a call: an entry for each time that a client called in or was invited. */
export function participantsOf(log: Logged[]): Participant[] {
  const byLeg = new Map<string, Participant>();
  const seat = ({ leg, user, client }: Seat, fields: Omit<Participant, "user">): unknown =>
    byLeg.set(leg, { user, client: client || undefined, ...fields });
  const change = (leg: string, fields: Partial<Participant>): unknown => Object.assign(byLeg.get(leg) ?? {}, fields);
  for (const { at, event } of log) {
    const { $case, value } = event;
    if ($case === "memberCalled" && value.seat) seat(value.seat, { state: "calling" });
    else if ($case === "membersInvited")
      for (const one of value.seats) seat(one, { state: "invited", invitedAt: iso(at) });
    else if ($case === "memberJoined") change(value.leg, { state: "joined", joinedAt: iso(at) });
    else if ($case === "memberDeclined")
      change(value.leg, { state: "declined", leftAt: iso(at), status: value.status });
    else if ($case === "memberLeft") change(value.leg, { state: "left", leftAt: iso(at), reason: value.reason });
    else if ($case === "callEnded") {
      for (const [leg, { leftAt }] of byLeg)
        if (!leftAt) change(leg, { state: "left", leftAt: iso(at), reason: "call ended" });
    }
  }
  return [...byLeg.values()];
}

/** Who talked when. */
export function talksOf(log: Logged[]): Talk[] {
  const talks = new Map<Speaker, Talk>();
  let call: CallState | undefined;
  for (const { at, event } of log) {
    if (event.$case === "callStarted") call = newCallState(event.value);
    if (!call) continue;
    const before = call.talkers;
    applyToCall(call, event);
    for (const talker of before) {
      const talk: Partial<Talk> = talks.get(talker) ?? {};
      if (event.$case === "floorRevoked" && event.value.leg === talker.leg) talk.revoked = event.value.cause;
      // The grant was timed by another clock than a commit.
      if (!call.talkers.includes(talker)) talk.until = iso(Math.max(at, Date.parse(talker.since)));
    }
    for (const talker of call.talkers)
      if (!talks.has(talker)) talks.set(talker, { user: talker.user, since: talker.since });
  }
  return [...talks.values()];
}
