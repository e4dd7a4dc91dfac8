import { Announcement } from "./announcement.ts";
import type { FloorCall } from "./floor-call.ts";
import { dualFloorIdle, floorGranted, releaseMultiTalker } from "./messages.ts";
import { ENTRY_REPEAT_MS, type FloorRequest, type Grant } from "./model.ts";
import { becomeListener } from "./participant.ts";
import { byRank } from "./priority.ts";

// The entry actions of the general state machine's states (TS 24.380 6.3.4).

/** 6.3.4.3.2, with an empty queue. */
export function enterFloorIdle(call: FloorCall): void {
  call.state = "Floor Idle";
  announce(call);
  call.start(call, "T7");
  call.start(call, "T4");
}

/** 6.3.4.4.2 and 6.3.6.3.2. The others are told once the talkers are settled. */
export function addGrant(call: FloorCall, { from, priority, implicit }: FloorRequest, wasQueued: boolean): void {
  const dual = call.policy.mode === "dual floor" && call.grants.length > 0;
  const grant: Grant = { from, priority, implicit, audioSsrc: call.newAudioSsrc(), state: "Floor Taken", dual };
  call.grants.push(grant);
  from.grant = grant;
  call.talkersChanged = true;
  call.timers.stopAll(call);
  call.u(from).granted?.(call, from);
  // A Floor Revoke that is being repeated to its non-controlling function would now hit this client.
  const leg = call.participants.get(from.member.id);
  if (leg && leg !== from) becomeListener(call, leg);
  // One of several talkers must know its SSRC to find itself in the lists, and SDP has not told it.
  const listed = call.policy.mode === "multi-talker" && from.member.queueing;
  if (implicit !== "granted" || listed) sendGranted(call, grant);
  call.start(grant, "T1");
  if (wasQueued) call.start(grant, "T20");
  else if (implicit === "accepted") call.startFor(ENTRY_REPEAT_MS, grant, "T20");
  call.outputs.happened({ kind: "granted", member: from.member, audioSsrc: grant.audioSsrc });
}

/** 6.3.4.5.2. */
export function enterPendingRevoke(call: FloorCall, grant: Grant, cause: number): void {
  grant.state = "pending Floor Revoke";
  if (call.grants.every(({ state }) => state === grant.state)) call.state = grant.state;
  call.timers.stopAll(grant);
  call.u(grant.from).revoked?.(call, grant.from, cause);
  call.start(grant, "T3");
  call.outputs.happened({ kind: "revoked", member: grant.from.member, cause });
}

export function removeGrant(call: FloorCall, grant: Grant): void {
  call.grants.splice(call.grants.indexOf(grant), 1);
  grant.from.grant = undefined;
  call.talkersChanged = true;
  call.timers.stopAll(grant);
  call.timers.stop(grant.from, "T8");
  tellOfEnding(call, grant);
  // 6.3.6: an overriding talker who is left alone becomes the ordinary one.
  for (const other of call.grants) other.dual = false;
  call.outputs.happened({ kind: "released", member: grant.from.member });
}

/** 6.3.4.4.7a and 6.3.6: the end of one of several talkers has a message of its own. */
function tellOfEnding(call: FloorCall, grant: Grant): void {
  const multi = call.policy.mode === "multi-talker";
  if (!multi && !grant.dual && !call.grants.some(({ dual }) => dual)) return;
  const message = multi ? releaseMultiTalker(call, grant) : dualFloorIdle(call);
  for (const to of call.participants.values()) {
    const concerned = to.grant || (!to.replaying && (multi || grant.dual));
    if (to.member.queueing && concerned) call.outputs.send(to.member, message);
  }
}

/** Floor Idle or Floor Taken, to everyone for whom it is news. */
export function announce(call: FloorCall): void {
  const before = call.foremost;
  call.foremost = call.grants.find(({ dual }) => dual) ?? [...call.grants].sort(byRank)[0];
  call.talkersChanged = false;
  const news = new Announcement(call, call.foremost !== undefined && call.foremost === before);
  for (const to of call.participants.values()) call.u(to).status(call, to, news);
}

export function sendGranted(call: FloorCall, grant: Grant): void {
  call.outputs.send(grant.from.member, floorGranted(call, grant));
}
