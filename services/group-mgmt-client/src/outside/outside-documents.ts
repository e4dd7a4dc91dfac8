import { documentTypes, readGroupDocument, readUserProfile } from "@mcptt/mcptt";
import { type Group, type UserProfile, WatchResponse } from "@mcptt/proto/directory";
import { type Directory, DocumentUnavailable, type GroupServer, type Link, Router, type Service } from "@mcptt/runtime";
import { FollowedDocument, type Following } from "./followed-document.ts";
import { SipPort } from "./sip-port.ts";
import { pathSegment } from "./xcap.ts";

/** Of groups, and again of profiles. */
const MAX_FOLLOWED = 20_000;
const MAX_ID_LENGTH = 256;

export type Source = ReturnType<Directory["asOf"]>;
type Table<Document extends { id: string }> = Map<string, FollowedDocument<Document>>;

/** The fleet's documents, and for some domains those of outside group management servers. */
export class OutsideDocuments {
  private readonly groups: Table<Group> = new Map();
  private readonly profiles: Table<UserProfile> = new Map();
  /** What the fleet gave for users with an outside profile, so that a change can name it. */
  private readonly publicIds = new Map<string, string>();
  private readonly listeners = new Set<(change: WatchResponse) => void>();
  private readonly servers: Map<string, GroupServer>;
  private readonly port: SipPort;
  private readonly router: Router;

  constructor(
    private readonly service: Service,
    link: Link,
    private readonly fleet: Directory,
  ) {
    this.servers = new Map(service.settings.MCPTT_GROUP_SERVERS?.map((server) => [server.domain, server]));
    this.port = new SipPort(link);
    this.router = new Router(service.settings);
    service.status("outsideDocuments", () => this.groups.size + this.profiles.size);
    service.onStop(() => {
      for (const followed of [...this.groups.values(), ...this.profiles.values()]) followed.close();
      link.flush();
    });
  }

  onChange(listener: (change: WatchResponse) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** With the fleet as of `position`. An outside document that cannot be had, or is absent, is `DocumentUnavailable`. */
  asOf(position: number): Source {
    const fleet = this.fleet.asOf(position);
    return {
      group: (id) => this.group(fleet, id),
      alias: (id) => fleet.alias(id),
      user: async (id) => this.user(id, await fleet.user(id)),
      userByPublicId: async (publicId) => {
        const listed = await fleet.userByPublicId(publicId);
        if (listed) return this.user(listed.id, listed);
        if (this.serverOf(publicId)?.profileIndex === undefined || (await fleet.user(publicId))) return undefined;
        return this.user(publicId, undefined);
      },
    };
  }

  private serverOf(id: string): GroupServer | undefined {
    return id.length > MAX_ID_LENGTH ? undefined : this.servers.get(id.slice(id.lastIndexOf("@") + 1));
  }

  private async group(fleet: Source, id: string): Promise<Group | undefined> {
    const server = this.serverOf(id);
    if (!server) return fleet.group(id);
    if (server.domain === this.router.domain) {
      const [group, user, alias] = await Promise.all([fleet.group(id), fleet.user(id), fleet.alias(id)]);
      if (group || user || alias) return group;
    }
    return this.follow(this.groups, {
      ...{ id, server, type: documentTypes.group, read: readGroupDocument },
      path: `org.openmobilealliance.groups/global/byGroupID/${pathSegment(id)}`,
      onChange: () => this.announce({ groups: [id] }),
    });
  }

  /** The fleet keeps the say on what a profile has no place for, and can still shut a user out. */
  private async user(id: string, listed: UserProfile | undefined): Promise<UserProfile | undefined> {
    const server = this.serverOf(id);
    if (server?.profileIndex === undefined) return listed;
    if (listed) this.publicIds.set(id, listed.publicId);
    const profile = await this.follow(this.profiles, {
      ...{ id, server, type: documentTypes.userProfile, read: readUserProfile },
      path: `org.3gpp.mcptt.user-profile/users/${pathSegment(id)}/mcptt-user-profile-${server.profileIndex}.xml`,
      onChange: () => this.announce({ users: [id], publicIds: [id, this.publicIds.get(id) ?? id] }),
    });
    if (!listed) return profile;
    const { publicId, barredFromGroupCalls, disabled } = listed;
    return { ...profile, publicId, barredFromGroupCalls, disabled: disabled || profile.disabled };
  }

  private follow<Document extends { id: string }>(
    table: Table<Document>,
    wanted: Omit<Following<Document>, "identity" | "port" | "log" | "onClosed">,
  ): Promise<Document> {
    const { id } = wanted;
    let followed = table.get(id);
    if (!followed) {
      if (table.size >= MAX_FOLLOWED) makeRoom(table);
      followed = new FollowedDocument({
        ...wanted,
        identity: this.router.identities.controlling,
        port: this.port,
        log: this.service.log,
        onClosed: () => table.delete(id),
      });
      table.set(id, followed);
    }
    return followed.get();
  }

  private announce(names: Partial<WatchResponse>): void {
    const change = WatchResponse.create({ ...names, position: this.fleet.position });
    for (const listener of this.listeners) listener(change);
  }
}

/** Questions about made-up identities must not push out a document that is in use. */
function makeRoom<Document extends { id: string }>(table: Table<Document>): void {
  for (const followed of table.values()) {
    if (followed.isUsed) continue;
    followed.close();
    return;
  }
  throw new DocumentUnavailable(503, `${MAX_FOLLOWED} documents of this kind are followed already`);
}
