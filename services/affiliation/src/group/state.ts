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

/** TS 24.379 9.2.2.3.2: a user information entry. */
export interface MemberEntry {
  clients: string[];
  expiresAt: number;
  entityTag: string;
}

export interface GroupState {
  members: Table<MemberEntry>;
  /** Counts the changes of who is affiliated. */
  revision: number;
  status: StatusChanged;
  /** A subscription's topic is the MCPTT ID that it watches. */
  subscriptions: Subscriptions;
}

export type GroupEvent = NonNullable<StoredEvent["event"]>;
export type GroupDecision = Decision<GroupState, GroupEvent>;

export function unexpiredEntry({ members }: GroupState, user: string, now: number): MemberEntry | undefined {
  const entry = table.get(members, user);
  return entry && entry.expiresAt > now ? entry : undefined;
}

function evolve(state: GroupState, event: GroupEvent): GroupState {
  switch (event.$case) {
    case "memberAffiliated": {
      const { user, clients, expiresAt, entityTag } = event.value;
      const before = table.get(state.members, user)?.clients ?? [];
      const isSame = before.length === clients.length && before.every((client) => clients.includes(client));
      const members = table.with(state.members, user, { clients, expiresAt, entityTag });
      return { ...state, members, revision: state.revision + (isSame ? 0 : 1) };
    }
    case "memberDeaffiliated":
      return { ...state, members: table.without(state.members, event.value.user), revision: state.revision + 1 };
    case "statusChanged":
      return { ...state, status: event.value };
    default:
      return { ...state, subscriptions: evolveSubscriptions(state.subscriptions, event) };
  }
}

export const groupStream: StreamType<GroupState, GroupEvent> = {
  kind: "group",
  codec: StoredEvent,
  initial: {
    members: new Map(),
    revision: 0,
    status: { callOngoing: false, priority: "", modifiedBy: "" },
    subscriptions: noSubscriptions,
  },
  evolve,
};
