import { type FloorReport, FloorReport_Kind } from "@mcptt/proto/bus";
import type { Turn } from "../turn.ts";
import { endCall } from "./release.ts";

/** An older report may have been overtaken by speech. If the call is still inactive, media says so again. */
const INACTIVITY_REPORT_LIFE = 5000;

const EVENTS = {
  [FloorReport_Kind.KIND_GRANTED]: "floorGranted",
  [FloorReport_Kind.KIND_RELEASED]: "floorReleased",
  [FloorReport_Kind.KIND_REVOKED]: "floorRevoked",
  [FloorReport_Kind.KIND_DENIED]: "floorDenied",
  [FloorReport_Kind.KIND_QUEUED]: "floorQueued",
  [FloorReport_Kind.KIND_DEQUEUED]: "floorDequeued",
} as const;

export function takeFloorReport(turn: Turn, { session, kind, leg, user, cause, at, ahead }: FloorReport): void {
  const { decision } = turn;
  const { call } = decision.state;
  if (call?.anchor.session !== session) return;
  if (kind in EVENTS)
    decision.record({ $case: EVENTS[kind as keyof typeof EVENTS], value: { leg, user, cause, at, ahead } });
  if (!call.established) return;
  // TS 24.379 6.3.8.1: T4 of TS 24.380 has expired. 4.12: a broadcast ends with its transmission.
  const inactive = kind === FloorReport_Kind.KIND_INACTIVE && decision.now - at < INACTIVITY_REPORT_LIFE;
  if (inactive && !call.rules.chat && !call.rules.ambientType) endCall(turn, "inactive");
  else if (kind === FloorReport_Kind.KIND_RELEASED && call.rules.broadcast) endCall(turn, "broadcast over");
}
