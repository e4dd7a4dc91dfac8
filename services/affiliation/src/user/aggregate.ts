import type { Binding } from "@mcptt/proto/bindings";
import type { UserProfile } from "@mcptt/proto/directory";
import {
  type Aggregate,
  type Input,
  type RequestInput,
  type ResponseInput,
  required,
  type SignalInput,
} from "@mcptt/runtime";
import { refuseMethod } from "../presence.ts";
import { userStream } from "./evolve.ts";
import { deadline, dropExpired } from "./expiry.ts";
import { takeImplicitAffiliation } from "./implicit.ts";
import { noteWatch, takeLogOff } from "./log-off.ts";
import { identifyParties, type Parties, type UserSources } from "./originator.ts";
import { takePublish } from "./publish.ts";
import { takePublishResponse, tellOwners } from "./publish-to-owner.ts";
import type { UserDecision, UserEvent, UserState } from "./state.ts";
import { notifier, takeRefresh, takeSubscribe } from "./subscribe.ts";
import { takeNotify, takeSubscribeResponse } from "./subscribe-to-owner.ts";

interface Facts {
  parties?: Parties;
  /** The served user's. */
  bindings?: Binding[];
  profile?: UserProfile;
}

const isInitial = ({ request: { method, toTag } }: RequestInput): boolean =>
  !toTag && (method === "PUBLISH" || method === "SUBSCRIBE");

function takeRequest(decision: UserDecision, input: RequestInput, parties: Parties | undefined): void {
  const { method } = input.request;
  if (isInitial(input)) (method === "PUBLISH" ? takePublish : takeSubscribe)(decision, input, required(parties));
  else if (method === "SUBSCRIBE") takeRefresh(decision, input);
  else if (method === "NOTIFY") takeNotify(decision, input);
  else refuseMethod(input.request);
}

function takeResponse(decision: UserDecision, input: ResponseInput): void {
  const { method } = input.response;
  if (method === "NOTIFY") notifier.takeResponse(decision, input);
  else if (method === "PUBLISH") takePublishResponse(decision, input);
  else if (method === "SUBSCRIBE") takeSubscribeResponse(decision, input);
}

function takeSignal(decision: UserDecision, { signal }: SignalInput, { bindings, profile }: Facts): void {
  if (signal.$case === "clientUnbound") takeLogOff(decision, signal.value.binding);
  else if (signal.$case === "watchStarted") noteWatch(decision, signal.value, required(bindings));
  else if (signal.$case === "implicitAffiliation") takeImplicitAffiliation(decision, signal.value, profile);
}

function decide(decision: UserDecision, input: Input, facts: Facts): void {
  dropExpired(decision);
  if (input.kind === "request") takeRequest(decision, input, facts.parties);
  else if (input.kind === "response") takeResponse(decision, input);
  else if (input.kind === "signal") takeSignal(decision, input, facts);
  tellOwners(decision);
}

/** TS 24.379 9.2.2.2: the server that serves the user. */
export function userAggregate(sources: UserSources): Aggregate<UserState, UserEvent, Facts> {
  async function gather(id: string, _state: UserState, input: Input): Promise<Facts> {
    if (input.kind === "request" && isInitial(input)) return { parties: await identifyParties(sources, id, input) };
    const signal = input.kind === "signal" ? input.signal.$case : undefined;
    if (signal === "watchStarted") return { bindings: await sources.bindingsOf(id) };
    return signal === "implicitAffiliation" ? { profile: await sources.directory.user(id) } : {};
  }
  return { ...userStream, gather, decide, deadline };
}
