import { status } from "@grpc/grpc-js";
import {
  MediaServiceService,
  type Ports,
  type ReserveRequest,
  type SessionUpdate,
  type SyncResult,
} from "@mcptt/proto/media";
import { batched } from "../batched.ts";
import { formatHostPort, type HostPort } from "../process/settings.ts";
import { RpcClient } from "../rpc/client.ts";
import { RpcError } from "../rpc/server.ts";
import { Unavailable } from "../unavailable.ts";

const SYNC_PATIENCE = 500;
/** While a reservation waits, so does its call's move to another process. */
const RESERVE_PATIENCE_WITH_OTHERS = 1000;

/** One media process, as its watch stream shows it. */
export class MediaNode {
  readonly address: string;
  /** Empty while it is down. */
  incarnation = "";
  downSince = Date.now();
  draining = false;
  legs = 0;
  private readonly client: RpcClient;
  readonly close: () => void;

  readonly sync: (update: SessionUpdate) => Promise<SyncResult> = batched(
    async (updates: SessionUpdate[]) =>
      (await this.client.call(MediaServiceService.sync, { updates }, SYNC_PATIENCE)).results,
  );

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

  async reserve(request: ReserveRequest, patience: number | undefined): Promise<Ports[]> {
    this.legs += request.legs.length;
    try {
      return (await this.client.call(MediaServiceService.reserve, request, patience)).ports;
    } catch (error) {
      const full = error instanceof RpcError && error.code === status.RESOURCE_EXHAUSTED;
      throw full ? new Unavailable(`${this.address}: ${error.message}`) : error;
    }
  }
}

export interface Reservation {
  node: string;
  session: string;
  /** By leg. */
  ports: Record<string, Ports>;
}

/** The media processes. */
export class MediaNodes {
  private readonly nodes: MediaNode[];
  private readonly listeners: ((node: MediaNode) => void)[] = [];

  constructor(addresses: HostPort[], token: string | undefined) {
    const changed = (node: MediaNode): void => {
      for (const listener of this.listeners) listener(node);
    };
    this.nodes = addresses.map((address) => new MediaNode(address, token, changed));
  }

  get(address: string): MediaNode | undefined {
    return this.nodes.find((node) => node.address === address);
  }

  /** The least loaded first. */
  takingCalls(): MediaNode[] {
    return this.nodes.filter(({ takesCalls }) => takesCalls).sort((a, b) => a.legs - b.legs);
  }

  onChange(listener: (node: MediaNode) => void): void {
    this.listeners.push(listener);
  }

  /** On the node at `address`, or else on any that can. When none seems up, one is tried anyway: it may be restarting. */
  async reserve(session: string, legs: string[], address?: string, { relay = false } = {}): Promise<Reservation> {
    const able = this.takingCalls();
    const anywhere = able.length > 0 ? able : this.nodes.slice(0, 1);
    const patience = this.nodes.length > 1 ? RESERVE_PATIENCE_WITH_OTHERS : undefined;
    let failure: unknown = new Unavailable("no media process");
    for (const node of address ? this.nodes.filter((candidate) => candidate.address === address) : anywhere) {
      try {
        const reserved = await node.reserve({ session, legs, relay }, patience);
        const ports = Object.fromEntries(reserved.map((pair, index) => [legs[index], pair]));
        return { node: node.address, session, ports };
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  close(): void {
    for (const node of this.nodes) node.close();
  }
}
