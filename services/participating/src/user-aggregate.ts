import { mediaTypes } from "@mcptt/mcptt";
import { UserEvent } from "@mcptt/proto/participating_events";
import {
  type Aggregate,
  earliest,
  eventOf,
  FOLLOWS_FLEET,
  type Input,
  isInitialRequest,
  type LegPolicy,
  Legs,
  legsDeadline,
  nextSubscriptionExpiry,
  Refusal,
  type RequestInput,
  receiveOnLegs,
  required,
  type SignalInput,
  type StreamType,
} from "@mcptt/runtime";
import { isFinal, SipError } from "@mcptt/sip";
import { takeClientInvite, takeInvitation } from "./calls/invite.ts";
import { relayInWatch, returnWatchResponse, subscribeToConference, watchOfTag } from "./conference/watch.ts";
import type { Facts, Sources } from "./facts.ts";
import { gatherFacts } from "./gather.ts";
import { isPriorityNotification, originateAlert } from "./messages/alert.ts";
import { deliverMessage, returnMessageResponse } from "./messages/messages.ts";
import { isAffiliationCommand, originateCommand, terminateCommand } from "./negotiated-mode/command.ts";
import { establishSession } from "./pre-established/establish.ts";
import { takeSessionNews, turnOfLeg } from "./pre-established/news.ts";
import { takeRefer } from "./pre-established/refer.ts";
import { settleSessions, takeMediaSignal } from "./pre-established/upkeep.ts";
import { callOfLeg } from "./relay/call.ts";
import { forwardedFor } from "./relay/forward.ts";
import { relay } from "./relay/relay.ts";
import { logOff, signOut } from "./service-authorisation/binding.ts";
import { takeFleetChange } from "./service-authorisation/fleet-change.ts";
import { authoriseRegistered, publishSettings } from "./service-authorisation/publish.ts";
import { contactOn, isEstablishment } from "./session-identity.ts";
import { notifySettings, subscribeToSettings, takeInSettingsDialog } from "./settings-subscription/subscribe.ts";
import { type Event, evolve, initial, type User, type UserDecision } from "./user.ts";

export const userStream: StreamType<User, Event> = { kind: "user", codec: UserEvent, initial, evolve };

export function userAggregate(sources: Sources, policy: LegPolicy): Aggregate<User, Event, Facts> {
  return {
    ...userStream,
    gather: (id: string, user: User, input: Input): Promise<Facts> => gatherFacts(sources, id, user, input),
    decide(decision: UserDecision, input: Input, facts: Facts): void {
      const before = decision.state;
      const legs = new Legs(decision, policy);
      if (input.kind === "signal") onSignal(decision, legs, input, facts);
      else if (!isInitialRequest(input)) onDialogsOrTimer(decision, legs, input);
      else if (sources.isTerminating(input.request.uri)) onTerminatingRequest(decision, legs, input, facts);
      else onClientRequest(decision, legs, input, facts);
      settleSessions(decision, legs);
      notifySettings(decision, before);
    },
    resident: ({ preEstablished }) => preEstablished.size > 0,
    keys: ({ bindings }) => (bindings.size > 0 ? [FOLLOWS_FLEET] : []),
    deadline: ({ legs, bindings, subscriptions, preEstablished }) =>
      earliest([
        legsDeadline(legs),
        nextSubscriptionExpiry(subscriptions),
        ...[...preEstablished.values()].map(({ retryAt }) => retryAt),
        ...[...bindings.values()].map(({ expiresAt }) => expiresAt),
      ]),
  };
}

function onClientRequest(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { method } = input.request;
  const event = eventOf(input.request);
  if (method === "INVITE") {
    if (isEstablishment(decision.router, input.request.uri)) establishSession(decision, legs, input, facts);
    else takeClientInvite(decision, legs, input, facts);
  } else if (method === "REFER") {
    takeRefer(decision, legs, input, facts);
  } else if (method === "MESSAGE") {
    onClientMessage(decision, input, facts);
  } else if (method !== "PUBLISH" && method !== "SUBSCRIBE") {
    throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE, MESSAGE, PUBLISH, REFER, SUBSCRIBE" } });
  } else if (method === "PUBLISH" && event === "poc-settings") {
    publishSettings(decision, legs, input, facts);
  } else if (event === "poc-settings") {
    subscribeToSettings(decision, input, facts.info);
  } else if (method === "SUBSCRIBE" && event === "conference") {
    subscribeToConference(decision, input);
  } else {
    throw new Refusal(489, "RFC 6665 8.3.2", {
      headers: { "allow-events": "presence, poc-settings, conference, xcap-diff" },
    });
  }
}

function onClientMessage(decision: UserDecision, input: RequestInput, facts: Facts): void {
  const { info } = facts;
  if (!info) throw new SipError(415, `MESSAGE has no ${mediaTypes.info} body`, { accept: mediaTypes.info });
  if (isAffiliationCommand(input.request)) originateCommand(decision, input, info);
  else if (isPriorityNotification(info)) originateAlert(decision, input, info, facts);
  else throw new SipError(400, "MESSAGE asks for nothing that this server does");
}

function onTerminatingRequest(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { method } = input.request;
  const { info, asker } = facts;
  if (method === "INVITE") takeInvitation(decision, legs, input, facts);
  else if (isAffiliationCommand(input.request)) terminateCommand(decision, input, required(info), asker);
  else if (method === "MESSAGE") deliverMessage(decision, input, required(info), "12.1.2.2");
  else throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE, MESSAGE" } });
}

function onSignal(decision: UserDecision, legs: Legs, input: SignalInput, { profile, reservation }: Facts): void {
  const { signal } = input;
  takeMediaSignal(decision, legs, input, reservation);
  if (signal.$case === "tokenRegistered") authoriseRegistered(decision, legs, signal.value, profile);
  if (signal.$case === "documentsChanged") takeFleetChange(decision, legs, profile);
  if (signal.$case === "signOutOrder") signOut(decision, legs, signal.value);
  if (signal.$case !== "registrationEnded") return;
  const { registration, publicId } = signal.value;
  for (const binding of decision.state.bindings.values()) {
    const ended = binding.flow.trusted ? binding.publicId === publicId : binding.flow.registration === registration;
    if (ended) logOff(decision, legs, binding, "registration ended");
  }
}

function onDialogsOrTimer(decision: UserDecision, legs: Legs, input: Input): void {
  if (takeInSettingsDialog(decision, input)) return;
  if (input.kind === "response" && forwardedFor(decision.state, input.response)) {
    const { response } = input;
    if (!isFinal(response)) return;
    if (response.method === "MESSAGE") returnMessageResponse(decision, response);
    else returnWatchResponse(decision, response);
    return;
  }
  if (input.kind === "request" && input.request.method !== "ACK") {
    const watch = watchOfTag(decision.state, input.request.toTag);
    if (watch) {
      relayInWatch(decision, input, watch);
      return;
    }
  }
  const contact = (leg: string): string => {
    const call = callOfLeg(decision.state, leg);
    return call ? contactOn(decision, call, leg) : required(turnOfLeg(decision, legs, leg)).contact;
  };
  for (const news of receiveOnLegs(legs, input, contact)) {
    const turn = turnOfLeg(decision, legs, news.leg);
    if (turn) takeSessionNews(turn, news);
    else relay(decision, legs, news);
  }
  if (input.kind !== "timer") return;
  for (const binding of decision.state.bindings.values()) {
    if (binding.expiresAt && binding.expiresAt <= decision.now) logOff(decision, legs, binding, "publication expired");
  }
}
