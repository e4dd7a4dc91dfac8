import type { Flow } from "@mcptt/proto/sip";
import { header, headerList, isRequest, type SipMessage, toHeaders } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { flowOf } from "../flows.ts";
import type { Source } from "../listeners.ts";
import { partnerInDialog } from "./partners.ts";

/** Spent at the edge. Credentials must reach no stream. */
const CONSUMED = ["authorization", "proxy-authorization", "route"];
const CLAIMS = /^(p-asserted-|p-preferred-|mcptt-)/;

/** Read it when the message arrives: the connection may have closed by the time that it is looked at. */
export const connectionOf = ({ listener, remote }: Source): string => listener.endpoint.connectionId(remote) ?? "";

/** Who sent this: a configured peer, a registered radio, or (undefined) a stranger. */
export async function identify(
  edge: Edge,
  message: SipMessage,
  { listener, remote }: Source,
  connection: string,
): Promise<Flow | undefined> {
  const peer = (): Flow => ({
    ...flowOf(listener.id, remote, true),
    partner: partnerInDialog(edge, message, remote)?.controlling ?? "",
  });
  if (edge.peers.isCore(remote) && header(message, "p-asserted-identity")) return peer();
  const registered =
    edge.settings.MCPTT_REGISTRAR === "on" && (await edge.registrations.onFlow(remote, connection))?.flow;
  if (registered) return { ...registered, listener: listener.id };
  return edge.peers.has(remote) ? peer() : undefined;
}

/** RFC 3325 5 and RFC 6050 5.1.2: leaves a peer's assertions, and replaces anybody else's with our own. */
export function asserted(message: SipMessage, flow: Flow): SipMessage {
  const headers = message.headers.filter(
    ({ name }) => !CONSUMED.includes(name) && (flow.trusted || !CLAIMS.test(name)),
  );
  if (flow.trusted || !flow.aor) return { ...message, headers };
  const service = isRequest(message) ? headerList(message, "p-preferred-service") : undefined;
  const ours = toHeaders({ "p-asserted-identity": `<${flow.aor}>`, "p-asserted-service": service });
  return { ...message, headers: [...headers, ...ours] };
}
