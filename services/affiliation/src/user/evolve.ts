import {
  type ClientPublished,
  type ClientWithdrew,
  type ImplicitlyAffiliated,
  type OwnerNotified,
  type PublishedToOwner,
  ImplicitlyAffiliated_Stage as Stage,
  UserEvent as StoredEvent,
} from "@mcptt/proto/affiliation_events";
import {
  evolveSubscriptions,
  noSubscriptions,
  required,
  type StreamType,
  table,
  withEntry,
  withoutEntry,
} from "@mcptt/runtime";
import type { Subject } from "../subject.ts";
import {
  type ClientEntry,
  clientsWith,
  type GroupEntry,
  isWanted,
  type Owner,
  type UserEvent,
  type UserState,
  wantedGroups,
} from "./state.ts";

const NEW_CLIENT: ClientEntry = { binding: "", entityTag: "", proxyEntityTag: "", groups: new Map() };
const NEW_OWNER: Owner = { changed: false, pId: "", awaitsEcho: false, mayListUser: false, publishAt: 0 };

function withClient(
  state: UserState,
  id: string,
  fields: Partial<ClientEntry>,
  changeGroups: (groups: Map<string, GroupEntry>) => void,
): UserState {
  const before = state.clients.get(id) ?? NEW_CLIENT;
  const groups = new Map(before.groups);
  changeGroups(groups);
  const client = { ...before, ...fields, groups };
  const isSpent = groups.size === 0 && !client.entityTag && !client.proxyEntityTag;
  return { ...state, clients: isSpent ? withoutEntry(state.clients, id) : withEntry(state.clients, id, client) };
}

function withOwner(state: UserState, group: string, fields: Partial<Owner>): UserState {
  const owner = { ...(table.get(state.owners, group) ?? NEW_OWNER), ...fields };
  return { ...state, owners: table.with(state.owners, group, owner) };
}

const withChanged = (state: UserState, groups: string[]): UserState =>
  groups.reduce((next, group) => withOwner(next, group, { changed: true }), state);

const withoutGroup = (state: UserState, group: string, clients = clientsWith(state, group)): UserState =>
  clients.reduce((next, client) => withClient(next, client, {}, (groups) => groups.delete(group)), state);

function dropOffers(groups: Map<string, GroupEntry>): void {
  for (const [group, { status }] of groups) if (status === "take-over-possible") groups.delete(group);
}

function clientPublished(state: UserState, event: ClientPublished): UserState {
  const { client, binding, proxy, entityTag, affiliating, expiresAt, deaffiliating, deaffiliatingUntil } = event;
  const fields = {
    binding,
    ...(proxy ? { proxyEntityTag: entityTag } : { entityTag }),
    ...(event.signedInAs && { signedInAs: event.signedInAs }),
  };
  const published = withClient(state, client, fields, (groups) => {
    dropOffers(groups);
    for (const [group, entry] of groups) if (isWanted(entry)) groups.set(group, { ...entry, expiresAt });
    const wish = event.takeOver && { takeOver: true };
    for (const group of affiliating) groups.set(group, { status: "affiliating", expiresAt, ...wish });
    for (const group of deaffiliating) groups.set(group, { status: "deaffiliating", expiresAt: deaffiliatingUntil });
  });
  return withChanged(published, [...affiliating, ...deaffiliating]);
}

function clientWithdrew(state: UserState, { client, proxy, deaffiliatingUntil }: ClientWithdrew): UserState {
  const fields = proxy ? { proxyEntityTag: "" } : { entityTag: "", proxyEntityTag: "" };
  const withdrawn = withClient(state, client, fields, (groups) => {
    dropOffers(groups);
    for (const group of groups.keys()) groups.set(group, { status: "deaffiliating", expiresAt: deaffiliatingUntil });
  });
  return withChanged(withdrawn, wantedGroups(state.clients.get(client)));
}

function implicitlyAffiliated(state: UserState, event: ImplicitlyAffiliated): UserState {
  const { client, binding, group, stage, expiresAt } = event;
  const entry: GroupEntry = { status: stage === Stage.STAGE_CONFIRMED ? "affiliated" : "affiliating", expiresAt };
  if (stage === Stage.STAGE_PROVISIONAL) entry.provisional = true;
  const added = withClient(state, client, { binding }, (groups) => groups.set(group, entry));
  if (entry.provisional) return added;
  return withOwner(added, group, { changed: true, ...(stage === Stage.STAGE_CONFIRMED && { mayListUser: true }) });
}

function publishedToOwner(state: UserState, { group, clients, pId, subscription }: PublishedToOwner): UserState {
  const sent = { changed: false, pId, publishAt: 0 };
  if (clients.length === 0) return withOwner(state, group, { ...sent, pending: "withdrawal", subscription: undefined });
  // The first NOTIFY of a subscription that follows the PUBLISH is up to date, though it has no p-id.
  const watching = subscription ? { subscription, awaitsEcho: false } : { awaitsEcho: true };
  return withOwner(state, group, { ...sent, ...watching, pending: "listing" });
}

function ownerNotified(state: UserState, event: OwnerNotified): UserState {
  const { group, cseq, outdated, affiliated, deaffiliated, republishAt } = event;
  const dialog = required(event.subscription ?? table.get(state.owners, group)?.subscription);
  const subscription = { ...dialog, remoteCseq: cseq };
  if (outdated) return withOwner(state, group, { subscription });
  const confirm = (groups: Map<string, GroupEntry>): unknown =>
    groups.set(group, { ...required(groups.get(group)), status: "affiliated" });
  const confirmed = affiliated.reduce((next, client) => withClient(next, client, {}, confirm), state);
  const owner = { subscription, awaitsEcho: false, publishAt: republishAt };
  return withOwner(withoutGroup(confirmed, group, deaffiliated), group, owner);
}

function evolve(state: UserState, event: UserEvent): UserState {
  switch (event.$case) {
    case "clientPublished":
      return clientPublished(state, event.value);
    case "clientWithdrew":
      return clientWithdrew(state, event.value);
    case "implicitlyAffiliated":
      return implicitlyAffiliated(state, event.value);
    case "implicitAffiliationAbandoned": {
      const { client, group, recheckAt } = event.value;
      const rechecks = withEntry(state.rechecks ?? new Map<string, number>(), group, recheckAt);
      return { ...withChanged(withoutGroup(state, group, [client]), [group]), rechecks };
    }
    case "takeOverOffered": {
      const { group, clients, until } = event.value;
      const offer = (groups: Map<string, GroupEntry>): unknown =>
        groups.set(group, { status: "take-over-possible", expiresAt: until });
      return clients.reduce((next, client) => withClient(next, client, {}, offer), state);
    }
    case "affiliationsRevoked": {
      const { groups } = event.value;
      return withChanged(
        groups.reduce((next, group) => withoutGroup(next, group), state),
        groups,
      );
    }
    case "ownerRechecked": {
      const { group } = event.value;
      return { ...withChanged(state, [group]), rechecks: withoutEntry(required(state.rechecks), group) };
    }
    case "affiliationsExpired": {
      const { client, groups: expired } = event.value;
      const wanted = expired.filter((group) => isWanted(state.clients.get(client)?.groups.get(group)));
      return withClient(withChanged(state, wanted), client, {}, (groups) => {
        for (const group of expired) groups.delete(group);
      });
    }
    case "publishedToOwner":
      return publishedToOwner(state, event.value);
    case "ownerAccepted":
      return withOwner(state, event.value.group, { pending: undefined, mayListUser: true });
    case "ownerFailed": {
      const { group, withdrawAt } = event.value;
      const owner = { pending: undefined, changed: false, mayListUser: true, publishAt: withdrawAt };
      return withOwner(withoutGroup(state, group), group, owner);
    }
    case "ownerNotified":
      return ownerNotified(state, event.value);
    case "ownerSubscriptionLost": {
      const { group } = event.value;
      return withOwner(withoutGroup(state, group), group, { subscription: undefined, changed: true });
    }
    case "ownerLeft":
      return { ...withoutGroup(state, event.value.group), owners: table.without(state.owners, event.value.group) };
    case "streamWatched": {
      const { binding, stream } = event.value;
      const streams = table.with(state.watched?.get(binding) ?? new Map<string, true>(), stream, true);
      return { ...state, watched: withEntry(state.watched ?? new Map(), binding, streams) };
    }
    case "watcherLoggedOff":
      return { ...state, watched: withoutEntry(required(state.watched), event.value.binding) };
    default:
      return { ...state, subscriptions: evolveSubscriptions(state.subscriptions, event) };
  }
}

export const userStream = ({ userKind, isAlias }: Subject): StreamType<UserState, UserEvent> => ({
  kind: userKind,
  codec: StoredEvent,
  initial: { isAlias, clients: new Map(), owners: new Map(), subscriptions: noSubscriptions },
  evolve,
});
