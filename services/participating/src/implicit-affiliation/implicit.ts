import { type McpttInfo, warnings } from "@mcptt/mcptt";
import type { ClientGroups } from "@mcptt/proto/affiliation";
import { ImplicitAffiliation_Step } from "@mcptt/proto/bus";
import type { UserProfile } from "@mcptt/proto/directory";
import type { Implicit } from "@mcptt/proto/participating_events";
import { Refusal, required, streamAddress } from "@mcptt/runtime";
import type { Binding, UserDecision } from "../user.ts";

/** TS 24.379 6.3.2.1.8.1. */
export function isAuthorisedPriorityCall(info: McpttInfo, { allow }: UserProfile): boolean {
  if (info.emergency) return allow.includes("emergency-group-call");
  return info.imminentPeril === true && allow.includes("imminent-peril-call");
}

/** Whether an initial request is one that affiliates its sender: a priority call, a chat call or an alert. */
export function affiliatesImplicitly(method: string, info: McpttInfo, profile: UserProfile): boolean {
  if (method === "MESSAGE") return info.alert === true && profile.allow.includes("activate-emergency-alert");
  return method === "INVITE" && (info.sessionType === "chat" || isAuthorisedPriorityCall(info, profile));
}

/** 9.2.2.2.11 and 9.2.2.2.12. Returns nothing when the client is affiliated already. `step` is the one that refuses. */
export function beginImplicitAffiliation(
  decision: UserDecision,
  { id: binding, clientId }: Binding,
  group: string,
  { affiliations, profile }: { affiliations?: ClientGroups[]; profile?: UserProfile },
  step: string,
): Implicit | undefined {
  if (!affiliations || affiliations.some((client) => client.clientId === clientId && client.groups.includes(group)))
    return undefined;
  const groups = new Set([group, ...affiliations.flatMap((client) => client.groups)]);
  if (groups.size > required(profile).maxAffiliations) throw new Refusal(warnings.tooManyAffiliations, step);
  const implicit = { clientId, binding, group };
  tell(decision, implicit, ImplicitAffiliation_Step.STEP_BEGUN);
  return implicit;
}

/** 9.2.2.2.13 and 9.2.2.2.14. */
export function settleImplicitAffiliation(
  decision: UserDecision,
  implicit: Implicit | undefined,
  accepted: boolean,
): void {
  const { STEP_COMPLETED, STEP_ABANDONED } = ImplicitAffiliation_Step;
  if (implicit) tell(decision, implicit, accepted ? STEP_COMPLETED : STEP_ABANDONED);
}

function tell(decision: UserDecision, implicit: Implicit, step: ImplicitAffiliation_Step): void {
  decision.signal(streamAddress("affiliation", "user", decision.id), {
    $case: "implicitAffiliation",
    value: { ...implicit, step },
  });
}
