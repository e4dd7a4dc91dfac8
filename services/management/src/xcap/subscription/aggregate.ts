import { isDeepStrictEqual } from "node:util";
import { type DocumentChange, documentTypes, mediaTypes, xcapDiffPart } from "@mcptt/mcptt";
import { WatcherEvent } from "@mcptt/proto/xcap_events";
import {
  type Aggregate,
  allSubscriptions,
  type Decision,
  earliest,
  FOLLOWS_FLEET,
  Notifier,
  nextSubscriptionExpiry,
  Refusal,
  type RequestInput,
  type Subscription,
} from "@mcptt/runtime";
import { SipError } from "@mcptt/sip";
import { type Facts, gather, type Seen, type Sources } from "./facts.ts";
import { type Event, evolve, initial, isWatching, pathsOf, selectorOf, type Watcher } from "./state.ts";

/** A change of the fleet finds a stream by its keys, so one that comes while new keys are committed may miss it. */
const RECHECK_MS = 1000;

type WatcherDecision = Decision<Watcher, Event>;

/** The key of the streams that a change of this user, group or alias concerns. */
export const restsOnKey = (id: string): string => `rests-on/${id}`;

/** RFC 5875 4.7: what the subscription has not been told. A document that it may not read does not exist for it. */
function newsFor({ entityTags, told }: Watcher, subscription: Subscription): DocumentChange[] {
  const known = told.get(subscription.dialog.localTag);
  return pathsOf(subscription)
    .map((path) => ({ path, previous: known?.get(path), current: entityTags.get(path) }))
    .filter(({ previous, current }) => previous !== current);
}

function takeDocuments(decision: WatcherDecision, seen: Seen): void {
  const { state, now } = decision;
  const hasNewKeys = !isWatching(state) || !isDeepStrictEqual(seen.restsOn, state.restsOn);
  const pending = state.recheckAt > now ? state.recheckAt : 0;
  const isSame = isDeepStrictEqual(new Map(Object.entries(seen.entityTags)), state.entityTags);
  if (isSame && !hasNewKeys && pending === state.recheckAt) return;
  decision.record({ $case: "documentsSeen", value: { ...seen, recheckAt: hasNewKeys ? now + RECHECK_MS : pending } });
}

function subscribe(
  notifier: Notifier<Watcher>,
  decision: WatcherDecision,
  input: RequestInput,
  listed?: string[],
): void {
  const { method, toTag } = input.request;
  if (method !== "SUBSCRIBE") throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "SUBSCRIBE" } });
  if (toTag) {
    notifier.refresh(decision, input, listed && selectorOf(listed));
    return;
  }
  if (!listed) throw new SipError(400, `No ${mediaTypes.resourceLists} body lists the documents`);
  const binding = input.peer.flow?.registration ?? "";
  notifier.accept(decision, input, {
    topic: "documents",
    selector: selectorOf(listed),
    subscriber: decision.id,
    binding,
  });
}

/** RFC 5875: one user's subscriptions to documents. */
export function watcherAggregate(sources: Sources): Aggregate<Watcher, Event, Facts> {
  const notifier = new Notifier<Watcher>({
    mediaType: documentTypes.xcapDiff,
    defaultExpires: 3600,
    contact: ({ router }) => `<sip:documents@${router.domain}>`,
    describe: ({ state }, subscription) => xcapDiffPart(sources.xcapRoot, newsFor(state, subscription)),
  });
  return {
    kind: "user",
    codec: WatcherEvent,
    initial,
    evolve,
    gather: (user, watcher, input) => gather(sources, user, watcher, input),
    decide(decision, input, { listed, seen }): void {
      if (input.kind === "response") {
        notifier.takeResponse(decision, input);
        return;
      }
      if (input.kind === "request" && ["ACK", "CANCEL"].includes(input.request.method)) return;
      if (input.kind !== "request" && !isWatching(decision.state)) return;
      takeDocuments(decision, seen ?? { entityTags: {}, restsOn: [] });
      if (input.kind === "request") subscribe(notifier, decision, input, listed);
      notifier.expire(decision);
      for (const subscription of allSubscriptions(decision.state.subscriptions)) {
        if (!seen) notifier.end(decision, subscription, "rejected");
        else if (newsFor(decision.state, subscription).length > 0) notifier.notify(decision, subscription);
      }
    },
    keys: (watcher) => (isWatching(watcher) ? [FOLLOWS_FLEET, ...watcher.restsOn.map(restsOnKey)] : []),
    deadline: (watcher) =>
      isWatching(watcher) ? earliest([nextSubscriptionExpiry(watcher.subscriptions), watcher.recheckAt]) : undefined,
    finished: (watcher) => !isWatching(watcher),
  };
}
