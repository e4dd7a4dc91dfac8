import { type McpttInfo, readMedia, warnings } from "@mcptt/mcptt";
import { Refusal, type RequestInput, withStep } from "@mcptt/runtime";
import { identifyCaller, type Outbound } from "../calls/originate.ts";
import type { Facts } from "../facts.ts";
import { beginImplicitAffiliation, isAuthorisedPriorityCall } from "../implicit-affiliation/implicit.ts";
import { bodiesFromClient } from "../relay/bodies.ts";
import { sessionNamedBy } from "../session-identity.ts";
import type { UserDecision } from "../user.ts";

/** TS 24.379 10.1.1.3.1.1, and 10.1.2.3.1.1 for a chat group. */
export function checkGroupCall(decision: UserDecision, input: RequestInput, info: McpttInfo, facts: Facts): Outbound {
  const { request } = input;
  const { sessionType = "prearranged", requestUri: group } = info;
  const chat = sessionType === "chat";
  const step = (number: number): string => (chat ? "10.1.2.3.1.1" : `10.1.1.3.1.1 ${number}`);
  const { binding, profile } = identifyCaller(decision, input, info, facts, step(2));
  if (profile.barredFromGroupCalls)
    throw new Refusal(chat ? warnings.mayNotCallChat : warnings.mayNotCallPrearranged, step(3));
  withStep(step(4), () => readMedia(request));

  // The controlling function ends a client's earlier leg in the same group, so that one does not count.
  const others = [...decision.state.calls.values()].filter(
    (call) => call.group && (call.group !== group || call.clientId !== binding.clientId),
  );
  // NOTE 3: a call for help is not refused for N6.
  if (others.length >= profile.maxGroupCalls && !isAuthorisedPriorityCall(info, profile))
    throw new Refusal(warnings.tooManyGroupCalls, step(5));
  if (!group) throw new Refusal(warnings.noControllingFunction, step(8));
  return {
    binding,
    uri: decision.router.controllingFor(group),
    // Step 11 leaves the answer mode out. Media is anchored once, by the controlling function, so the offer is unchanged.
    parts: bodiesFromClient(request, { callingUserId: decision.id, clientId: binding.clientId }, info),
    call: { sessionType, group, implicit: beginImplicitAffiliation(decision, binding, group, facts, step(7)) },
  };
}

/** 10.1.1.3.5.1: an INVITE to a session identity. The session names the group, whatever the body says. */
export function checkRejoin(decision: UserDecision, input: RequestInput, facts: Facts): Outbound {
  const session = sessionNamedBy(decision.state, input.request.uri);
  if (!session) throw new Refusal(404, "10.1.1.3.5.1", { cause: "no such session" });
  const outbound = checkGroupCall(decision, input, { ...facts.info, requestUri: session.group }, facts);
  return { ...outbound, uri: session.identity, peer: session.peer };
}
