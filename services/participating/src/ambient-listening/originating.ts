import { type McpttInfo, readMedia, resourceListPart, warnings } from "@mcptt/mcptt";
import { REFUSED_BY, Refusal, type RequestInput, withStep } from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { checkRoom, identifyCaller, type Outbound } from "../calls/originate.ts";
import type { Facts } from "../facts.ts";
import { calledParties, controllingFor, mayCall } from "../private-call/originating.ts";
import { bodiesFromClient } from "../relay/bodies.ts";
import type { Binding, UserDecision } from "../user.ts";

const PERMISSIONS: Record<string, string> = {
  "remote-init": "request-remote-initiated-ambient-listening",
  "local-init": "request-locally-initiated-ambient-listening",
};

/** Which step makes each check: a REFER numbers them differently. */
export type AmbientSteps = Record<
  "binding" | "permission" | "controlling" | "list" | "privateCall" | "calledUser" | "media",
  string
> & {
  /** Further checks, which throw. */
  afterBinding?(binding: Binding): void;
};

const step = (number: number): string => `11.1.6.3.1.1 ${number}`;
const BY_INVITE: AmbientSteps = {
  binding: step(3),
  permission: step(4),
  controlling: step(5),
  list: step(6),
  privateCall: step(7),
  calledUser: step(8),
  media: step(9),
};

/**
 * TS 24.379 11.1.6.3.1.1. Every attempt is recorded, so a refusal is answered here and not thrown; then there is no
 * result.
 */
export function checkAmbientListening(
  decision: UserDecision,
  input: RequestInput,
  info: McpttInfo,
  facts: Facts,
  steps: AmbientSteps = BY_INVITE,
): Outbound | undefined {
  let called = "";
  let outbound: Outbound | undefined;
  let refusedBy = "";
  try {
    const listed = calledParties(input.request);
    called = listed.join(" ");
    outbound = check(decision, input, info, facts, listed, steps);
  } catch (error) {
    if (!(error instanceof SipError)) throw error;
    decision.refuse(input.transaction, error);
    refusedBy = error instanceof Refusal ? error.step : String(error.headers[REFUSED_BY] ?? error.message);
  }
  const [listener, heard] = info.ambientType === "local-init" ? [called, decision.id] : [decision.id, called];
  decision.record({ $case: "ambientListeningAttempted", value: { listener, heard, refusedBy } });
  return outbound;
}

function check(
  decision: UserDecision,
  input: RequestInput,
  info: McpttInfo,
  facts: Facts,
  listed: string[],
  steps: AmbientSteps,
): Outbound {
  const { binding, profile } = identifyCaller(decision, input, info, facts, steps.binding);
  steps.afterBinding?.(binding);
  if (!profile.allow.includes(PERMISSIONS[info.ambientType ?? ""] ?? ""))
    throw new Refusal(warnings.mayNotListenAmbiently, steps.permission);
  const uri = controllingFor(decision, "ambient-listening", facts, steps.controlling);
  const [called] = listed;
  if (!called || listed.length > 1) throw new Refusal(warnings.noCalledParty, steps.list);
  if (!profile.allow.includes("private-call")) throw new Refusal(warnings.mayNotCallPrivately, steps.privateCall);
  if (!mayCall(profile, called)) throw new Refusal(warnings.mayNotCallUser, steps.calledUser);
  withStep(steps.media, () => readMedia(input.request, { mayBeSecure: true }));
  // Later it would be thrown, and take the record of the attempt with it.
  checkRoom(decision);
  // Only the type is the client's to say: an alias would widen whom it hears beyond what is recorded.
  const said = { sessionType: info.sessionType, ambientType: info.ambientType };
  return {
    binding,
    uri,
    headers: { "priv-answer-mode": "Auto" },
    parts: [
      ...bodiesFromClient(input.request, { callingUserId: decision.id, clientId: binding.clientId }, said),
      resourceListPart([called]),
    ],
    call: { sessionType: "ambient-listening", heard: info.ambientType === "local-init" },
  };
}
