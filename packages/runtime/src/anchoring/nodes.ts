import {
  MediaServiceService,
  type Ports,
  type SessionUpdate,
  type SyncResult,
  type WantedPorts,
} from "@mcptt/proto/media";
import { batched } from "../batched.ts";
import { formatHostPort, type HostPort, hostPort } from "../process/settings.ts";
import { RpcClient } from "../rpc/client.ts";
import { followReplicas } from "../rpc/replicas.ts";
import { Unavailable } from "../unavailable.ts";

/** Signalling waits for a sync. An answer that left before a slow process knew the leg would cost the first words. */
const SYNC_PATIENCE = { up: 1200, down: 500 };
/** While a reservation waits, so does its call's move to another process. */
const RESERVE_PATIENCE_WITH_OTHERS = 1000;
/** How long a process that is down and unlisted is remembered after it was last asked for. */
const FORGET_AFTER = 10_000;

/** One media process, as its watch stream shows it. */
export class MediaNode {
  readonly address: string;
  /** Empty while it is down. */
  incarnation = "";
  downSince = Date.now();
  draining = false;
  legs = 0;
  wantedAt = Date.now();
  private readonly client: RpcClient;
  readonly close: () => void;

  readonly sync: (update: SessionUpdate) => Promise<SyncResult> = batched(async (updates: SessionUpdate[]) => {
    const patience = this.incarnation ? SYNC_PATIENCE.up : SYNC_PATIENCE.down;
    return (await this.client.call(MediaServiceService.sync, { updates }, patience)).results;
  });

  private readonly reserveTogether = batched(async (asked: { wanted: WantedPorts; patience: number | undefined }[]) => {
    const request = { wanted: asked.map(({ wanted }) => wanted) };
    return (await this.client.call(MediaServiceService.reserve, request, asked[0]?.patience)).reserved;
  });

  constructor(address: HostPort, token: string | undefined, onChange: (node: MediaNode) => void) {
    this.address = formatHostPort(address);
    this.client = new RpcClient([address], token);
    const stop = this.client.watch(
      MediaServiceService.watch,
      {},
      {
        onMessage: ({ incarnation, draining, legs }) => {
          const changed = incarnation !== this.incarnation || draining !== this.draining;
          Object.assign(this, { incarnation, draining, legs });
          if (changed) onChange(this);
        },
        onBreak: () => {
          if (!this.incarnation) return;
          this.incarnation = "";
          this.downSince = Date.now();
          onChange(this);
        },
      },
    );
    this.close = () => {
      stop();
      this.client.close();
    };
  }

  get takesCalls(): boolean {
    return this.incarnation !== "" && !this.draining;
  }

  async reserve(wanted: WantedPorts, patience: number | undefined): Promise<Ports[]> {
    this.legs += wanted.legs.length;
    const { ports, refusal } = await this.reserveTogether({ wanted, patience });
    if (refusal) throw new Unavailable(`${this.address}: ${refusal}`);
    return ports;
  }
}

export interface Reservation {
  node: string;
  session: string;
  /** By leg. */
  ports: Record<string, Ports>;
}

/** The media processes, each by its own IP address, as they come and go. */
export class MediaNodes {
  private readonly nodes = new Map<string, MediaNode>();
  private readonly listeners: ((node: MediaNode) => void)[] = [];
  private listed: MediaNode[] = [];
  private readonly firstListed: Promise<void>;
  private stopFollowing = (): void => {};
  private readonly sweeper = setInterval(() => this.sweep(), FORGET_AFTER).unref();

  constructor(
    addresses: HostPort[],
    private readonly token: string | undefined,
  ) {
    this.firstListed = new Promise((resolve) => {
      this.stopFollowing = followReplicas(addresses, (replicas) => {
        this.listed = replicas.map((replica) => this.get(formatHostPort(replica)));
        resolve();
      });
    });
  }

  /** Also one that is not listed: another replica, with a fresher answer from DNS, may have put a call there. */
  get(address: string): MediaNode {
    const changed = (node: MediaNode): void => {
      for (const listener of this.listeners) listener(node);
    };
    const node = this.nodes.get(address) ?? new MediaNode(hostPort.parse(address), this.token, changed);
    node.wantedAt = Date.now();
    this.nodes.set(address, node);
    return node;
  }

  knows(address: string): boolean {
    return this.nodes.has(address);
  }

  /** The least loaded first. */
  takingCalls(): MediaNode[] {
    return this.listed.filter(({ takesCalls }) => takesCalls).sort((a, b) => a.legs - b.legs);
  }

  onChange(listener: (node: MediaNode) => void): void {
    this.listeners.push(listener);
  }

  /** On the node at `address`, or else on any that can. When none seems up, one is tried anyway: it may be restarting. */
  async reserve(session: string, legs: string[], address?: string, { relay = false } = {}): Promise<Reservation> {
    await this.firstListed;
    const able = this.takingCalls();
    const anywhere = able.length > 0 ? able : this.listed.slice(0, 1);
    const patience = this.listed.length > 1 ? RESERVE_PATIENCE_WITH_OTHERS : undefined;
    let failure: unknown;
    for (const node of address ? [this.get(address)] : anywhere) {
      try {
        const reserved = await node.reserve({ session, legs, relay }, patience);
        const ports = Object.fromEntries(reserved.map((pair, index) => [legs[index], pair]));
        return { node: node.address, session, ports };
      } catch (error) {
        failure = error;
      }
    }
    throw failure ?? new Unavailable("no media process");
  }

  close(): void {
    this.stopFollowing();
    clearInterval(this.sweeper);
    for (const node of this.nodes.values()) node.close();
  }

  private sweep(): void {
    for (const node of this.nodes.values()) {
      if (node.incarnation || this.listed.includes(node) || Date.now() - node.wantedAt < FORGET_AFTER) continue;
      node.close();
      this.nodes.delete(node.address);
    }
  }
}
