import {
  type Alias,
  DirectoryServiceService,
  type GetDocumentsRequest,
  type Group,
  type Member,
  type Unanswered,
  type UserProfile,
  type WatchResponse,
} from "@mcptt/proto/directory";
import { LRUCache } from "lru-cache";
import { batched } from "../batched.ts";
import type { Service } from "../process/service.ts";
import { needSetting } from "../process/settings.ts";
import { RpcClient } from "../rpc/client.ts";
import { DocumentUnavailable, Unavailable } from "../unavailable.ts";

const MAX_CACHED_DOCUMENTS = 200_000;
/** For an answer that is on its way. It outlasts group-mgmt-client's own wait for an outside server. */
const PATIENCE = 6500;
const KINDS = ["users", "publicIds", "groups", "aliases"] as const;

type Kind = (typeof KINDS)[number];
type Document = UserProfile | Group | Alias;
export type Documents = Pick<Directory, "user" | "group" | "alias">;

/** Documents, cached here and invalidated by a watch stream. While the source is away, the cache serves on. */
export class Directory {
  private readonly cache = new LRUCache<string, Promise<Document | undefined>>({
    maxSize: MAX_CACHED_DOCUMENTS,
    sizeCalculation: () => 1,
  });
  private readonly listeners = new Set<(change: WatchResponse) => void>();
  private readonly fetch = batched((wanted: [Kind, string][]) => this.fetchAll(wanted));
  readonly close: () => void;
  /** How far the watch stream has come. */
  position: number | undefined;
  private heardOf = 0;

  constructor(private readonly client: RpcClient) {
    this.close = client.watch(DirectoryServiceService.watch, {}, { onMessage: (change) => this.invalidate(change) });
  }

  user(id: string): Promise<UserProfile | undefined> {
    return this.get("users", id);
  }

  userByPublicId(publicId: string): Promise<UserProfile | undefined> {
    return this.get("publicIds", publicId);
  }

  group(id: string): Promise<Group | undefined> {
    return this.get("groups", id);
  }

  alias(id: string): Promise<Alias | undefined> {
    return this.get("aliases", id);
  }

  /** Documents no older than fleet event `position`, which another replica may have heard of first. */
  asOf(position: number): Documents & Pick<Directory, "userByPublicId"> {
    if (position <= (this.position ?? -1)) return this;
    const fresh = <Wanted extends Document>(kind: Kind, id: string): Promise<Wanted | undefined> => {
      this.heardOf = Math.max(this.heardOf, position);
      this.cache.delete(`${kind} ${id}`);
      return this.get(kind, id);
    };
    return {
      user: (id) => fresh("users", id),
      userByPublicId: (id) => fresh("publicIds", id),
      group: (id) => fresh("groups", id),
      alias: (id) => fresh("aliases", id),
    };
  }

  /** Called after the cache has dropped what changed. Returns the way to stop. */
  onChange(listener: (change: WatchResponse) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** The promise is what is cached: concurrent askers share a fetch, and a change also voids one in flight. */
  private get<Wanted extends Document>(kind: Kind, id: string): Promise<Wanted | undefined> {
    const key = `${kind} ${id}`;
    let document = this.cache.get(key);
    if (!document) {
      document = this.ask(kind, id);
      this.cache.set(key, document);
      document.catch(() => this.cache.delete(key));
    }
    return document as Promise<Wanted | undefined>;
  }

  private async ask(kind: Kind, id: string): Promise<Document | undefined> {
    for (const giveUpAt = Date.now() + PATIENCE; Date.now() < giveUpAt; ) {
      const answer = await this.fetch([kind, id]);
      if (!answer || !("pending" in answer)) return answer;
      const { pending, status, cause } = answer;
      if (pending) continue;
      if (status !== 404) throw status ? new DocumentUnavailable(status, cause) : new Unavailable(cause);
      // No watch says when an outside server gains a document, so its absence is not kept.
      this.cache.delete(`${kind} ${id}`);
      return undefined;
    }
    throw new Unavailable(`no answer about ${id}`);
  }

  private async fetchAll(wanted: [Kind, string][]): Promise<(Document | Unanswered | undefined)[]> {
    const request: GetDocumentsRequest = {
      users: [],
      publicIds: [],
      groups: [],
      aliases: [],
      minPosition: Math.max(this.position ?? 0, this.heardOf),
    };
    for (const [kind, id] of wanted) request[kind].push(id);
    const { users, groups, aliases, unanswered } = await this.client.call(
      DirectoryServiceService.getDocuments,
      request,
    );
    const open = new Map(unanswered.map((one) => [`${one.kind} ${one.id}`, one]));
    const found: Record<Kind, Map<string, Document>> = {
      users: new Map(users.map((user) => [user.id, user])),
      publicIds: new Map(users.map((user) => [user.publicId, user])),
      groups: new Map(groups.map((group) => [group.id, group])),
      aliases: new Map(aliases.map((alias) => [alias.id, alias])),
    };
    return wanted.map(([kind, id]) => open.get(`${kind} ${id}`) ?? found[kind].get(id));
  }

  private invalidate(change: WatchResponse): void {
    this.position = change.position;
    if (change.reset) {
      this.cache.clear();
      this.heardOf = 0;
    }
    for (const kind of KINDS) for (const id of change[kind]) this.cache.delete(`${kind} ${id}`);
    for (const listener of this.listeners) listener(change);
  }
}

/** The directory that group-mgmt-client serves. */
export function openDirectory(service: Service): Directory {
  const { settings } = service;
  // Only the replica that fetched an outside document hears of its changes, so it must be the one that is watched.
  const sticky = settings.MCPTT_GROUP_SERVERS !== undefined;
  const client = new RpcClient(needSetting(settings, "MCPTT_DIRECTORY_ADDRESSES"), settings.MCPTT_GRPC_TOKEN, {
    sticky,
  });
  const directory = new Directory(client);
  service.onStop(directory.close);
  return directory;
}

const memberIndexes = new WeakMap<Group, Map<string, Member>>();

/** The user's entry in the group's <list>. */
export function memberOf(group: Group, user: string): Member | undefined {
  let index = memberIndexes.get(group);
  if (!index) {
    index = new Map(group.members.map((member) => [member.id, member]));
    memberIndexes.set(group, index);
  }
  return index.get(user);
}

/** Whether the group's rules give the user an <allow-...> action. */
export function groupAllows(group: Group, user: string, permission: string): boolean {
  return group.allow.includes(permission) || memberOf(group, user)?.alsoAllowed?.names.includes(permission) === true;
}
