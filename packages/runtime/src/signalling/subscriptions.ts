import type { Dialog } from "@mcptt/proto/sip";
import type * as stored from "@mcptt/proto/subscription";
import { required } from "../required.ts";
import { earliest } from "../streams/aggregate.ts";
import { type Table, table } from "../streams/table.ts";

/** Beyond it the oldest is forgotten: a subscriber that does not answer must not hold up those who publish. */
const MAX_OWED_ECHOES = 64;

export type SubscriptionEvent =
  | { $case: "subscriptionStarted"; value: stored.SubscriptionStarted }
  | { $case: "subscriptionRefreshed"; value: stored.SubscriptionRefreshed }
  | { $case: "notifySent"; value: stored.NotifySent }
  | { $case: "notifyAnswered"; value: stored.NotifyAnswered }
  | { $case: "notifyDeferred"; value: stored.NotifyDeferred }
  | { $case: "subscriptionEnding"; value: stored.SubscriptionEnding }
  | { $case: "subscriptionEnded"; value: stored.SubscriptionEnded };

export interface Subscription extends stored.Subscription {
  dialog: Dialog;
  /** A NOTIFY is unanswered. Only the wire can reorder, so between our own functions this is never set. */
  outstanding?: boolean;
  /** One echo for each NOTIFY that is owed, oldest first; "" stands for none. */
  owed?: string[];
  /** The reason for the final NOTIFY, which is owed after the others. */
  ending?: string;
}

/** The part of a stream's state that `Notifier` works on. */
export interface Subscriptions {
  byTag: Table<Subscription>;
  /** Oldest first. */
  tagsByTopic: Table<string[]>;
}

export const noSubscriptions: Subscriptions = { byTag: new Map(), tagsByTopic: new Map() };

export function subscriptionsTo({ byTag, tagsByTopic }: Subscriptions, topic: string): Subscription[] {
  return (table.get(tagsByTopic, topic) ?? []).map((tag) => required(table.get(byTag, tag)));
}

export const allSubscriptions = ({ byTag }: Subscriptions): Subscription[] =>
  table.entries(byTag).map(([, subscription]) => subscription);

/** When `Notifier.expire` is next due. It looks at every subscription. */
export const nextSubscriptionExpiry = (subscriptions: Subscriptions): number | undefined =>
  earliest(allSubscriptions(subscriptions).map(({ ending, expiresAt }) => (ending ? undefined : expiresAt)));

export function evolveSubscriptions({ byTag, tagsByTopic }: Subscriptions, event: SubscriptionEvent): Subscriptions {
  if (event.$case === "subscriptionStarted") {
    const started = required(event.value.subscription);
    const dialog = required(started.dialog);
    const tags = (table.get(tagsByTopic, started.topic) ?? []).concat(dialog.localTag);
    return {
      byTag: table.with(byTag, dialog.localTag, afterNotify({ ...started, dialog })),
      tagsByTopic: table.with(tagsByTopic, started.topic, tags),
    };
  }
  const { tag } = event.value;
  const subscription = required(table.get(byTag, tag));
  if (event.$case !== "subscriptionEnded") {
    return { byTag: table.with(byTag, tag, evolveOne(subscription, event)), tagsByTopic };
  }
  const { topic } = subscription;
  const left = required(table.get(tagsByTopic, topic)).filter((other) => other !== tag);
  return {
    byTag: table.without(byTag, tag),
    tagsByTopic: left.length > 0 ? table.with(tagsByTopic, topic, left) : table.without(tagsByTopic, topic),
  };
}

function evolveOne(
  subscription: Subscription,
  { $case, value }: Exclude<SubscriptionEvent, { $case: "subscriptionStarted" | "subscriptionEnded" }>,
): Subscription {
  switch ($case) {
    case "subscriptionRefreshed": {
      const { cseq: remoteCseq, remoteTarget, peer, expiresAt, selector } = value;
      return {
        ...subscription,
        expiresAt,
        selector,
        dialog: { ...subscription.dialog, remoteCseq, remoteTarget, peer },
      };
    }
    case "notifySent":
      return afterNotify(subscription);
    case "notifyAnswered":
      return { ...subscription, outstanding: false };
    case "notifyDeferred": {
      const echoes = (subscription.owed ?? []).filter(Boolean);
      return { ...subscription, owed: [...echoes, value.echo].slice(-MAX_OWED_ECHOES) };
    }
    case "subscriptionEnding":
      return { ...subscription, ending: value.reason };
  }
}

function afterNotify(subscription: Subscription): Subscription {
  const { dialog, owed = [] } = subscription;
  return {
    ...subscription,
    dialog: { ...dialog, localCseq: dialog.localCseq + 1 },
    outstanding: !dialog.peer?.address,
    owed: owed.length > 1 ? owed.slice(1) : undefined,
  };
}
