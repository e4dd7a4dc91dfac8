import type { Binding } from "@mcptt/proto/bindings";
import type { UserProfile } from "@mcptt/proto/directory";
import {
  type Aggregate,
  FOLLOWS_FLEET,
  followsUser,
  type Input,
  type RequestInput,
  type ResponseInput,
  required,
  type SignalInput,
} from "@mcptt/runtime";
import { refuseMethod } from "../presence.ts";
import { activeProfiles, type Sources } from "../sender.ts";
import type { Subject } from "../subject.ts";
import { checkAliasList } from "./alias-list.ts";
import { userStream } from "./evolve.ts";
import { deadline, dropExpired } from "./expiry.ts";
import { subscribersOf, takeFleetChange } from "./fleet-change.ts";
import { takeImplicitAffiliation } from "./implicit.ts";
import { noteWatch, takeLogOff } from "./log-off.ts";
import { identifyParties, type Parties } from "./originator.ts";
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
  profiles?: Map<string, UserProfile>;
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

function takeSignal(decision: UserDecision, { signal }: SignalInput, { bindings, profile, profiles }: Facts): void {
  if (signal.$case === "clientUnbound") takeLogOff(decision, signal.value);
  else if (signal.$case === "watchStarted") noteWatch(decision, signal.value, required(bindings));
  else if (signal.$case === "implicitAffiliation") takeImplicitAffiliation(decision, signal.value, profile);
  else if (profiles) takeFleetChange(decision, profiles);
}

function decide(decision: UserDecision, input: Input, facts: Facts): void {
  dropExpired(decision);
  if (input.kind === "request") takeRequest(decision, input, facts.parties);
  else if (input.kind === "response") takeResponse(decision, input);
  else if (input.kind === "signal") takeSignal(decision, input, facts);
  tellOwners(decision);
}

/** TS 24.379 9.2.2.2 and 9A.2.2.2: the server that serves the user. */
export function userAggregate(sources: Sources, subject: Subject): Aggregate<UserState, UserEvent, Facts> {
  const { directory } = sources;
  async function gather(id: string, state: UserState, input: Input): Promise<Facts> {
    if (input.kind === "request" && isInitial(input)) {
      const parties = await identifyParties(sources, subject, id, input);
      if (subject.isAlias && input.request.method === "PUBLISH") await checkAliasList(sources, id, input.request);
      return { parties };
    }
    if (input.kind !== "signal") return {};
    const { $case, value } = input.signal;
    if ($case === "watchStarted") return { bindings: await sources.bindingsOf(id) };
    if ($case === "implicitAffiliation") return { profile: await directory.user(id) };
    if ($case !== "documentsChanged" || isEmpty(state)) return {};
    return { profiles: await activeProfiles(directory.asOf(value.position), [id, ...subscribersOf(state)]) };
  }
  const keys = (state: UserState): string[] =>
    isEmpty(state) ? [] : [FOLLOWS_FLEET, ...subscribersOf(state).map(followsUser)];
  return { ...userStream(subject), gather, decide, deadline, keys };
}

const isEmpty = (state: UserState): boolean => state.clients.size === 0 && subscribersOf(state).length === 0;
