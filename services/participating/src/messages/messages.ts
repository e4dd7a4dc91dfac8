import { ACCEPT_CONTACT, ICSI, infoPart, type McpttInfo, mediaTypes, warnings } from "@mcptt/mcptt";
import type { Implicit } from "@mcptt/proto/participating_events";
import { Refusal, type RequestInput } from "@mcptt/runtime";
import { type BodyPart, createRequest, isSuccess, type SipMessage } from "@mcptt/sip";
import { settleImplicitAffiliation } from "../implicit-affiliation/implicit.ts";
import { forward, forwardedFor, returnResponse } from "../relay/forward.ts";
import { copyHeaders } from "../relay/headers.ts";
import { addressedBinding } from "../service-authorisation/binding.ts";
import type { Binding, UserDecision } from "../user.ts";

export interface Onward {
  /** The service identity that takes it, and the user or group that it is about. */
  uri: string;
  subject: string;
  parts: BodyPart[];
  implicit?: Implicit;
}

/** Passes a client's MESSAGE on to another function. */
export function sendClientMessage(
  decision: UserDecision,
  input: RequestInput,
  { publicId }: Binding,
  onward: Onward,
): void {
  const message = createRequest(
    { method: "MESSAGE", uri: onward.uri, callId: decision.newCallId(), fromUri: publicId, fromTag: decision.newId() },
    {
      headers: {
        "p-asserted-identity": `<${publicId}>`,
        "p-asserted-service": ICSI,
        ...copyHeaders(input.request, "accept-contact", "resource-priority"),
      },
      parts: onward.parts,
    },
  );
  forward(decision, input, message, decision.router.peerFor(message, onward.subject), onward.implicit);
}

/** TS 24.379 12.1.2.2 and 12.1.2.3: a MESSAGE to the terminating identity goes to the user's client. */
export function deliverMessage(decision: UserDecision, input: RequestInput, info: McpttInfo, step: string): void {
  const { request } = input;
  const binding = addressedBinding(decision.state, info);
  if (!binding) throw new Refusal(warnings.userUnknown, step);
  const { publicId, flow } = binding;
  // A receipt names the client that it is for; in anything else the client ID only steered the message here.
  const shown = infoPart({ ...info, accessToken: undefined, clientId: info.alertReceived ? info.clientId : undefined });
  const message = createRequest(
    {
      method: "MESSAGE",
      uri: flow.contact || publicId,
      toUri: publicId,
      callId: decision.newCallId(),
      fromUri: request.fromUri,
      fromTag: decision.newId(),
    },
    {
      headers: {
        "accept-contact": ACCEPT_CONTACT,
        "p-asserted-service": ICSI,
        ...copyHeaders(request, "p-asserted-identity", "resource-priority"),
      },
      parts: [shown, ...request.parts.filter(({ type }) => type !== mediaTypes.info)],
    },
  );
  forward(decision, input, message, { address: "", flow });
}

/** The final response to a MESSAGE that we passed on. */
export function returnMessageResponse(decision: UserDecision, response: SipMessage): void {
  settleImplicitAffiliation(decision, forwardedFor(decision.state, response)?.implicit, isSuccess(response));
  returnResponse(decision, response);
}
