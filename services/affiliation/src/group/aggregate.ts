import type { UserProfile } from "@mcptt/proto/directory";
import {
  type Aggregate,
  FOLLOWS_FLEET,
  followsUser,
  type Input,
  type RequestInput,
  required,
  type SignalInput,
} from "@mcptt/runtime";
import { checkService, refuseMethod } from "../presence.ts";
import { originatingClient, type Sources } from "../sender.ts";
import type { Subject } from "../subject.ts";
import { endSubscriptionsOf } from "../watchers.ts";
import { affiliateByCall, takeStatus } from "./calls.ts";
import { rosterWatchers, takeFleetChange } from "./fleet-change.ts";
import { handledUser } from "./handled-user.ts";
import { notifier, notifyRoster } from "./notify.ts";
import { findOwned, type Owned } from "./owned.ts";
import { takePublish } from "./publish.ts";
import { type GroupDecision, type GroupEvent, type GroupState, groupStream } from "./state.ts";
import { type Asker, takeRefresh, takeSubscribe } from "./subscribe.ts";

interface Facts {
  owned?: Owned;
  /** For a PUBLISH or SUBSCRIBE outside a dialog. */
  asker?: Asker;
  profiles?: Map<string, UserProfile | undefined>;
}

function takeRequest(decision: GroupDecision, input: RequestInput, { owned, asker }: Facts): void {
  const { method } = input.request;
  if (asker) (method === "PUBLISH" ? takePublish : takeSubscribe)(decision, input, asker, owned);
  else if (method === "SUBSCRIBE") takeRefresh(decision, input);
  else refuseMethod(input.request);
}

function takeSignal(decision: GroupDecision, { signal }: SignalInput, { owned, profiles }: Facts): void {
  if (signal.$case === "affiliatedByCall") affiliateByCall(decision, signal.value);
  else if (signal.$case === "groupStatus") takeStatus(decision, signal.value);
  else if (signal.$case === "clientUnbound") endSubscriptionsOf(decision, notifier, signal.value.binding);
  else if (profiles) takeFleetChange(decision, owned, profiles);
}

function decide(decision: GroupDecision, input: Input, facts: Facts): void {
  if (input.kind === "request") takeRequest(decision, input, facts);
  else if (input.kind === "response") notifier.takeResponse(decision, input);
  else if (input.kind === "signal") takeSignal(decision, input, facts);
  if ((decision.state.notifyAt ?? Infinity) <= decision.now) notifyRoster(decision);
}

async function identifyAsker(sources: Sources, { clause }: Subject, input: RequestInput): Promise<Asker> {
  const { method, uri } = input.request;
  if (method === "SUBSCRIBE" && sources.router.identityOf(uri) === "participating") {
    checkService(input.request, `${clause}.2.4`);
    const { profile, senders } = await originatingClient(sources, input, `${clause}.2.4`);
    return { user: required(profile).id, profile, binding: required(senders[0]).id };
  }
  const user = handledUser(input, `${clause}.3.${method === "PUBLISH" ? 3 : 4}`);
  return { user, profile: await sources.directory.user(user), binding: "" };
}

const isUsed = ({ revision, subscriptions }: GroupState): boolean =>
  revision > 0 || Array.isArray(subscriptions.byTag) || subscriptions.byTag.size > 0;

/**
 * TS 24.379 9.2.2.3 and 9A.2.2.3: the server that owns the group or the alias. No timer ends an entry or a
 * subscription, since none may last less than 136 years.
 */
export function groupAggregate(sources: Sources, subject: Subject): Aggregate<GroupState, GroupEvent, Facts> {
  async function gather(id: string, state: GroupState, input: Input): Promise<Facts> {
    if (input.kind === "request" && !input.request.toTag && ["PUBLISH", "SUBSCRIBE"].includes(input.request.method)) {
      return {
        asker: await identifyAsker(sources, subject, input),
        owned: await findOwned(sources.directory, subject, id),
      };
    }
    if (input.kind !== "signal" || input.signal.$case !== "documentsChanged" || !isUsed(state)) return {};
    const documents = sources.directory.asOf(input.signal.value.position);
    const profiles = await Promise.all(
      rosterWatchers(state).map(async (user) => [user, await documents.user(user)] as const),
    );
    return { owned: await findOwned(documents, subject, id), profiles: new Map(profiles) };
  }
  return {
    ...groupStream(subject),
    // 9.2.2.2.6: a 503 to the user's server would deaffiliate the user.
    canWait: ({ peer }) => peer.address !== "",
    gather,
    decide,
    deadline: ({ notifyAt }) => notifyAt,
    keys: (state) => (isUsed(state) ? [FOLLOWS_FLEET, ...rosterWatchers(state).map(followsUser)] : []),
  };
}
