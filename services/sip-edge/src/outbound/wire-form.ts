import { headerList, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import type { Hop } from "./next-hop.ts";

/** RFC 3325 7. */
function hidesIdentity(message: SipMessage): boolean {
  return headerList(message, "privacy").some((value) => /(^|[;,\s])id($|[;,\s])/i.test(value));
}

/** A stream's message as it goes out on `hop`. */
export function wireForm(
  edge: Edge,
  message: SipMessage,
  address: string,
  { listener, remote, flow }: Hop,
): SipMessage {
  const location =
    listener.endpoint.sentBy(remote) + (remote.transport === "udp" ? "" : `;transport=${remote.transport}`);
  const sealed = edge.tokens.seal(message, address, location);
  if (flow.trusted || !hidesIdentity(message)) return sealed;
  return { ...sealed, headers: sealed.headers.filter(({ name }) => !name.startsWith("p-asserted-")) };
}
