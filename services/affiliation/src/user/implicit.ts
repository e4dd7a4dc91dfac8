import { ImplicitlyAffiliated_Stage as Stage } from "@mcptt/proto/affiliation_events";
import { type ImplicitAffiliation, ImplicitAffiliation_Step as Step } from "@mcptt/proto/bus";
import type { UserProfile } from "@mcptt/proto/directory";
import { MAX_EXPIRES, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { hasRoomFor } from "./candidate-list.ts";
import { isWanted, type UserDecision, type UserState } from "./state.ts";
import { notifyAbout } from "./subscribe.ts";

/** A client may have published under a tuple id that is not its client ID. */
function tupleOf({ clients }: UserState, clientId: string, binding: string): string {
  if (clients.has(clientId)) return clientId;
  return [...clients].find(([, entry]) => entry.binding === binding)?.[0] ?? clientId;
}

/** TS 24.379 9.2.2.2.12 to .14, for a call to a group that the client is not affiliated to, and .15 at sign-in. */
export function takeImplicitAffiliation(
  decision: UserDecision,
  { step, clientId, binding, group }: ImplicitAffiliation,
  profile: UserProfile | undefined,
): void {
  const { state, now } = decision;
  const client = tupleOf(state, clientId, binding);
  const entry = state.clients.get(client)?.groups.get(group);
  // The client has asked for the group itself, or another call has won it.
  if (isWanted(entry) && !entry?.provisional) return;
  const fits = isWanted(entry) || hasRoomFor(state, client, group, profile?.maxAffiliations ?? 0);
  const added = { client, binding, group, expiresAt: now + MAX_EXPIRES * 1000 };

  if (step === Step.STEP_BEGUN) {
    if (!fits || entry?.provisional) return;
    decision.record({ $case: "implicitlyAffiliated", value: { ...added, stage: Stage.STAGE_PROVISIONAL } });
  } else if (step === Step.STEP_CONFIGURED) {
    if (!fits) return;
    decision.record({ $case: "implicitlyAffiliated", value: { ...added, stage: Stage.STAGE_CONFIGURED } });
  } else if (step === Step.STEP_COMPLETED && fits) {
    decision.record({ $case: "implicitlyAffiliated", value: { ...added, stage: Stage.STAGE_CONFIRMED } });
  } else {
    const recheckAt = now + TRANSACTION_TIMEOUT;
    decision.record({ $case: "implicitAffiliationAbandoned", value: { client, group, recheckAt } });
  }
  const wasShown = entry !== undefined && !entry.provisional;
  if (wasShown || step === Step.STEP_COMPLETED || step === Step.STEP_CONFIGURED) notifyAbout(decision, [client]);
}
