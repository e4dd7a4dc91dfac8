import { ICSI, type McpttInfo, warnings } from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import type { CallStarted } from "@mcptt/proto/participating_events";
import type { Peer } from "@mcptt/proto/sip";
import { type Legs, Refusal, type RequestInput } from "@mcptt/runtime";
import { type BodyPart, createRequest, type HeaderFields } from "@mcptt/sip";
import { interruptAmbientListening } from "../ambient-listening/interruption.ts";
import type { Facts } from "../facts.ts";
import { INVITE_PATIENCE, MAX_CALLS_PER_USER } from "../relay/call.ts";
import { copyHeaders } from "../relay/headers.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import { contactOn } from "../session-identity.ts";
import type { Binding, UserDecision } from "../user.ts";

/** A client's call that has passed the checks of its kind: what the INVITE to the controlling function must say. */
export interface Outbound {
  binding: Binding;
  uri: string;
  /** Given for a re-join; else the router finds it. */
  peer?: Peer;
  headers?: HeaderFields;
  parts: BodyPart[];
  call: Pick<CallStarted, "sessionType"> & Partial<Pick<CallStarted, "group" | "implicit" | "heard">>;
}

/** The caller's binding and profile, or warning 141 from `step`. */
export function identifyCaller(
  { state }: UserDecision,
  input: RequestInput,
  info: McpttInfo,
  { profile }: Facts,
  step: string,
): { binding: Binding; profile: UserProfile } {
  const binding = bindingOf(state, input, info.clientId);
  if (!binding || !profile || profile.disabled) throw new Refusal(warnings.userUnknown, step);
  return { binding, profile };
}

export type CallNames = Pick<CallStarted, "session" | "clientLeg" | "serverLeg">;

export function newCallNames(decision: UserDecision): CallNames {
  return { session: decision.newId(), clientLeg: decision.newId(), serverLeg: decision.newId() };
}

export function checkRoom(decision: UserDecision): void {
  if (decision.state.calls.size >= MAX_CALLS_PER_USER) throw new Refusal(warnings.tooManyPrivateCalls, "6.3.2.1.3");
}

/** TS 24.379 6.3.2.1.3. `relay` does the steps for the responses. */
export function originate(decision: UserDecision, legs: Legs, input: RequestInput, outbound: Outbound): void {
  const call = newCallNames(decision);
  legs.accept(input, call.clientLeg);
  callControlling(decision, legs, input, outbound, call);
}

/** What 6.3.2.1.3 and 6.3.2.1.4 have in common. */
export function callControlling(
  decision: UserDecision,
  legs: Legs,
  { request, sourceHost }: Pick<RequestInput, "request" | "sourceHost">,
  outbound: Outbound,
  call: CallNames,
): void {
  const { clientId, publicId } = outbound.binding;
  checkRoom(decision);
  interruptAmbientListening(decision, legs, clientId, "callByHeardClient");
  const invite = createRequest(
    { method: "INVITE", uri: outbound.uri, callId: decision.newCallId(), fromUri: publicId, fromTag: call.serverLeg },
    {
      headers: {
        ...legs.inviteHeaders(request),
        contact: contactOn(decision, call, call.serverLeg),
        "p-asserted-identity": `<${publicId}>`,
        "p-asserted-service": ICSI,
        ...copyHeaders(request, "accept-contact", "reject-contact", "privacy", "resource-priority"),
        ...outbound.headers,
      },
      parts: outbound.parts,
    },
  );
  const { sessionType, group = "", implicit, heard = false } = outbound.call;
  const started = { ...call, clientId, sessionType, group, implicit, heard, originating: true, unconfirmed: false };
  decision.record({ $case: "callStarted", value: started });
  legs.invite(
    [
      {
        request: invite,
        peer: outbound.peer ?? decision.router.peerFor(invite, group),
        sourceHost,
        keep: group !== "",
      },
    ],
    INVITE_PATIENCE,
  );
}
