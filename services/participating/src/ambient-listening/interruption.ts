import { infoPart, releaseReasons } from "@mcptt/mcptt";
import type { Legs } from "@mcptt/runtime";
import { endCall } from "../relay/call.ts";
import type { UserDecision } from "../user.ts";

/** TS 24.379 11.1.6.4.3: any other call to or by a client that is being heard ends the listening. Only the listener is told why. */
export function interruptAmbientListening(
  decision: UserDecision,
  legs: Legs,
  clientId: string,
  why: "callForHeardClient" | "callByHeardClient",
): void {
  const releaseReason = releaseReasons[why];
  for (const call of decision.state.calls.values()) {
    if (!call.heard || call.clientId !== clientId) continue;
    legs.hangUp([call.clientLeg]);
    endCall(decision, legs, call, releaseReason, { parts: [infoPart({ releaseReason })] });
  }
}
