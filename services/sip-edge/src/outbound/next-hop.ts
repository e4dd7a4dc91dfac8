import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import type { Flow } from "@mcptt/proto/sip";
import { Unavailable } from "@mcptt/runtime";
import { DEFAULT_PORT, header, parseAddress, parseUri, type Remote, SipError, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { flowOf, remoteOf } from "../flows.ts";
import { untilDeadline } from "../inbound/patience.ts";
import type { Listener } from "../listeners.ts";

/** Past this the flow that the stream knows is better than waiting for Postgres. */
export const LOOK_UP_PATIENCE = 250;

export interface Hop {
  listener: Listener;
  remote: Remote;
  flow: Flow;
  /** False when a radio's TCP connection is gone. Only the radio can open another. */
  open: boolean;
}

/** The registrar's present flow for the radio behind `flow`, or else `flow` itself. */
export async function currentFlow(edge: Edge, flow: Flow): Promise<{ flow: Flow; connection?: string }> {
  if (!flow.registration) return { flow };
  try {
    const find = (): ReturnType<Edge["registrations"]["byId"]> => edge.registrations.byId(flow.aor, flow.registration);
    const found = await untilDeadline(Date.now() + LOOK_UP_PATIENCE, find);
    return found?.flow ? { flow: found.flow, connection: found.connection } : { flow };
  } catch (error) {
    if (error instanceof Unavailable) return { flow };
    throw error;
  }
}

/** A listener of the right address family, `preferred` if it is one. */
function listenerFor(edge: Edge, host: string, preferred: Listener): Listener {
  const fits = ({ endpoint }: Listener): boolean => isIP(endpoint.local.host) === isIP(host);
  return [preferred, ...edge.listeners.all].find(fits) ?? preferred;
}

/** The way along a flow. `standIn` serves when this process does not hold the flow's own listener. */
export function hopOnFlow(edge: Edge, flow: Flow, standIn: Listener, connection?: string): Hop {
  const listener = edge.listeners.byId(flow.listener) ?? listenerFor(edge, flow.host, standIn);
  const remote = remoteOf(flow);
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

async function resolve(name: string): Promise<string> {
  const found = await lookup(name).catch(() => undefined);
  if (!found) throw new SipError(503, `${name} does not resolve`);
  return found.address;
}

/**
 * The way to another system. A peer's open connection is used again. A request whose only address is a name, such as a
 * public ID, goes back to the peer that the stream knows; any other follows its route set or Request-URI.
 */
export async function hopToPeer(edge: Edge, request: SipMessage, flow: Flow, standIn: Listener): Promise<Hop> {
  const nextHop = request.toTag ? undefined : edge.peers.named(flow.partner)?.nextHop;
  const known = flow.host && !nextHop ? hopOnFlow(edge, flow, standIn) : undefined;
  const { uri, routed } = nextHop ? { uri: nextHop, routed: true } : nextUri(request);
  // Outside a dialog, a route is the operator's or the core's own choice.
  const preloaded = routed && !request.toTag;
  if (known?.open && flow.transport === "tcp" && !preloaded) return known;
  const { scheme, host, port = DEFAULT_PORT, params } = parseUri(uri);
  if (known && !routed && !isIP(host)) {
    return known.open ? known : { ...known, open: true, remote: { transport: "tcp", host: flow.host, port } };
  }
  const transport = params.get("transport")?.toLowerCase() ?? ((!preloaded && flow.transport) || "udp");
  if (scheme !== "sip" || (transport !== "udp" && transport !== "tcp")) {
    throw new SipError(503, "The next hop is not a sip URI on UDP or TCP");
  }
  const remote: Remote = { transport, host: isIP(host) ? host : await resolve(host), port };
  const listener = listenerFor(edge, remote.host, known?.listener ?? standIn);
  const { partner } = flow;
  const trusted = partner !== "" || preloaded || edge.peers.isCore(remote);
  return { listener, remote, flow: { ...flowOf(listener.id, remote, trusted), partner }, open: true };
}
