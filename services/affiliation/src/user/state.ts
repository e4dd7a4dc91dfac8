import type { AffiliationStatus } from "@mcptt/mcptt";
import type { UserEvent as StoredEvent } from "@mcptt/proto/affiliation_events";
import type { Dialog } from "@mcptt/proto/sip";
import type { Decision, Subscriptions, Table } from "@mcptt/runtime";

/** TS 24.379 9.2.2.2.2: a group information entry. A deaffiliated group has none. */
export interface GroupEntry {
  status: AffiliationStatus;
  expiresAt: number;
  /** 9.2.2.2.12: a call has asked for it and is not yet answered. It counts towards N2, but is not notified. */
  provisional?: true;
  /** While an alias is activating: the client wants it even from another user. */
  takeOver?: boolean;
}

/** 9.2.2.2.2: a client information entry. It lasts while it has a group or a publication. */
export interface ClientEntry {
  binding: string;
  /** The client ID of the sign-in, where the tuple id is another. */
  signedInAs?: string;
  /** Of the client's own publication. Empty when there is none. */
  entityTag: string;
  /** Of the last that another made for it, which must not void the client's own. */
  proxyEntityTag: string;
  groups: ReadonlyMap<string, GroupEntry>;
}

/** Our dealings with the owner of one group, for all the user's clients. */
export interface Owner {
  /** What the clients want has changed since the latest PUBLISH. */
  changed: boolean;
  /** The p-id of the latest PUBLISH, which is also its From tag. */
  pId: string;
  /** What the latest PUBLISH was, while it is unanswered. */
  pending?: "listing" | "withdrawal";
  /** Until a NOTIFY echoes `pId`, NOTIFYs describe what came before it. */
  awaitsEcho: boolean;
  /** The owner has taken a PUBLISH, or may have. */
  mayListUser: boolean;
  /** The next publishing time; 0 for none. */
  publishAt: number;
  subscription?: Dialog;
}

export interface UserState {
  /** See `Subject`. */
  isAlias?: boolean;
  /** By tuple id. */
  clients: ReadonlyMap<string, ClientEntry>;
  /** By group ID. */
  owners: Table<Owner>;
  subscriptions: Subscriptions;
  /** By binding, the addresses of the other streams that it has subscribed to. Absent for the many who never do. */
  watched?: ReadonlyMap<string, Table<true>>;
  /** By group ID, when its owner is to be told again after an abandoned call. */
  rechecks?: ReadonlyMap<string, number>;
}

export type UserEvent = NonNullable<StoredEvent["event"]>;
export type UserDecision = Decision<UserState, UserEvent>;

export const isWanted = (entry: GroupEntry | undefined): boolean =>
  entry?.status === "affiliating" || entry?.status === "affiliated";

/** The groups that are affiliating or affiliated. */
export const wantedGroups = (client: ClientEntry | undefined): string[] =>
  [...(client?.groups ?? [])].flatMap(([group, entry]) => (isWanted(entry) ? group : []));

/** The clients whose entry for `group` passes `test`. */
export function clientsWith(
  { clients }: UserState,
  group: string,
  test: (entry: GroupEntry, client: string) => boolean = () => true,
): string[] {
  return [...clients].flatMap(([client, { groups }]) => {
    const entry = groups.get(group);
    return entry && test(entry, client) ? client : [];
  });
}

/** What the owner and the calls know a client as: calls carry the client ID of the sign-in, whatever the tuple id. */
export const nameAtOwner = ({ clients }: UserState, client: string): string =>
  clients.get(client)?.signedInAs ?? client;
