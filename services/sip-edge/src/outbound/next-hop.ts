import { isIP } from "node:net";
import type { Flow } from "@mcptt/proto/sip";
import { Unavailable } from "@mcptt/runtime";
import { header, parseAddress, parseUri, type Remote, SipError, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { flowOf, remoteOf } from "../flows.ts";
import { untilDeadline } from "../inbound/patience.ts";
import type { Listener } from "../listeners.ts";

/** Past this, a dialog goes on along the flow that its stream knows, and does not wait for Postgres. */
export const LOOK_UP_PATIENCE = 250;

export interface Hop {
  listener: Listener;
  remote: Remote;
  flow: Flow;
  /** False when a radio's TCP connection is gone. Only the radio can open another. */
  open: boolean;
}

export interface CurrentFlow {
  flow: Flow;
  connection?: string;
  /** Another radio has it now. */
  lost?: boolean;
  /** The registrar could not be read in time. */
  unconfirmed?: boolean;
}

/** The registrar's present flow for the radio behind `flow`, or else `flow` itself. */
export async function currentFlow(edge: Edge, flow: Flow): Promise<CurrentFlow> {
  if (!flow.registration) return { flow };
  try {
    const find = (): ReturnType<Edge["registrations"]["byId"]> => edge.registrations.byId(flow.aor, flow.registration);
    const found = await untilDeadline(Date.now() + LOOK_UP_PATIENCE, find);
    return found?.flow ? { flow: found.flow, connection: found.connection, lost: found.flowLost } : { flow };
  } catch (error) {
    if (error instanceof Unavailable) return { flow, unconfirmed: true };
    throw error;
  }
}

/** A listener of the right address family and transport, `preferred` if it is one. */
function listenerFor(edge: Edge, { host, transport }: Remote, preferred: Listener): Listener | undefined {
  const fits = ({ endpoint }: Listener): boolean =>
    isIP(endpoint.local.host) === isIP(host) && endpoint.isSecure === (transport === "tls");
  return [preferred, ...edge.listeners.all].find(fits);
}

/** The way along a flow. `standIn` serves when this process does not hold the flow's own listener. */
export function hopOnFlow(edge: Edge, flow: Flow, standIn: Listener, connection?: string): Hop {
  const remote = remoteOf(flow);
  const listener = edge.listeners.byId(flow.listener) ?? listenerFor(edge, remote, standIn) ?? standIn;
  const present = listener.endpoint.connectionId(remote);
  const open = remote.transport === "udp" || (present !== undefined && present === (connection ?? present));
  return { listener, remote, flow, open };
}

/** RFC 3261 8.1.2. A strict router is already in the Request-URI (12.2.1.1). */
function nextUri(request: SipMessage): { uri: string; routed: boolean } {
  const route = header(request, "route");
  const uri = route === undefined ? undefined : parseAddress(route).uri;
  return { uri: uri && parseUri(uri).params.has("lr") ? uri : request.uri, routed: uri !== undefined };
}

/**
 * The ways to another system, in the order to try them. A peer's open connection is used again. A request whose only
 * address is a name, such as a public ID, goes back to the peer that the stream knows; any other follows its route set
 * or Request-URI.
 */
export async function hopsToPeer(edge: Edge, request: SipMessage, flow: Flow, standIn: Listener): Promise<Hop[]> {
  const { partner } = flow;
  const configured = edge.peers.named(partner);
  const nextHop = request.toTag ? undefined : configured?.nextHop;
  const { uri, routed } = nextHop ? { uri: nextHop, routed: true } : nextUri(request);
  // Outside a dialog, a route is the operator's or the core's own choice.
  const preloaded = routed && !request.toTag;
  const known = flow.host && !preloaded ? hopOnFlow(edge, flow, standIn) : undefined;
  const target = parseUri(uri);
  const goesBack = !routed && !isIP(target.host);
  if (known?.open && (goesBack || flow.transport !== "udp")) return [known];
  // Only the name can be checked against a certificate.
  const next = known && goesBack && flow.transport === "tcp" ? { ...target, host: flow.host } : target;

  const remotes = await edge.locator.locate(next, request.callId, known?.remote.transport);
  const isKnown = ({ host, port }: Remote): number =>
    Number(known !== undefined && host === flow.host && port === flow.port);
  // A partner that is dialled by its address must prove its domain.
  const domain = isIP(next.host) && (nextHop || !routed) ? configured?.domain : undefined;
  const hops = remotes
    .map((remote) => (domain && remote.transport === "tls" ? { ...remote, serverName: domain } : remote))
    .sort((a, b) => isKnown(b) - isKnown(a))
    .flatMap((remote) => {
      const listener = listenerFor(edge, remote, known?.listener ?? standIn);
      if (!listener) return [];
      const trusted = partner !== "" || preloaded || edge.peers.isCore(remote);
      return { listener, remote, flow: { ...flowOf(listener.id, remote, trusted), partner }, open: true };
    });
  if (hops.length === 0) throw new SipError(503, "No listener has the next hop's transport and IP version");
  return hops;
}
