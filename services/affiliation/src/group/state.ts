import { type StatusChanged, GroupEvent as StoredEvent } from "@mcptt/proto/affiliation_events";
import {
  type Decision,
  evolveSubscriptions,
  noSubscriptions,
  type StreamType,
  type Subscriptions,
  type Table,
  table,
} from "@mcptt/runtime";
import type { Subject } from "../subject.ts";

/** TS 24.379 9.2.2.3.2: a user information entry. */
export interface MemberEntry {
  clients: string[];
  expiresAt: number;
  entityTag: string;
  /** The revision at which the user came. */
  since: number;
}

export interface GroupState {
  /** See `Subject`. */
  isAlias?: boolean;
  members: Table<MemberEntry>;
  /** Counts the changes of who is affiliated. */
  revision: number;
  status: StatusChanged;
  /** A subscription's topic is the MCPTT ID that it watches, or `ROSTER`. */
  subscriptions: Subscriptions;
  /** When the roster is next notified. */
  notifyAt?: number;
}

/** The topic of every entry at once: group dynamic data, or the resolution of an alias. */
export const ROSTER = "*";

export type GroupEvent = NonNullable<StoredEvent["event"]>;
export type GroupDecision = Decision<GroupState, GroupEvent>;

export function unexpiredEntry({ members }: GroupState, user: string, now: number): MemberEntry | undefined {
  const entry = table.get(members, user);
  return entry && entry.expiresAt > now ? entry : undefined;
}

/** Longest-standing first. */
export const unexpiredEntries = ({ members }: GroupState, now: number): [string, MemberEntry][] =>
  table
    .entries(members)
    .filter(([, { expiresAt }]) => expiresAt > now)
    .sort(([, a], [, b]) => a.since - b.since);

function evolve(state: GroupState, event: GroupEvent): GroupState {
  switch (event.$case) {
    case "memberAffiliated": {
      const { user, clients, expiresAt, entityTag } = event.value;
      const { clients: before = [], since = state.revision } = table.get(state.members, user) ?? {};
      const isSame = before.length === clients.length && before.every((client) => clients.includes(client));
      const members = table.with(state.members, user, { clients, expiresAt, entityTag, since });
      return { ...state, members, revision: state.revision + (isSame ? 0 : 1) };
    }
    case "memberDeaffiliated":
      return { ...state, members: table.without(state.members, event.value.user), revision: state.revision + 1 };
    case "rosterOutdated":
      return { ...state, notifyAt: event.value.notifyAt };
    case "rosterNotified":
      return { ...state, notifyAt: undefined };
    case "statusChanged":
      return { ...state, status: event.value };
    default:
      return { ...state, subscriptions: evolveSubscriptions(state.subscriptions, event) };
  }
}

export const groupStream = ({ ownerKind, isAlias }: Subject): StreamType<GroupState, GroupEvent> => ({
  kind: ownerKind,
  codec: StoredEvent,
  initial: {
    isAlias,
    members: new Map(),
    revision: 0,
    status: { callOngoing: false, priority: "", modifiedBy: "" },
    subscriptions: noSubscriptions,
  },
  evolve,
});
