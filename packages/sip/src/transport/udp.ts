import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns";
import { once } from "node:events";
import { isIP, isIPv6 } from "node:net";
import { frameDatagram } from "../wire/parse.ts";
import { PROBE_BYTES, ReadDelay } from "./read-delay.ts";
import { type OnFailure, PING, PONG, type Receiver, type Remote, type SocketAddress } from "./remote.ts";

/** Enough for the answers of a large group to arrive at once. The kernel may grant less. */
const SOCKET_BUFFER_BYTES = 8 << 20;
const MAX_QUEUED_BYTES = 8 << 20;
const LOOPBACK_OF: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

export class UdpTransport {
  readonly readDelay: ReadDelay;
  readonly #socket: Socket;

  private constructor(socket: Socket, receiver: Receiver) {
    this.#socket = socket;
    const bound = socket.address();
    const self: Remote = { transport: "udp", host: LOOPBACK_OF[bound.address] ?? bound.address, port: bound.port };
    this.readDelay = new ReadDelay((probe) => this.send(probe, self));
    socket.on("error", receiver.onError);
    socket.on("message", (datagram, { address, port }) => {
      const remote: Remote = { transport: "udp", host: address, port };
      this.readDelay.onDatagram();
      if (datagram.length === PROBE_BYTES && port === self.port && address === self.host)
        this.readDelay.onProbe(datagram);
      else if (datagram.equals(PING)) this.send(PONG, remote);
      else if (datagram.length > PING.length) receiver.onFrame(frameDatagram(datagram), remote);
    });
  }

  static async bind({ host, port }: SocketAddress, receiver: Receiver): Promise<UdpTransport> {
    const socket = createSocket({
      type: isIPv6(host) ? "udp6" : "udp4",
      ipv6Only: isIPv6(host),
      lookup: (name, family, done) => (isIP(name) ? done(null, name, isIP(name)) : lookup(name, family, done)),
    });
    try {
      const listening = once(socket, "listening");
      socket.bind(port, host);
      await listening;
    } catch (error) {
      socket.close();
      throw error;
    }
    for (let size = SOCKET_BUFFER_BYTES; size > socket.getRecvBufferSize(); size /= 2) {
      try {
        socket.setRecvBufferSize(size);
        socket.setSendBufferSize(size);
        break;
      } catch {
        // Linux grants what it can; other kernels refuse, so ask for less.
      }
    }
    return new UdpTransport(socket, receiver);
  }

  /** A datagram that finds the queue full is lost like any other, and its transaction repeats it. */
  send(bytes: Buffer, { host, port }: Remote, onFailure?: OnFailure): void {
    try {
      if (this.#socket.getSendQueueSize() > MAX_QUEUED_BYTES) return;
      this.#socket.send(bytes, port, host, onFailure && ((error) => error && onFailure(error)));
    } catch (error) {
      queueMicrotask(() => onFailure?.(error as Error));
    }
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.#socket.close(resolve));
  }
}
