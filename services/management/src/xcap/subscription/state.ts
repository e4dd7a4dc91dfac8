import type { WatcherEvent } from "@mcptt/proto/xcap_events";
import {
  allSubscriptions,
  evolveSubscriptions,
  noSubscriptions,
  required,
  type Subscription,
  type Subscriptions,
  withEntry,
  withoutEntry,
} from "@mcptt/runtime";

export type Event = NonNullable<WatcherEvent["event"]>;
/** By path. */
type EntityTags = ReadonlyMap<string, string>;

/** A user who watches documents. */
export interface Watcher {
  subscriptions: Subscriptions;
  entityTags: EntityTags;
  restsOn: string[];
  recheckAt: number;
  /** What each subscription's last NOTIFY stood for, by its tag. */
  told: ReadonlyMap<string, EntityTags>;
}

export const initial: Watcher = {
  subscriptions: noSubscriptions,
  entityTags: new Map(),
  restsOn: [],
  recheckAt: 0,
  told: new Map(),
};

export const isWatching = ({ subscriptions }: Watcher): boolean => allSubscriptions(subscriptions).length > 0;
export const selectorOf = (paths: string[]): string => JSON.stringify(paths);
export const pathsOf = ({ selector }: Subscription): string[] => JSON.parse(selector);

function toldAfter({ told, entityTags }: Watcher, { $case, value }: Event): Watcher["told"] {
  switch ($case) {
    case "subscriptionStarted":
      return withEntry(told, required(value.subscription?.dialog).localTag, entityTags);
    case "notifySent":
      return withEntry(told, value.tag, entityTags);
    // A refresh is told everything again.
    case "subscriptionRefreshed":
    case "subscriptionEnded":
      return withoutEntry(told, value.tag);
    default:
      return told;
  }
}

export function evolve(watcher: Watcher, event: Event): Watcher {
  if (event.$case === "documentsSeen") {
    return { ...watcher, ...event.value, entityTags: new Map(Object.entries(event.value.entityTags)) };
  }
  const subscriptions = evolveSubscriptions(watcher.subscriptions, event);
  return { ...watcher, subscriptions, told: toldAfter(watcher, event) };
}
