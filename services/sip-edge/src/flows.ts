import { Flow } from "@mcptt/proto/sip";
import type { Remote } from "@mcptt/sip";

/** A flow is the same whichever listener it reaches. */
export const flowKey = ({ transport, host, port }: Flow | Remote): string => `flow ${transport} ${host} ${port}`;

export function flowOf(listener: string, { transport, host, port }: Remote, trusted = false): Flow {
  return { ...Flow.create(), listener, transport, host, port, trusted };
}

/** The far end of a flow, which is never dialled. */
export function remoteOf({ transport, host, port }: Flow): Remote {
  return { transport: transport === "tcp" || transport === "tls" ? transport : "udp", host, port, inbound: true };
}
