import {
  type BodyPart,
  belongsToDialog,
  dialogAsServer,
  expiresOf,
  header,
  headerList,
  isFinal,
  parseParameterised,
  refreshTarget,
  requestInDialog,
  type SipMessage,
} from "@mcptt/sip";
import { required } from "../required.ts";
import type { RequestInput, ResponseInput } from "../streams/aggregate.ts";
import type { Decision } from "../streams/decision.ts";
import { table } from "../streams/table.ts";
import { checkInDialog } from "./in-dialog.ts";
import { Refusal } from "./refusal.ts";
import {
  allSubscriptions,
  type Subscription,
  type SubscriptionEvent,
  type Subscriptions,
  subscriptionsTo,
} from "./subscriptions.ts";

/** For one subscriber and one topic. */
const MAX_SUBSCRIPTIONS = 16;
/** RFC 6665 4.2.2, where 408 stands for timer F. */
const FATAL_TO_SUBSCRIPTION = new Set([404, 405, 408, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604]);

interface Subscribed {
  subscriptions: Subscriptions;
}

/** The decision of any aggregate whose events include `SubscriptionEvent`. */
export type NotifierDecision<State> = Pick<
  Decision<State, SubscriptionEvent>,
  "id" | "now" | "router" | "state" | "newId" | "record" | "send" | "respond"
>;

/** RFC 6665 5.4: what differs from one kind of subscription to the next. */
export interface EventPackage<State> {
  mediaType: string;
  /** Seconds, for a SUBSCRIBE without Expires. */
  defaultExpires: number;
  /** Our Contact header. */
  contact(decision: NotifierDecision<State>): string;
  /** The whole present state, as this subscription may see it. A subscription that it would not reach is ended. */
  describe(decision: NotifierDecision<State>, subscription: Subscription, echo: string): BodyPart | undefined;
}

export type Watch = Pick<Subscription, "topic" | "selector" | "subscriber" | "binding">;

/**
 * RFC 6665 4.2, as steps of a decider. To the wire one NOTIFY is outstanding at a time. Changes in the meantime become
 * one NOTIFY, except that each echo gets its own.
 */
export class Notifier<State extends Subscribed> {
  constructor(private readonly eventPackage: EventPackage<State>) {}

  /** 4.2.1.1: a SUBSCRIBE outside a dialog, which the caller has authorised. With Expires 0 it is a fetch (4.4.3). */
  accept(decision: NotifierDecision<State>, input: RequestInput, watch: Watch): void {
    const { request, peer } = input;
    const dialog = { ...dialogAsServer(request, decision.newId()), peer };
    const expiresAt = this.grant(decision, input, dialog.localTag);
    const subscription = { ...watch, dialog, event: eventHeaderOf(request), expiresAt };
    if (expiresAt === decision.now) {
      this.send(decision, subscription, "", "timeout");
      return;
    }
    this.makeRoom(decision, watch);
    if (this.send(decision, subscription, ""))
      decision.record({ $case: "subscriptionStarted", value: { subscription } });
  }

  /** The live subscription that a SUBSCRIBE in a dialog is for. Throws when there is none, or it is another's. */
  subscriptionOf({ subscriptions }: State, input: RequestInput): Subscription {
    const subscription = table.get(subscriptions.byTag, input.request.toTag);
    if (!subscription || subscription.ending) throw new Refusal(481, "RFC 6665 4.1.2.2");
    checkInDialog(subscription.dialog, input);
    if (eventHeaderOf(input.request) !== subscription.event) {
      throw new Refusal(403, "RFC 6665 4.5.2", { cause: "a second subscription in one dialog" });
    }
    return subscription;
  }

  /** 4.2.1.2 and 4.2.1.4: a SUBSCRIBE in a dialog. A `selector` replaces the subscription's own. */
  refresh(decision: NotifierDecision<State>, input: RequestInput, selector?: string): void {
    const { request, peer } = input;
    const subscription = this.subscriptionOf(decision.state, input);
    const { localTag: tag, remoteTarget } = refreshTarget(subscription.dialog, request);
    const expiresAt = this.grant(decision, input, tag);
    decision.record({
      $case: "subscriptionRefreshed",
      value: { tag, cseq: request.cseq, remoteTarget, peer, expiresAt, selector: selector ?? subscription.selector },
    });
    if (expiresAt === decision.now) this.end(decision, subscription, "timeout");
    else this.notify(decision, subscription);
  }

  /** 4.2.2: what the subscription watches has changed. */
  notify(decision: NotifierDecision<State>, { dialog: { localTag: tag } }: Subscription, echo = ""): void {
    const subscription = current(decision, tag);
    if (subscription.ending) return;
    if (!subscription.outstanding) {
      this.sendNext(decision, subscription, echo);
    } else if (echo || !subscription.owed) {
      decision.record({ $case: "notifyDeferred", value: { tag, echo } });
    }
  }

  /** 4.2.2: ends a subscription with a final NOTIFY. */
  end(
    decision: NotifierDecision<State>,
    { dialog: { localTag: tag } }: Subscription,
    reason: "timeout" | "rejected" | "noresource",
  ): void {
    const subscription = current(decision, tag);
    if (subscription.ending) return;
    if (subscription.outstanding) decision.record({ $case: "subscriptionEnding", value: { tag, reason } });
    else this.finish(decision, subscription, reason);
  }

  /** 4.2.1.4: ends those that were not refreshed in time. */
  expire(decision: NotifierDecision<State>): void {
    for (const subscription of allSubscriptions(decision.state.subscriptions)) {
      if (subscription.expiresAt <= decision.now) this.end(decision, subscription, "timeout");
    }
  }

  /** 4.2.2: the response to a NOTIFY. */
  takeResponse(decision: NotifierDecision<State>, { response }: ResponseInput): void {
    const tag = response.fromTag;
    const subscription = table.get(decision.state.subscriptions.byTag, tag);
    if (!subscription || !isFinal(response) || !belongsToDialog(subscription.dialog, response)) return;
    const { dialog, outstanding, owed, ending } = subscription;
    if (!dialog.peer?.address && response.cseq !== dialog.localCseq) return;
    if (FATAL_TO_SUBSCRIPTION.has(response.status)) {
      decision.record({ $case: "subscriptionEnded", value: { tag, reason: String(response.status) } });
    } else if (ending && (owed?.length ?? 0) <= 1) {
      this.finish(decision, subscription, ending);
    } else if (owed) {
      this.sendNext(decision, subscription, owed[0] ?? "");
    } else if (outstanding) {
      decision.record({ $case: "notifyAnswered", value: { tag } });
    }
  }

  /** Answers 200, and returns when the subscription expires. */
  private grant(decision: NotifierDecision<State>, { request, transaction }: RequestInput, toTag: string): number {
    const { mediaType, defaultExpires } = this.eventPackage;
    if (!accepts(request, mediaType)) throw new Refusal(406, "RFC 6665 4.1.2.1", { headers: { accept: mediaType } });
    const expires = expiresOf(request) ?? defaultExpires;
    decision.respond(transaction, 200, { toTag, headers: { expires, contact: this.eventPackage.contact(decision) } });
    return decision.now + expires * 1000;
  }

  /** A radio that restarts leaves its subscriptions behind, so refusing the newest would lock it out. */
  private makeRoom(decision: NotifierDecision<State>, { topic, subscriber, binding }: Watch): void {
    const held = subscriptionsTo(decision.state.subscriptions, topic).filter((one) => one.subscriber === subscriber);
    if (held.length < MAX_SUBSCRIPTIONS) return;
    const oldest = required(held.find((one) => one.binding === binding) ?? held[0]);
    if (!oldest.outstanding) this.send(decision, oldest, "", "rejected");
    decision.record({ $case: "subscriptionEnded", value: { tag: oldest.dialog.localTag, reason: "rejected" } });
  }

  /** No answer to the final NOTIFY could change anything, so none is waited for. */
  private finish(decision: NotifierDecision<State>, subscription: Subscription, reason: string): void {
    this.send(decision, subscription, subscription.owed?.[0] ?? "", reason);
    decision.record({ $case: "subscriptionEnded", value: { tag: subscription.dialog.localTag, reason } });
  }

  private sendNext(decision: NotifierDecision<State>, subscription: Subscription, echo: string): void {
    const tag = subscription.dialog.localTag;
    if (this.send(decision, subscription, echo)) decision.record({ $case: "notifySent", value: { tag } });
    else decision.record({ $case: "subscriptionEnded", value: { tag, reason: "noresource" } });
  }

  /** Returns whether the subscription goes on. */
  private send(decision: NotifierDecision<State>, subscription: Subscription, echo: string, ending?: string): boolean {
    const body = this.eventPackage.describe(decision, subscription, echo);
    const reason = body || ending === "rejected" ? ending : "noresource";
    const { dialog, event, expiresAt } = subscription;
    const secondsLeft = Math.max(0, Math.floor((expiresAt - decision.now) / 1000));
    const headers = {
      event,
      "subscription-state": reason ? `terminated;reason=${reason}` : `active;expires=${secondsLeft}`,
      contact: this.eventPackage.contact(decision),
    };
    const parts = body ? [body] : [];
    decision.send(requestInDialog(dialog, "NOTIFY", { headers, parts }), required(dialog.peer));
    return !reason;
  }
}

const current = ({ state }: { state: Subscribed }, tag: string): Subscription =>
  required(table.get(state.subscriptions.byTag, tag));

/** RFC 6665 8.2.1: the type and its id identify a subscription; other parameters do not. */
function eventHeaderOf(request: SipMessage): string {
  const { value, params } = parseParameterised(header(request, "event") ?? "");
  const id = params.get("id");
  if (id && !/^[\w.!%*+`'~-]+$/.test(id)) throw new Refusal(400, "RFC 6665 8.4", { cause: "Event id is not a token" });
  return id ? `${value.toLowerCase()};id=${id}` : value.toLowerCase();
}

function accepts(request: SipMessage, mediaType: string): boolean {
  const ranges = headerList(request, "accept").map((value) => parseParameterised(value).value.toLowerCase());
  const matching = [mediaType, mediaType.replace(/\/.*/, "/*"), "*/*"];
  return ranges.length === 0 || ranges.some((range) => matching.includes(range));
}
