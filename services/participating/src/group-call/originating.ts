import { ICSI, type McpttInfo, readMedia, warnings } from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { type Legs, Refusal, type RequestInput, withStep } from "@mcptt/runtime";
import { createRequest } from "@mcptt/sip";
import { bodiesFromClient } from "../relay/bodies.ts";
import { contactOn, copyHeaders, INVITE_PATIENCE, MAX_CALLS_PER_USER } from "../relay/call.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import type { UserDecision } from "../user.ts";

/** TS 24.379 10.1.1.3.1.1. `relay` does the steps for the responses. */
export function originateGroupCall(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  info: McpttInfo,
  profile: UserProfile | undefined,
): void {
  const { request, sourceHost } = input;
  const { state, router } = decision;
  const binding = bindingOf(state, input, info.clientId);
  if (!binding || !profile || profile.disabled) throw new Refusal(warnings.userUnknown, "10.1.1.3.1.1 2");
  if (profile.barredFromGroupCalls) throw new Refusal(warnings.mayNotCallPrearranged, "10.1.1.3.1.1 3");
  withStep("10.1.1.3.1.1 4", () => readMedia(request));

  const { clientId, publicId } = binding;
  const group = info.requestUri;
  // The controlling function ends a client's earlier leg in the same group, so that one does not count.
  const others = [...state.calls.values()].filter((call) => call.group !== group || call.clientId !== clientId);
  if (others.length >= profile.maxGroupCalls || state.calls.size >= MAX_CALLS_PER_USER) {
    throw new Refusal(warnings.tooManyGroupCalls, "10.1.1.3.1.1 5");
  }
  if (!group) throw new Refusal(warnings.noControllingFunction, "10.1.1.3.1.1 8");

  const call = { session: decision.newId(), clientLeg: decision.newId(), serverLeg: decision.newId() };
  const invite = createRequest(
    {
      method: "INVITE",
      uri: router.identities.controlling,
      callId: decision.newCallId(),
      fromUri: publicId,
      fromTag: call.serverLeg,
    },
    {
      // Steps 9, 11 and 15: the answer mode headers are not among those copied.
      headers: {
        ...legs.inviteHeaders,
        contact: contactOn(decision, call, call.serverLeg),
        "p-asserted-identity": `<${publicId}>`,
        "p-asserted-service": ICSI,
        ...copyHeaders(request, "accept-contact", "reject-contact", "privacy", "resource-priority"),
      },
      // Steps 12 to 14. Media is anchored once, by the controlling function, so the offer passes unchanged.
      parts: bodiesFromClient(request, { callingUserId: decision.id, clientId }, info),
    },
  );
  decision.record({ $case: "callStarted", value: { ...call, clientId, group, originating: true, unconfirmed: false } });
  legs.accept(input, call.clientLeg);
  legs.invite([{ request: invite, peer: router.peerFor(invite, group), sourceHost }], INVITE_PATIENCE);
}
