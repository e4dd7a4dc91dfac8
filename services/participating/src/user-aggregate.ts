import { type McpttInfo, mediaTypes, readInfo } from "@mcptt/mcptt";
import { UserEvent } from "@mcptt/proto/participating_events";
import {
  type Aggregate,
  type Directory,
  earliest,
  eventOf,
  type Input,
  isInitialRequest,
  type LegPolicy,
  Legs,
  legsDeadline,
  Refusal,
  type RequestInput,
  receiveOnLegs,
  required,
  type SignalInput,
  type StreamType,
  type TokenVerifier,
} from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { originateGroupCall } from "./group-call/originating.ts";
import { terminateGroupCall } from "./group-call/terminating.ts";
import { callOfLeg, contactOn } from "./relay/call.ts";
import { relay } from "./relay/relay.ts";
import { logOff } from "./service-authorisation/binding.ts";
import { authoriseRegistered, type PublishFacts, publishSettings } from "./service-authorisation/publish.ts";
import { type Event, evolve, initial, type User, type UserDecision } from "./user.ts";

export interface Sources {
  directory: Pick<Directory, "user">;
  tokens: Pick<TokenVerifier, "verify">;
  /** Whether a Request-URI is the terminating identity. */
  isTerminating(uri: string): boolean;
}

type Facts = PublishFacts;

export const userStream: StreamType<User, Event> = { kind: "user", codec: UserEvent, initial, evolve };

export function userAggregate(
  { directory, tokens, isTerminating }: Sources,
  policy: LegPolicy,
): Aggregate<User, Event, Facts> {
  return {
    ...userStream,
    async gather(id: string, _user: User, input: Input): Promise<Facts> {
      if (input.kind === "signal" && input.signal.$case === "tokenRegistered")
        return { profile: await directory.user(id) };
      if (!isInitialRequest(input)) return {};
      const info = readInfo(input.request);
      // An invitation needs no document, so a group's fan-out waits for nothing.
      if (isTerminating(input.request.uri)) return { info };
      const token = input.request.method === "PUBLISH" ? info?.accessToken : undefined;
      const [profile, checked] = await Promise.all([directory.user(id), token ? tokens.verify(token) : undefined]);
      return { info, profile, token: checked };
    },
    decide(decision: UserDecision, input: Input, facts: Facts): void {
      const legs = new Legs(decision, policy);
      if (input.kind === "signal") onSignal(decision, legs, input, facts);
      else if (!isInitialRequest(input)) onLegsOrTimer(decision, legs, input);
      else if (isTerminating(input.request.uri)) onTerminatingRequest(decision, legs, input, facts);
      else onClientRequest(decision, legs, input, facts);
    },
    deadline: ({ legs, bindings }) =>
      earliest([legsDeadline(legs), ...Array.from(bindings.values(), (b) => b.expiresAt)]),
  };
}

function onClientRequest(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { method } = input.request;
  if (method === "INVITE") {
    originateGroupCall(decision, legs, input, groupCallInfo(facts.info), facts.profile);
  } else if (method !== "PUBLISH" && method !== "SUBSCRIBE") {
    throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE, PUBLISH, SUBSCRIBE" } });
  } else if (method === "PUBLISH" && eventOf(input.request) === "poc-settings") {
    publishSettings(decision, legs, input, facts);
  } else {
    throw new Refusal(489, "RFC 6665 8.3.2", { headers: { "allow-events": "presence, poc-settings" } });
  }
}

function onTerminatingRequest(decision: UserDecision, legs: Legs, input: RequestInput, { info }: Facts): void {
  if (input.request.method !== "INVITE") throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE" } });
  terminateGroupCall(decision, legs, input, groupCallInfo(info));
}

function groupCallInfo(info: McpttInfo | undefined): McpttInfo {
  if (!info) throw new SipError(400, `INVITE has no ${mediaTypes.info} body`);
  if (!info.sessionType) throw new SipError(400, "mcptt-info has no <session-type>");
  if (info.sessionType === "prearranged" || info.sessionType === "chat") return info;
  throw new SipError(501, "This <session-type> is not implemented");
}

function onSignal(decision: UserDecision, legs: Legs, { signal }: SignalInput, { profile }: Facts): void {
  if (signal.$case === "tokenRegistered") authoriseRegistered(decision, legs, signal.value, profile);
  if (signal.$case !== "registrationEnded") return;
  for (const binding of decision.state.bindings.values()) {
    if (binding.flow.registration === signal.value.registration) logOff(decision, legs, binding, "registration ended");
  }
}

function onLegsOrTimer(decision: UserDecision, legs: Legs, input: Input): void {
  const contact = (leg: string): string => contactOn(decision, required(callOfLeg(decision.state, leg)), leg);
  for (const news of receiveOnLegs(legs, input, contact)) relay(decision, legs, news);
  if (input.kind !== "timer") return;
  for (const binding of decision.state.bindings.values()) {
    if (binding.expiresAt && binding.expiresAt <= decision.now) logOff(decision, legs, binding, "publication expired");
  }
}
