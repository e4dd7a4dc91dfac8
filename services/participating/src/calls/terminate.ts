import {
  ACCEPT_CONTACT,
  ANONYMOUS,
  hasFocus,
  ICSI,
  infoPart,
  isPrivateSessionType,
  type McpttInfo,
  mediaTypes,
  wantsPrivacy,
  warnings,
} from "@mcptt/mcptt";
import type { CallStarted } from "@mcptt/proto/participating_events";
import { type Legs, Refusal, type RequestInput } from "@mcptt/runtime";
import { type Content, createRequest, header, type SipMessage } from "@mcptt/sip";
import { interruptAmbientListening } from "../ambient-listening/interruption.ts";
import type { Facts } from "../facts.ts";
import { sdpOf } from "../relay/bodies.ts";
import { INVITE_PATIENCE, MAX_CALLS_PER_USER } from "../relay/call.ts";
import { answerModeIn, copyHeaders } from "../relay/headers.ts";
import { addressedBinding } from "../service-authorisation/binding.ts";
import { contactOn } from "../session-identity.ts";
import type { Binding, UserDecision } from "../user.ts";
import { type CallNames, newCallNames } from "./originate.ts";

/** An invitation that has passed the checks: which client gets it, and how that is to answer. */
export interface Inbound {
  binding: Binding;
  /** As the client is shown it. */
  info: McpttInfo;
  forced: boolean;
  automatic: boolean;
  /** The client is expected to answer by itself (6.3.2.2.5.2). */
  unconfirmed: boolean;
}

const CLAUSES: Record<string, string> = {
  prearranged: "10.1.1.3.2",
  chat: "10.1.1.3.2",
  private: "11.1.1.3.2",
  "first-to-answer": "11.1.1.3.2",
};

/** TS 24.379 10.1.1.3.2, 11.1.1.3.2 and 11.1.6.3.2.1. */
export function checkInvitation(
  { state }: UserDecision,
  request: SipMessage,
  info: McpttInfo,
  { profile }: Facts,
): Inbound {
  const step = (ambientStep: number): string => CLAUSES[info.sessionType ?? ""] ?? `11.1.6.3.2.1 ${ambientStep}`;
  const ambient = info.sessionType === "ambient-listening";
  if (!hasFocus(request)) throw new Refusal(warnings.focusNotAssigned, step(2));
  const binding = addressedBinding(state, info);
  // This refusal goes all the way to a private caller, who would take warning 141 to be about itself.
  if (!binding) throw new Refusal(isPrivateSessionType(info.sessionType) ? 404 : warnings.userUnknown, step(4));
  if (!binding.answerMode && !ambient) throw new Refusal(warnings.noServiceSettings, step(4));
  if (isPrivateSessionType(info.sessionType) && !profile?.allow.includes("private-call-participation")) {
    throw new Refusal(warnings.mayNotBeCalledPrivately, step(5));
  }

  // When two members call at once, this client's own INVITE is ahead of this refusal and will join it to the call.
  const calling = [...state.calls.values()].some(
    (call) =>
      call.originating && !call.answered && call.group === info.callingGroupId && call.clientId === binding.clientId,
  );
  if (calling || state.calls.size >= MAX_CALLS_PER_USER) {
    throw new Refusal(486, step(1), { cause: calling ? "the client is calling this group" : "too many calls" });
  }

  const privileged = ambient ? "auto" : answerModeIn(request, "priv-answer-mode");
  const setToAutomatic = binding.answerMode === "automatic";
  const automatic =
    (privileged ?? answerModeIn(request, "answer-mode") ?? (setToAutomatic ? "auto" : "manual")) === "auto";
  const forced = privileged === "auto";
  const shown = {
    ...info,
    accessToken: undefined,
    clientId: undefined,
    ...(wantsPrivacy(request) && { callingUserId: ANONYMOUS }),
  };
  return { binding, info: shown, forced, automatic, unconfirmed: forced || (automatic && setToAutomatic) };
}

/** What the client is told of the call, by INVITE or by re-INVITE. */
export function invitationContent(request: SipMessage, { info, forced, automatic }: Inbound): Required<Content> {
  return {
    headers: {
      [forced ? "priv-answer-mode" : "answer-mode"]: automatic ? "Auto" : "Manual",
      "referred-by": wantsPrivacy(request) ? undefined : header(request, "referred-by"),
      ...copyHeaders(request, "p-asserted-identity", "privacy", "resource-priority", "feature-caps", "alert-info"),
    },
    parts: [...sdpOf(request), infoPart(info), ...request.parts.filter(({ type }) => type === mediaTypes.location)],
  };
}

/** Takes on the controlling function's INVITE, however the client is to be reached. */
export function acceptInvitation(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  { binding: { clientId }, info, unconfirmed }: Inbound,
  names: CallNames,
): CallStarted {
  interruptAmbientListening(decision, legs, clientId, "callForHeardClient");
  const { sessionType = "", callingGroupId: group = "" } = info;
  const heard = sessionType === "ambient-listening" && info.ambientType === "remote-init";
  const call = { ...names, clientId, sessionType, group, heard, originating: false, unconfirmed, implicit: undefined };
  decision.record({ $case: "callStarted", value: call });
  legs.accept(input, call.serverLeg);
  return call;
}

/** 6.3.2.2.5.2 for automatic answer, and 6.3.2.2.6 for manual. */
export function inviteClient(
  decision: UserDecision,
  legs: Legs,
  input: RequestInput,
  inbound: Inbound,
  { headers, parts }: Content = invitationContent(input.request, inbound),
): CallStarted {
  const { request } = input;
  const { publicId, flow } = inbound.binding;
  const call = acceptInvitation(decision, legs, input, inbound, newCallNames(decision));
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
        ...headers,
      },
      parts,
    },
  );
  legs.invite([{ request: invite, peer: { address: "", flow } }], INVITE_PATIENCE);
  if (inbound.unconfirmed) {
    const progress = { contact: contactOn(decision, call, call.serverLeg), "p-answer-state": "Unconfirmed" };
    legs.answer(call.serverLeg, 183, { headers: progress });
  }
  return call;
}
