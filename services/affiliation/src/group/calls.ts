import type { AffiliatedByCall, GroupStatus } from "@mcptt/proto/bus";
import { MAX_EXPIRES } from "@mcptt/sip";
import { MAX_CLIENTS_PER_USER } from "../limits.ts";
import { setEntry, tellCall } from "./entries.ts";
import { notifyAbout, notifyRoster } from "./notify.ts";
import { type GroupDecision, unexpiredEntry } from "./state.ts";

/** TS 24.379 9.2.2.3.7. The controlling function has checked eligibility (9.2.2.3.8). */
export function affiliateByCall(decision: GroupDecision, { user, clientId }: AffiliatedByCall): void {
  const { clients = [], entityTag = "" } = unexpiredEntry(decision.state, user, decision.now) ?? {};
  if (clients.includes(clientId)) return;
  const expiresAt = decision.now + MAX_EXPIRES * 1000;
  setEntry(decision, user, { clients: [...clients, clientId].slice(-MAX_CLIENTS_PER_USER), expiresAt, entityTag });
  notifyAbout(decision, user, "");
}

export function takeStatus(decision: GroupDecision, { revision, ...status }: GroupStatus): void {
  const { callOngoing, priority, modifiedBy } = decision.state.status;
  if (status.callOngoing !== callOngoing || status.priority !== priority || status.modifiedBy !== modifiedBy) {
    decision.record({ $case: "statusChanged", value: status });
    notifyRoster(decision);
  }
  // The changes between the call's reading of the list and this signal were told to nobody.
  if (revision !== undefined && revision !== decision.state.revision) tellCall(decision, "");
}
