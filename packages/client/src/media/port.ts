import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIP } from "node:net";

interface Address {
  host: string;
  port: number;
}

/** Datagrams kept while the answer that names their sender is on its way (TS 24.380 6.2.4). */
const MAX_HELD = 64;

export type Port = Pick<MediaPort, "number" | "aim" | "move" | "listen" | "send" | "close">;

/** A UDP port that exchanges datagrams with one signalled address and ignores all others. */
export class MediaPort {
  number = 0;
  private remote: Address | undefined;
  private receive: ((datagram: Buffer) => void) | undefined;
  private held: [Buffer, Address][] = [];
  private closed = false;

  static async open(host: string): Promise<MediaPort> {
    return new MediaPort(await MediaPort.bind(host));
  }

  private static async bind(host: string): Promise<Socket> {
    const family = isIP(host);
    // Every address here is a literal, so the resolver is bypassed.
    const socket = createSocket({
      type: family === 6 ? "udp6" : "udp4",
      lookup: (to, _, found) => found(null, to, family),
    });
    const listening = once(socket, "listening");
    socket.bind(0, host);
    try {
      await listening;
    } catch (error) {
      socket.close();
      throw error;
    }
    return socket;
  }

  private constructor(private socket: Socket) {
    this.adopt(socket);
  }

  /** Goes on from a new port on `host`. */
  async move(host: string): Promise<void> {
    const socket = await MediaPort.bind(host);
    (this.closed ? socket : this.socket).close();
    if (!this.closed) this.adopt(socket);
  }

  private adopt(socket: Socket): void {
    this.socket = socket;
    this.number = socket.address().port;
    // A datagram that cannot be sent is a datagram lost, which the protocols above allow for.
    socket.on("error", () => {});
    socket.on("message", (datagram, { address, port }) => this.take(datagram, { host: address, port }));
  }

  aim(remote: Address | undefined): void {
    this.remote = remote;
  }

  /** Delivers what has been held, and then each datagram as it comes. */
  listen(receive: (datagram: Buffer) => void): void {
    this.receive = receive;
    for (const [datagram, from] of this.held.splice(0)) this.take(datagram, from);
  }

  send(datagram: Buffer): void {
    if (this.remote && !this.closed) this.socket.send(datagram, this.remote.port, this.remote.host);
  }

  close(): void {
    if (!this.closed) this.socket.close();
    this.closed = true;
  }

  private take(datagram: Buffer, from: Address): void {
    if (this.closed) return;
    if (!this.receive) {
      if (this.held.length < MAX_HELD) this.held.push([datagram, from]);
    } else if (from.host === this.remote?.host && from.port === this.remote.port) {
      this.receive(datagram);
    }
  }
}
