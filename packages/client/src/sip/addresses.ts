import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP, isIPv6 } from "node:net";
import {
  DEFAULT_PORT,
  DEFAULT_TLS_PORT,
  parseHostPort,
  type Remote,
  type SocketAddress,
  unicastAddress,
} from "@mcptt/sip";
import type { RadioOptions } from "../options.ts";

export async function findServer({ sip, transport = "udp", localAddress = "" }: RadioOptions): Promise<Remote> {
  try {
    const { host, port = transport === "tls" ? DEFAULT_TLS_PORT : DEFAULT_PORT } = parseHostPort(sip);
    const found = await lookup(host, { family: isIP(localAddress), all: true });
    // "localhost" often has an IPv6 address that nothing listens on.
    const address = unicastAddress((found.find(({ family }) => family === 4) ?? found[0])?.address ?? "");
    if (!address || port === 0) throw new Error("not a unicast address and port");
    return { transport, host: address, port, ...(transport === "tls" && { serverName: host }) };
  } catch (cause) {
    throw new Error(`Cannot use the SIP address ${JSON.stringify(sip)}: ${(cause as Error).message}`, { cause });
  }
}

/** Connecting a UDP socket sends nothing, but makes the kernel choose the source address. */
export async function addressFacing({ host, port }: SocketAddress): Promise<string> {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  try {
    socket.connect(port, host);
    await once(socket, "connect");
    return socket.address().address;
  } finally {
    socket.close();
  }
}

export function checkUnicast(...addresses: (string | undefined)[]): void {
  for (const address of addresses) {
    if (address !== undefined && !unicastAddress(address))
      throw new TypeError(`${JSON.stringify(address)} is not a unicast IP address`);
  }
}
