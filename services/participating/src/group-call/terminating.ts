import {
  ACCEPT_CONTACT,
  ANONYMOUS,
  hasFocus,
  ICSI,
  infoPart,
  type McpttInfo,
  mediaTypes,
  wantsPrivacy,
  warnings,
} from "@mcptt/mcptt";
import { type Legs, Refusal, type RequestInput } from "@mcptt/runtime";
import { createRequest, header, parseParameterised, type SipMessage } from "@mcptt/sip";
import { sdpOf } from "../relay/bodies.ts";
import { INVITE_PATIENCE, MAX_CALLS_PER_USER } from "../relay/call.ts";
import { copyHeaders } from "../relay/headers.ts";
import { addressedBinding } from "../service-authorisation/binding.ts";
import { contactOn } from "../session-identity.ts";
import type { UserDecision } from "../user.ts";

/** TS 24.379 10.1.1.3.2, with 6.3.2.2.5.2 for automatic answer and 6.3.2.2.6 for manual. */
export function terminateGroupCall(decision: UserDecision, legs: Legs, input: RequestInput, info: McpttInfo): void {
  const { request } = input;
  const { calls } = decision.state;
  if (!hasFocus(request)) throw new Refusal(warnings.focusNotAssigned, "10.1.1.3.2");
  const binding = addressedBinding(decision.state, info);
  if (!binding) throw new Refusal(warnings.userUnknown, "10.1.1.3.2");
  if (!binding.answerMode) throw new Refusal(warnings.noServiceSettings, "10.1.1.3.2");

  const { clientId, publicId, flow } = binding;
  const group = info.callingGroupId ?? "";
  // When two members call at once, this client's own INVITE is ahead of this refusal and will join it to the call.
  const calling = [...calls.values()].some(
    (call) => call.originating && !call.answered && call.group === group && call.clientId === clientId,
  );
  if (calling || calls.size >= MAX_CALLS_PER_USER) {
    throw new Refusal(486, "10.1.1.3.2", { cause: calling ? "the client is calling this group" : "too many calls" });
  }

  const forced = modeIn(request, "priv-answer-mode") === "auto";
  const setToAutomatic = binding.answerMode === "automatic";
  const automatic = forced || (modeIn(request, "answer-mode") ?? (setToAutomatic ? "auto" : "manual")) === "auto";
  const unconfirmed = forced || (automatic && setToAutomatic);
  const anonymous = wantsPrivacy(request);
  const shown = {
    ...info,
    accessToken: undefined,
    clientId: undefined,
    ...(anonymous && { callingUserId: ANONYMOUS }),
  };
  const call = { session: decision.newId(), clientLeg: decision.newId(), serverLeg: decision.newId() };
  const invite = createRequest(
    {
      method: "INVITE",
      uri: flow.contact || publicId,
      toUri: publicId,
      callId: decision.newCallId(),
      fromUri: request.fromUri,
      fromTag: call.clientLeg,
    },
    {
      headers: {
        ...legs.inviteHeaders(request),
        contact: contactOn(decision, call, call.clientLeg),
        "accept-contact": ACCEPT_CONTACT,
        "p-asserted-service": ICSI,
        [forced ? "priv-answer-mode" : "answer-mode"]: automatic ? "Auto" : "Manual",
        "referred-by": anonymous ? undefined : header(request, "referred-by"),
        ...copyHeaders(request, "p-asserted-identity", "privacy", "resource-priority"),
      },
      parts: [...sdpOf(request), infoPart(shown), ...request.parts.filter(({ type }) => type === mediaTypes.location)],
    },
  );
  decision.record({
    $case: "callStarted",
    value: { ...call, clientId, group, originating: false, unconfirmed, implicit: undefined },
  });
  legs.accept(input, call.serverLeg);
  legs.invite([{ request: invite, peer: { address: "", flow } }], INVITE_PATIENCE);
  if (unconfirmed) {
    const headers = { contact: contactOn(decision, call, call.serverLeg), "p-answer-state": "Unconfirmed" };
    legs.answer(call.serverLeg, 183, { headers });
  }
}

/** RFC 5373. */
function modeIn(request: SipMessage, name: string): string | undefined {
  const value = header(request, name);
  return value === undefined ? undefined : parseParameterised(value).value.toLowerCase();
}
