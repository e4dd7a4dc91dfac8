import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIP, isIPv6, type Server, type Socket } from "node:net";
import { Connection } from "./connection.ts";
import { isWildcard } from "./local-address.ts";
import type { OnFailure, Receiver, Remote, SocketAddress } from "./remote.ts";

export interface TcpLimits {
  connections: number;
  connectionsPerSource: number;
  slowSenderMs: number;
}

export const DEFAULT_TCP_LIMITS: TcpLimits = { connections: 20_000, connectionsPerSource: 2000, slowSenderMs: 10_000 };

const keyOf = ({ host, port }: SocketAddress): string => `${host} ${port}`;

export class TcpTransport {
  readonly local: SocketAddress;
  readonly #connections = new Map<string, Connection>();
  readonly #sockets = new Set<Socket>();
  readonly #perHost = new Map<string, number>();

  private constructor(
    private readonly server: Server,
    private readonly receiver: Receiver,
    private readonly limits: TcpLimits,
  ) {
    const { address, port } = server.address() as AddressInfo;
    this.local = { host: address, port };
    server.on("error", receiver.onError);
    server.on("connection", (socket) => {
      const { remoteAddress: host, remotePort: port } = socket;
      if (host && port && this.#hasRoomFor(host)) this.#adopt(socket, { transport: "tcp", host, port, inbound: true });
      else socket.destroy();
    });
  }

  static async bind({ host, port }: SocketAddress, receiver: Receiver, limits: TcpLimits): Promise<TcpTransport> {
    const server = createServer().listen({ host, port, ipv6Only: isIPv6(host), backlog: 4096 });
    await once(server, "listening");
    return new TcpTransport(server, receiver, limits);
  }

  connection(remote: SocketAddress): Connection | undefined {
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
    if (!this.#hasRoomFor(host)) throw new Error("Too many connections");
    // Peers trust us by address, so we call from the one that we listen on.
    const from = isWildcard(this.local.host) ? {} : { localAddress: this.local.host, family: isIP(this.local.host) };
    return this.#adopt(connect({ host, port, ...from }), remote);
  }

  #adopt(socket: Socket, remote: Remote): Connection {
    const connection = new Connection(socket, remote, this.receiver, this.limits.slowSenderMs);
    this.#connections.set(keyOf(remote), connection);
    this.#sockets.add(socket);
    this.#count(remote.host, 1);
    socket.on("close", () => {
      this.#sockets.delete(socket);
      this.#count(remote.host, -1);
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
