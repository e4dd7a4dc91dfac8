import { createSocket, type RemoteInfo, type Socket, type SocketOptions } from "node:dgram";
import { isIPv6 } from "node:net";
import { SettingError } from "@mcptt/runtime";

export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** The socket may hold on to what it is given to send, so that must not change. A failure loses only that datagram. */
export interface Route extends Endpoint {
  readonly socket: Pick<Socket, "send">;
}

/** Every address is numeric. With a look-up that answers at once, dgram binds and sends before it returns. */
const AS_WRITTEN: Record<4 | 6, SocketOptions["lookup"]> = {
  4: (host, _options, done) => done(null, host, 4),
  6: (host, _options, done) => done(null, host, 6),
};

/** A bound UDP socket, which passes from leg to leg. */
export class Port {
  receiver: ((datagram: Buffer, from: Endpoint) => void) | undefined;
  readonly socket: Socket;

  private constructor(socket: Socket) {
    this.socket = socket;
    socket.on("message", (datagram: Buffer, from: RemoteInfo) => this.receiver?.(datagram, from));
  }

  /** Undefined when the port is in use. Throws any other failure, such as running out of file descriptors. */
  static bind(address: string, port: number): Port | undefined {
    const family = isIPv6(address) ? 6 : 4;
    const socket = createSocket({ type: `udp${family}`, lookup: AS_WRITTEN[family] });
    let failure: NodeJS.ErrnoException | undefined;
    // Later errors are ICMP reports about one listener, on systems that pass them on; they are of no consequence.
    socket.on("error", (error) => {
      failure = error;
    });
    socket.bind({ address, port, exclusive: true });
    if (!failure) return new Port(socket);
    socket.close();
    if (failure.code === "EADDRINUSE") return undefined;
    throw failure;
  }

  close(): void {
    this.socket.close();
  }
}

/** So that a wrong address stops start-up, and not the first call. */
export function checkBindable(address: string): void {
  try {
    Port.bind(address, 0)?.close();
  } catch (error) {
    throw new SettingError(`MCPTT_MEDIA_BIND: ${(error as Error).message}`);
  }
}
