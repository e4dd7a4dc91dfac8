import { parseVia } from "../syntax/via.ts";
import { DEFAULT_PORT, type OnFailure, type Receiver, type Remote, type SocketAddress } from "./remote.ts";
import { type TcpLimits, TcpTransport } from "./tcp.ts";
import type { TlsCredentials } from "./tls.ts";
import { UdpTransport } from "./udp.ts";

const FREE_PORT_TRIES = 20;

/** UDP and TCP on one address, or TLS alone (RFC 3261 18). */
export class Transports {
  private constructor(
    readonly udp: UdpTransport | undefined,
    readonly tcp: TcpTransport,
  ) {}

  static async bind(
    address: SocketAddress,
    receiver: Receiver,
    limits: TcpLimits,
    tls?: () => TlsCredentials,
  ): Promise<Transports> {
    if (tls) return new Transports(undefined, await TcpTransport.bind(address, receiver, limits, tls));
    for (let tries = 1; ; tries++) {
      // TCP comes first, so that of two processes that compete for a port, one gets both halves.
      const tcp = await TcpTransport.bind(address, receiver, limits);
      try {
        return new Transports(await UdpTransport.bind(tcp.local, receiver), tcp);
      } catch (error) {
        await tcp.close();
        if (address.port !== 0 || tries === FREE_PORT_TRIES) throw error;
      }
    }
  }

  /** `onFailure` is never called before this returns. */
  send(bytes: Buffer, remote: Remote, onFailure?: OnFailure): void {
    ((remote.transport === "udp" && this.udp) || this.tcp).send(bytes, remote, onFailure);
  }

  /** RFC 3261 18.2.2 and RFC 3581 4. A response goes to no other host than its request came from. */
  responseTarget(topVia: string, source: Remote, mayDial: boolean): Remote {
    if (source.transport !== "udp" && (!mayDial || this.tcp.connection(source))) return source;
    const via = parseVia(topVia);
    if (source.transport === "udp" && via.params.has("rport")) return source;
    return { transport: source.transport, host: source.host, port: via.port ?? DEFAULT_PORT };
  }

  async close(): Promise<void> {
    // UDP goes first: whoever wins the TCP port next must find it free.
    await this.udp?.close();
    await this.tcp.close();
  }
}
