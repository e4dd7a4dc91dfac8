import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import type { Envelope } from "@mcptt/proto/bus";
import { formatHostPort, type HostPort, type Link, type Log, SettingError, wireSubject } from "@mcptt/runtime";
import { Endpoint, type Remote, type ServerTransaction, type SipMessage } from "@mcptt/sip";
import type { Peers } from "./peers.ts";
import type { EdgeSettings } from "./settings.ts";

const TAKE_OVER_INTERVAL = 100;

export interface Listener {
  /** The same after a restart, and for whichever replica holds the port. */
  id: string;
  endpoint: Endpoint;
  boundAt: number;
}

/** Where a message came from. */
export interface Source {
  listener: Listener;
  remote: Remote;
}

export interface Traffic {
  onRequest(request: SipMessage, transaction: ServerTransaction, source: Source): void;
  onAck(ack: SipMessage, source: Source, matched: boolean): void;
  onStrayResponse(response: SipMessage, source: Source): void;
  onEnvelope(envelope: Envelope, acknowledge: () => void, listener: Listener): void;
}

/** The sockets that this process holds, each with its subject on the bus. */
export class HeldListeners {
  readonly all: Listener[] = [];
  private readonly unsubscribes: (() => void)[] = [];
  private closed = false;

  constructor(
    private readonly settings: EdgeSettings,
    private readonly peers: Peers,
    private readonly link: Link,
    private readonly log: Log,
  ) {}

  byId(id: string): Listener | undefined {
    return this.all.find((listener) => listener.id === id);
  }

  async open(traffic: Traffic): Promise<void> {
    for (const address of this.settings.MCPTT_SIP_LISTEN) {
      await this.bind(address, traffic).catch((error: Error) => {
        throw new SettingError(`MCPTT_SIP_LISTEN: ${error.message}`);
      });
    }
    for (const address of this.settings.MCPTT_SIP_SHARED_LISTEN) {
      await this.bind(address, traffic).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== "EADDRINUSE") throw new SettingError(`MCPTT_SIP_SHARED_LISTEN: ${error.message}`);
        void this.compete(address, traffic);
      });
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const unsubscribe of this.unsubscribes.splice(0)) unsubscribe();
    await Promise.all(this.all.splice(0).map(({ endpoint }) => endpoint.close()));
  }

  private async compete(address: HostPort, traffic: Traffic): Promise<void> {
    for (;;) {
      await delay(TAKE_OVER_INTERVAL);
      try {
        if (!this.closed) await this.bind(address, traffic);
        return;
      } catch {
        // Another replica still holds it.
      }
    }
  }

  private async bind(address: HostPort, traffic: Traffic): Promise<void> {
    const endpoint = await Endpoint.listen({
      ...address,
      advertise: this.settings.MCPTT_SIP_ADVERTISE,
      mayDial: (remote) => this.peers.has(remote),
      onRequest: (request, transaction) =>
        traffic.onRequest(request, transaction, { listener, remote: transaction.remote }),
      onAck: (ack, remote, matched) => traffic.onAck(ack, { listener, remote }, matched),
      onStrayResponse: (response, remote) => traffic.onStrayResponse(response, { listener, remote }),
      onError: (err) => this.log.error({ err }, "a SIP message failed"),
    });
    const bound = formatHostPort(endpoint.local);
    const id = createHash("sha256").update(`${hostname()} ${bound}`).digest("base64url").slice(0, 12);
    const listener: Listener = { id, endpoint, boundAt: Date.now() };
    this.all.push(listener);
    this.unsubscribes.push(
      this.link.listen(wireSubject(id), (envelope, acknowledge) => traffic.onEnvelope(envelope, acknowledge, listener)),
    );
    this.log.info({ address: bound, listener: id }, "listening for SIP");
  }
}
