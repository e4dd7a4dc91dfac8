import { DenyCause, RevokeCause } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import { addGrant, announce, enterFloorIdle, enterPendingRevoke, removeGrant } from "./grants.ts";
import { floorRefusal, queuePositionInfo } from "./messages.ts";
import type { FloorRequest, Grant, Participant } from "./model.ts";
import { byRank, preEmpts, seats } from "./priority.ts";
import type { Waiting } from "./queue.ts";

const isRevoked = ({ state }: Grant): boolean => state === "pending Floor Revoke";

/** TS 24.380 6.3.5.4.4: a request while others have the floor. It joins the queue, and `settle` decides what follows. */
export function arbitrate(call: FloorCall, request: FloorRequest): void {
  const { policy, grants } = call;
  const { member } = request.from;
  if (member.receiveOnly || policy.oneWay) {
    deny(call, request, DenyCause.receiveOnly);
    return;
  }
  const weaker = grants.filter((grant) => preEmpts(policy, request, grant));
  const preEmptive = weaker.length > 0 && grants.length - weaker.length < seats(call, member, true);
  const entry = call.queue.put(request, preEmptive);
  if (preEmptive) preEmpt(call, entry, weaker);
  settle(call, entry);
}

/** 6.3.4.4.7 and 6.3.4.4.7a: revokes as few talkers as make room, the least important and the latest first. */
function preEmpt(call: FloorCall, entry: Waiting, weaker: Grant[]): void {
  const staying = call.grants.filter((grant) => !isRevoked(grant)).length;
  const coming = call.queue.entries.filter(({ preEmptive }) => preEmptive).length;
  const excess = Math.max(0, staying + coming - seats(call, entry.from.member, true));
  const candidates = weaker.filter((grant) => !isRevoked(grant)).sort(byRank);
  for (const grant of candidates.reverse().slice(0, excess)) enterPendingRevoke(call, grant, RevokeCause.preEmpted);
  // T3 is 0 for audio cut-in (6.3.2.2), and for a joiner whose SDP answer has told it to talk.
  if (call.policy.mode === "audio cut-in" || entry.implicit === "granted") {
    for (const grant of call.grants.filter(isRevoked)) removeGrant(call, grant);
  }
}

/** After any change to talkers or queue: grants what can be granted, refuses what cannot wait, and tells everybody. */
export function settle(call: FloorCall, newcomer?: Waiting): void {
  const { entries } = call.queue;
  serve(call);
  if (!call.grants.some(isRevoked)) for (const entry of entries) entry.preEmptive = false;
  for (const entry of [...entries]) if (!mayWait(call, entry)) withdraw(call, entry, DenyCause.anotherHasPermission);
  serve(call);
  if (newcomer && entries.length > call.policy.maxQueue) {
    // A call for help is not turned away for want of room: the last in the queue is.
    const urgent = newcomer.preEmptive || newcomer.from.member.inEmergency;
    withdraw(call, (urgent && entries.at(-1)) || newcomer, DenyCause.queueFull);
    serve(call);
  }
  if (call.talkersChanged && call.grants.length === 0) enterFloorIdle(call);
  else if (call.talkersChanged) announce(call);
  if (call.grants.length > 0) call.state = call.grants.every(isRevoked) ? "pending Floor Revoke" : "Floor Taken";
  tellPositions(call);
}

/** 6.3.4.3.2. Nobody passes the head of the queue, so one who must talk alone is not starved by those who need not. */
function serve(call: FloorCall): void {
  call.queue.sort();
  for (let head = call.queue.entries[0]; head; head = call.queue.entries[0]) {
    if (call.grants.length >= seats(call, head.from.member, head.preEmptive)) return;
    call.queue.remove(head.from);
    addGrant(call, head, head.waited);
  }
}

function mayWait({ policy }: FloorCall, { from, implicit, preEmptive }: Waiting): boolean {
  return implicit !== "granted" && (preEmptive || (from.member.queueing && policy.mode !== "audio cut-in"));
}

function tellPositions(call: FloorCall): void {
  for (const [index, entry] of call.queue.entries.entries()) {
    const { member } = entry.from;
    if (member.queueing && entry.told !== index + 1) call.outputs.send(member, queuePositionInfo(call, entry.from));
    if (!entry.waited) call.outputs.happened({ kind: "queued", member, ahead: index });
    entry.told = index + 1;
    entry.waited = true;
  }
}

export function dequeue(call: FloorCall, participant: Participant): void {
  if (call.queue.remove(participant)?.waited) call.outputs.happened({ kind: "dequeued", member: participant.member });
}

/** Refuses a request that is in the queue. Floor Taken alone answers an implicit one that cannot wait (6.3.5.2.2). */
export function withdraw(call: FloorCall, entry: Waiting, cause: number): void {
  dequeue(call, entry.from);
  const unheard = entry.implicit && !entry.waited && cause === DenyCause.anotherHasPermission;
  if (unheard) call.u(entry.from).uninformed?.(call, entry.from);
  else deny(call, entry, cause);
}

export function deny(call: FloorCall, { from }: FloorRequest, cause: number): void {
  call.outputs.send(from.member, floorRefusal(call, "deny", from, cause));
  call.outputs.happened({ kind: "denied", member: from.member, cause });
}
