import { assertedIdentity, type McpttInfo } from "@mcptt/mcptt";
import { type SignOutOrder, ImplicitAffiliation_Step as Step } from "@mcptt/proto/bus";
import type { UserProfile } from "@mcptt/proto/directory";
import type { Flow } from "@mcptt/proto/sip";
import { type Legs, type RequestInput, streamAddress } from "@mcptt/runtime";
import { endCall } from "../relay/call.ts";
import type { Binding, User, UserDecision } from "../user.ts";

/** The binding of the client that sent a request. MCOP names no client in an INVITE, so its registration decides. */
export function bindingOf(
  user: User,
  { request, peer }: RequestInput,
  clientId: string | undefined,
): Binding | undefined {
  const publicId = assertedIdentity(request);
  const bindings = [...user.bindings.values()].filter((binding) => binding.publicId === publicId);
  const registration = peer.flow?.registration;
  return (
    bindings.find(({ flow }) => registration && flow.registration === registration) ??
    (clientId ? bindings.find((binding) => binding.clientId === clientId) : bindings.at(-1))
  );
}

/** The binding that a request to the terminating identity is for: the client that it names, else the latest. */
export const addressedBinding = ({ bindings }: User, { clientId }: McpttInfo): Binding | undefined =>
  clientId ? bindings.get(clientId) : [...bindings.values()].at(-1);

/** The binding that a sign-in under another client ID replaces: one registration is one radio. */
export function displacedBy(user: User, clientId: string, { registration }: Flow): Binding | undefined {
  return [...user.bindings.values()].find(
    (binding) => registration && binding.flow.registration === registration && binding.clientId !== clientId,
  );
}

export function bind(
  decision: UserDecision,
  legs: Legs,
  clientId: string,
  publicId: string,
  flow: Flow,
  profile: UserProfile,
): void {
  const displaced = displacedBy(decision.state, clientId, flow);
  if (displaced) logOff(decision, legs, displaced, "replaced");
  const known = decision.state.bindings.get(clientId);
  const binding = known?.id ?? decision.newId();
  decision.record({ $case: "clientAuthorised", value: { clientId, binding, publicId, flow } });
  // 9.2.2.2.15. A client that only renews its token keeps the groups that it has chosen since.
  for (const group of known ? [] : profile.implicitAffiliations) {
    const value = { step: Step.STEP_CONFIGURED, clientId, binding, group };
    decision.signal(streamAddress("affiliation", "user", decision.id), { $case: "implicitAffiliation", value });
  }
}

/** 7.3.5: the settings, the affiliations and the binding go, and with them the client's calls. */
export function logOff(
  decision: UserDecision,
  legs: Legs,
  { id, clientId }: Binding,
  reason: string,
  by?: string,
): void {
  for (const call of decision.state.calls.values()) {
    if (call.clientId === clientId) endCall(decision, legs, call, "logged off");
  }
  decision.record({ $case: "clientLoggedOff", value: { clientId, reason, by } });
  decision.signal(streamAddress("affiliation", "user", decision.id), {
    $case: "clientUnbound",
    value: { clientId, binding: id },
  });
}

/** The order names bindings, so that its repeat spares a client that has signed in again. */
export function signOut(decision: UserDecision, legs: Legs, { bindings, by }: SignOutOrder): void {
  for (const binding of decision.state.bindings.values()) {
    if (bindings.includes(binding.id)) logOff(decision, legs, binding, "signed out", by);
  }
}
