import type { Flow } from "@mcptt/proto/sip";
import { ifAvailable } from "@mcptt/runtime";
import { canonicalUri, formatUri, parseUri, type SipMessage, toHeaders } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { untilDeadline } from "../inbound/patience.ts";
import { LOOK_UP_PATIENCE } from "./next-hop.ts";

function looseRoute(text: string): string {
  const uri = parseUri(text);
  uri.params.set("lr", "");
  return `<${formatUri(uri)}>`;
}

/** The S-CSCF that serves a public ID, as its third-party REGISTER named it. */
async function servingCscf({ registrations }: Edge, publicId: string): Promise<string | undefined> {
  const found = untilDeadline(Date.now() + LOOK_UP_PATIENCE, () => registrations.thirdParty(publicId));
  return (await ifAvailable(found))?.flow?.contact;
}

/** RFC 3261 8.1.2: a request outside a dialog goes by the outbound proxy, then by the user's S-CSCF. */
export async function withRouteSet(edge: Edge, request: SipMessage, flow: Flow): Promise<SipMessage> {
  if (request.toTag || edge.peers.named(flow.partner)?.nextHop) return request;
  const proxy = edge.settings.MCPTT_OUTBOUND_PROXY;
  const cscf = flow.trusted && !flow.partner ? await servingCscf(edge, canonicalUri(request.uri)) : undefined;
  const route = [...new Set([proxy, cscf].flatMap((uri) => (uri ? looseRoute(uri) : [])))];
  return { ...request, headers: [...toHeaders({ route }), ...request.headers] };
}
