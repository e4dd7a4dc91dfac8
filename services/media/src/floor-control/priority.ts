import type { FloorCall } from "./floor-call.ts";
import type { FloorRequest, Member, Policy } from "./model.ts";
import { isRemote } from "./remote-clients.ts";

/** TS 24.380 4.1.1.4: a packet can ask for less than signalling allows, and never for more. */
export function effectivePriority({ negotiatedPriority, maxPriority }: Member, asked: number | undefined): number {
  return asked === undefined || asked >= negotiatedPriority ? maxPriority : asked;
}

/** Sorts the more important first: an emergency, then the higher priority. */
export function byRank(a: FloorRequest, b: FloorRequest): number {
  return Number(b.from.member.inEmergency) - Number(a.from.member.inEmergency) || b.priority - a.priority;
}

/** Local policy, but for audio cut-in (6.3.2.2). */
export function preEmpts({ mode }: Policy, request: FloorRequest, talker: FloorRequest): boolean {
  const { inEmergency, mayOverride } = request.from.member;
  if (mode === "audio cut-in" || (inEmergency && !talker.from.member.inEmergency)) return true;
  return mayOverride && request.priority > talker.priority;
}

/** How many may talk at once when this member is one of them. */
export function seats(
  { policy: { mode, maxTalkers }, grants }: FloorCall,
  member: Member,
  preEmptive: boolean,
): number {
  // The leg of a non-controlling function carries one talker.
  if (member.role === "remote client" || grants.some(isRemote)) return 1;
  if (mode === "multi-talker" && member.multiTalker) return maxTalkers;
  return mode === "dual floor" && preEmptive ? 2 : 1;
}
