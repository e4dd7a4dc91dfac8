import { createHash } from "node:crypto";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import type { Envelope } from "@mcptt/proto/bus";
import {
  checkAdvertised,
  formatHostPort,
  type HostPort,
  type Link,
  type Log,
  SettingError,
  wireSubject,
} from "@mcptt/runtime";
import { Endpoint, type Remote, type ServerTransaction, type SipMessage, type TlsCredentials } from "@mcptt/sip";
import { watchCertificates } from "./certificates.ts";
import type { Peers } from "./peers.ts";
import type { EdgeSettings } from "./settings.ts";

const TAKE_OVER_INTERVAL = 100;
const LISTEN_SETTINGS = [
  "MCPTT_SIP_LISTEN",
  "MCPTT_SIP_SHARED_LISTEN",
  "MCPTT_SIP_TLS_LISTEN",
  "MCPTT_SIP_TLS_SHARED_LISTEN",
] as const;

type Address = HostPort & { tls?: () => TlsCredentials };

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
    const { settings, log } = this;
    const hasTls = settings.MCPTT_SIP_TLS_LISTEN.length + settings.MCPTT_SIP_TLS_SHARED_LISTEN.length > 0;
    if (settings.MCPTT_TRUST_NAMES.length > 0 && !(hasTls && settings.MCPTT_SIP_TLS_CA)) {
      throw new SettingError("MCPTT_TRUST_NAMES: needs a TLS listener and MCPTT_SIP_TLS_CA");
    }
    await this.checkAddress();
    const credentials = hasTls ? await watchCertificates(settings, log) : undefined;
    for (const name of LISTEN_SETTINGS) {
      for (const address of settings[name]) {
        const socket = { ...address, tls: name.includes("TLS") ? credentials : undefined };
        await this.bind(socket, traffic).catch((error: NodeJS.ErrnoException) => {
          if (!name.includes("SHARED") || error.code !== "EADDRINUSE")
            throw new SettingError(`${name}: ${error.message}`);
          void this.compete(socket, traffic);
        });
      }
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const unsubscribe of this.unsubscribes.splice(0)) unsubscribe();
    await Promise.all(this.all.splice(0).map(({ endpoint }) => endpoint.close()));
  }

  private async checkAddress(): Promise<void> {
    const { MCPTT_ADVERTISE_CHECK: check, MCPTT_SIP_ADVERTISE: advertised, MCPTT_SIP_LISTEN: own } = this.settings;
    if (check === "off" || !advertised) return;
    const bound = own.find(({ host }) => isIP(host) === isIP(advertised.host)) ?? own[0];
    if (!bound) throw new SettingError("MCPTT_ADVERTISE_CHECK: needs a port of its own in MCPTT_SIP_LISTEN");
    const target = { host: advertised.host, port: advertised.port ?? bound.port };
    await checkAdvertised("MCPTT_SIP_ADVERTISE", bound, target).catch((error: Error) => {
      throw error instanceof SettingError ? error : new SettingError(`MCPTT_SIP_LISTEN: ${error.message}`);
    });
  }

  private async compete(address: Address, traffic: Traffic): Promise<void> {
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

  private async bind(address: Address, traffic: Traffic): Promise<void> {
    const advertise = this.settings.MCPTT_SIP_ADVERTISE;
    const endpoint = await Endpoint.listen({
      ...address,
      // The advertised port is that of UDP and TCP.
      advertise: address.tls && advertise ? { host: advertise.host } : advertise,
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
