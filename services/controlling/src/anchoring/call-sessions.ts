import { type Anchors, type Committed, type SessionKind, streamAddress } from "@mcptt/runtime";
import type { CallStream } from "../stream.ts";
import { type CallAtVersion, updateFor } from "./session-update.ts";

/** Each call is one media session. */
export const callSessions: SessionKind<CallAtVersion> = {
  service: "controlling",
  anchorOf: ({ call }) => call.anchor,
  updateFor: (wanted, base, told) => updateFor(wanted, base, told?.call),
  isBusy: ({ call }) => Boolean(call.talker),
  // An owner that died between its commit and its sync left an implicit floor request unmade.
  isInherited: ({ call }, [previous], input) =>
    input ? previous?.call.session === call.session : Boolean(call.floorUsed),
};

export function followCall(
  anchors: Anchors<CallAtVersion>,
  kind: string,
  committed: Committed<CallStream>,
): Promise<void> | undefined {
  const { id, state, version } = committed;
  const { call, priority } = state;
  return anchors.follow(streamAddress("controlling", kind, id), committed, call ? [{ call, priority, version }] : []);
}
