import {
  type McpttInfo,
  type PrivateSessionType,
  readMedia,
  readResourceList,
  resourceListPart,
  warnings,
} from "@mcptt/mcptt";
import type { UserProfile } from "@mcptt/proto/directory";
import { Refusal, type RequestInput, withStep } from "@mcptt/runtime";
import { canonicalUri, type HeaderFields, header, type SipMessage } from "@mcptt/sip";
import { identifyCaller, type Outbound } from "../calls/originate.ts";
import type { Facts } from "../facts.ts";
import { bodiesFromClient } from "../relay/bodies.ts";
import { answerModeIn } from "../relay/headers.ts";
import type { UserDecision } from "../user.ts";

const step = (number: string | number): string => `11.1.1.3.1.1 ${number}`;

export const calledParties = (request: SipMessage): string[] =>
  (readResourceList(request) ?? []).map((uri) => canonicalUri(uri));

/** Whether the profile's <PrivateCall> list narrows whom the user may call. */
const isRestricted = ({ privateCallList, allow }: UserProfile): boolean =>
  privateCallList.length > 0 && !allow.includes("private-call-to-any-user");

export const mayCall = (profile: UserProfile, called: string): boolean =>
  !isRestricted(profile) || profile.privateCallList.includes(called);

/** The service identity for a kind of call, unless the operator has turned that kind off. */
export function controllingFor(
  { router }: UserDecision,
  type: PrivateSessionType,
  { offered }: Facts,
  refusingStep: string,
): string {
  if (!offered?.includes(type)) throw new Refusal(warnings.noControllingFunction, refusingStep);
  return router.identities[type === "private" ? "private-call" : type];
}

/** TS 24.379 11.1.1.3.1.1, for a private or first-to-answer call. */
export function checkPrivateCall(decision: UserDecision, input: RequestInput, info: McpttInfo, facts: Facts): Outbound {
  const { request } = input;
  const { binding, profile } = identifyCaller(decision, input, info, facts, step(4));
  const asked = info.sessionType === "private" ? "private" : "first-to-answer";
  controllingFor(decision, asked, facts, step(7));
  const listed = calledParties(request);
  if (listed.length === 0) throw new Refusal(warnings.noCalledParty, step(8));
  if (asked === "private" && listed.length > 1) throw new Refusal(warnings.noCalledParty, step(9));
  const may = (permission: string): boolean => profile.allow.includes(permission);
  if (!may("private-call")) throw new Refusal(warnings.mayNotCallPrivately, step(10));

  const called = [...new Set(listed)].filter((party) => mayCall(profile, party));
  if (asked === "private") {
    const mode = answerModeIn(request, "answer-mode");
    if (mode === "auto" && !may("automatic-commencement")) throw new Refusal(warnings.mayNotCallAutomatic, step("11a"));
    if (mode === "manual" && !may("manual-commencement")) throw new Refusal(warnings.mayNotCallManual, step("11b"));
    if (called.length === 0) throw new Refusal(warnings.mayNotCallUser, step("11c"));
  } else {
    if (called.length === 0) throw new Refusal(warnings.mayNotCallAnyListed, step(12));
    if (!may("request-first-to-answer-call")) throw new Refusal(warnings.mayNotCallFirstToAnswer, step(13));
  }
  withStep(step(14), () => readMedia(request, { mayBeSecure: true }));

  // Step 15a. One functional alias may stand for several users.
  const sessionType = isRestricted(profile) && called.length === 1 && !info.callToAlias ? "private" : asked;
  const asserted = { sessionType, requestUri: undefined, callingUserId: decision.id, clientId: binding.clientId };
  return {
    binding,
    uri: controllingFor(decision, sessionType, facts, step(7)),
    headers: asked === "private" ? answerModeHeaders(request, profile) : {},
    parts: [...bodiesFromClient(request, asserted, info), resourceListPart(called)],
    call: { sessionType },
  };
}

/** Step 18. */
function answerModeHeaders(request: SipMessage, { allow }: UserProfile): HeaderFields {
  if (answerModeIn(request, "priv-answer-mode") !== "auto") return { "answer-mode": header(request, "answer-mode") };
  if (!allow.includes("force-auto-answer")) throw new Refusal(warnings.mayNotForceAutoAnswer, step("18b"));
  return { "priv-answer-mode": "Auto" };
}
