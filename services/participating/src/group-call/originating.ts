import { ICSI, type McpttInfo, readMedia, warnings } from "@mcptt/mcptt";
import type { Session } from "@mcptt/proto/participating_events";
import { type Legs, Refusal, type RequestInput, withStep } from "@mcptt/runtime";
import { createRequest } from "@mcptt/sip";
import type { Facts } from "../facts.ts";
import { beginImplicitAffiliation, isAuthorisedPriorityCall } from "../implicit-affiliation/implicit.ts";
import { bodiesFromClient } from "../relay/bodies.ts";
import { INVITE_PATIENCE, MAX_CALLS_PER_USER } from "../relay/call.ts";
import { copyHeaders } from "../relay/headers.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import { contactOn, sessionNamedBy } from "../session-identity.ts";
import type { UserDecision } from "../user.ts";

/** TS 24.379 10.1.1.3.1.1, and 10.1.2.3.1.1 for a chat group. `relay` does the steps for the responses. */
export function originateGroupCall(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  info: McpttInfo,
  facts: Facts,
  rejoined?: Session,
): void {
  const { request, sourceHost } = input;
  const { state, router } = decision;
  const { profile } = facts;
  const chat = info.sessionType === "chat";
  const step = (number: number): string => (chat ? "10.1.2.3.1.1" : `10.1.1.3.1.1 ${number}`);
  const binding = bindingOf(state, input, info.clientId);
  if (!binding || !profile || profile.disabled) throw new Refusal(warnings.userUnknown, step(2));
  if (profile.barredFromGroupCalls)
    throw new Refusal(chat ? warnings.mayNotCallChat : warnings.mayNotCallPrearranged, step(3));
  withStep(step(4), () => readMedia(request));

  const { clientId, publicId } = binding;
  const group = info.requestUri;
  // The controlling function ends a client's earlier leg in the same group, so that one does not count.
  const others = [...state.calls.values()].filter((call) => call.group !== group || call.clientId !== clientId);
  // NOTE 3: a call for help is not refused for N6.
  const overN6 = others.length >= profile.maxGroupCalls && !isAuthorisedPriorityCall(info, profile);
  if (overN6 || state.calls.size >= MAX_CALLS_PER_USER) throw new Refusal(warnings.tooManyGroupCalls, step(5));
  if (!group) throw new Refusal(warnings.noControllingFunction, step(8));
  const implicit = beginImplicitAffiliation(decision, binding, group, facts, step(7));

  const call = { session: decision.newId(), clientLeg: decision.newId(), serverLeg: decision.newId() };
  const uri = rejoined?.identity ?? router.identities.controlling;
  const invite = createRequest(
    { method: "INVITE", uri, callId: decision.newCallId(), fromUri: publicId, fromTag: call.serverLeg },
    {
      // Steps 9, 11 and 15: the answer mode headers are not among those copied.
      headers: {
        ...legs.inviteHeaders(request),
        contact: contactOn(decision, call, call.serverLeg),
        "p-asserted-identity": `<${publicId}>`,
        "p-asserted-service": ICSI,
        ...copyHeaders(request, "accept-contact", "reject-contact", "privacy", "resource-priority"),
      },
      // Steps 12 to 14. Media is anchored once, by the controlling function, so the offer passes unchanged.
      parts: bodiesFromClient(request, { callingUserId: decision.id, clientId }, info),
    },
  );
  decision.record({
    $case: "callStarted",
    value: { ...call, clientId, group, originating: true, unconfirmed: false, implicit },
  });
  legs.accept(input, call.clientLeg);
  legs.invite(
    [{ request: invite, peer: rejoined?.peer ?? router.peerFor(invite, group), sourceHost }],
    INVITE_PATIENCE,
  );
}

/** 10.1.1.3.5.1: an INVITE to a session identity. The session names the group, whatever the body says. */
export function rejoinGroupCall(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const session = sessionNamedBy(decision.state, input.request.uri);
  if (!session) throw new Refusal(404, "10.1.1.3.5.1", { cause: "no such session" });
  originateGroupCall(decision, legs, input, { ...facts.info, requestUri: session.group }, facts, session);
}
