import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIP, isIPv6, type Server, type Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { Connection } from "./connection.ts";
import { isWildcard } from "./local-address.ts";
import type { OnFailure, Receiver, Remote, SocketAddress } from "./remote.ts";
import { certifiedNames, Tls, type TlsCredentials } from "./tls.ts";

export interface TcpLimits {
  connections: number;
  connectionsPerSource: number;
  slowSenderMs: number;
}

export const DEFAULT_TCP_LIMITS: TcpLimits = { connections: 20_000, connectionsPerSource: 2000, slowSenderMs: 10_000 };

const keyOf = ({ transport, host, port }: Remote): string => `${transport} ${host} ${port}`;

/** Connections on one address: all of them plain, or all of them TLS. */
export class TcpTransport {
  readonly local: SocketAddress;
  readonly #tls: Tls | undefined;
  readonly #connections = new Map<string, Connection>();
  readonly #sockets = new Set<Socket>();
  readonly #perHost = new Map<string, number>();

  private constructor(
    private readonly server: Server,
    private readonly receiver: Receiver,
    private readonly limits: TcpLimits,
    credentials?: () => TlsCredentials,
  ) {
    const { address, port } = server.address() as AddressInfo;
    this.local = { host: address, port };
    server.on("error", receiver.onError);
    this.#tls =
      credentials &&
      new Tls(credentials, limits.slowSenderMs, (socket) => {
        const { remoteAddress: host, remotePort: port } = socket;
        if (!host || !port) socket.destroy();
        else this.#adopt(socket, { transport: "tls", host, port, inbound: true, certified: certifiedNames(socket) });
      });
    server.on("connection", (socket) => {
      const { remoteAddress: host, remotePort: port } = socket;
      if (!host || !port || !this.#hasRoomFor(host)) return socket.destroy();
      this.#track(socket, host);
      if (this.#tls) return this.#tls.accept(socket);
      return this.#adopt(socket, { transport: "tcp", host, port, inbound: true });
    });
  }

  static async bind(
    { host, port }: SocketAddress,
    receiver: Receiver,
    limits: TcpLimits,
    credentials?: () => TlsCredentials,
  ): Promise<TcpTransport> {
    const server = createServer().listen({ host, port, ipv6Only: isIPv6(host), backlog: 4096 });
    await once(server, "listening");
    try {
      return new TcpTransport(server, receiver, limits, credentials);
    } catch (error) {
      server.close();
      throw error;
    }
  }

  async connect(remote: Remote): Promise<void> {
    await (this.connection(remote) ?? this.#dial(remote)).ready(remote.serverName);
  }

  connection(remote: Remote): Connection | undefined {
    const connection = this.#connections.get(keyOf(remote));
    return connection?.open ? connection : undefined;
  }

  send(bytes: Buffer, remote: Remote, onFailure?: OnFailure): void {
    try {
      (this.connection(remote) ?? this.#dial(remote)).send(bytes, onFailure);
    } catch (error) {
      queueMicrotask(() => onFailure?.(error as Error));
    }
  }

  close(): Promise<void> {
    for (const socket of this.#sockets) socket.destroy();
    return new Promise((resolve) => this.server.close(() => resolve()));
  }

  #hasRoomFor(host: string): boolean {
    const { connections, connectionsPerSource } = this.limits;
    return this.#sockets.size < connections && (this.#perHost.get(host) ?? 0) < connectionsPerSource;
  }

  #dial(remote: Remote): Connection {
    const { host, port } = remote;
    if (remote.inbound || !this.server.listening) throw new Error("The connection is gone");
    if (remote.transport !== (this.#tls ? "tls" : "tcp")) throw new Error(`This address has no ${remote.transport}`);
    if (!this.#hasRoomFor(host)) throw new Error("Too many connections");
    // Peers trust us by address, so we call from the one that we listen on.
    const from = isWildcard(this.local.host) ? {} : { localAddress: this.local.host, family: isIP(this.local.host) };
    const socket =
      this.#tls?.dial({ host, port, ...from }, remote.serverName ?? host) ?? connect({ host, port, ...from });
    this.#track(socket, host);
    const far = { ...remote };
    socket.once("secureConnect", () => {
      far.certified = certifiedNames(socket as TLSSocket);
    });
    return this.#adopt(socket, far);
  }

  /** A socket counts against the limits from its first moment, before any handshake. */
  #track(socket: Socket, host: string): void {
    this.#sockets.add(socket);
    this.#count(host, 1);
    socket.on("close", () => {
      this.#sockets.delete(socket);
      this.#count(host, -1);
    });
  }

  #adopt(socket: Socket, remote: Remote): Connection {
    const connection = new Connection(socket, remote, this.receiver, this.limits.slowSenderMs);
    this.#connections.set(keyOf(remote), connection);
    socket.on("close", () => {
      if (this.#connections.get(keyOf(remote)) !== connection) return;
      this.#connections.delete(keyOf(remote));
      if (this.server.listening) this.receiver.onDisconnect(remote);
    });
    return connection;
  }

  #count(host: string, change: number): void {
    const count = (this.#perHost.get(host) ?? 0) + change;
    if (count > 0) this.#perHost.set(host, count);
    else this.#perHost.delete(host);
  }
}
