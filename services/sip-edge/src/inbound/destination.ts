import type { Flow } from "@mcptt/proto/sip";
import { headerList, parseAddress, parseUri, type Remote, SipError, type SipMessage } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { noSuchDialog, notRegistered } from "./checks.ts";
import { assertsOurUser, speakerOf } from "./partners.ts";
import { asserted } from "./trust.ts";

const CLIENT_IDENTITIES = ["participating", "pre-established"];
// Clients watch groups and aliases, so those streams check for themselves who is asking.
const PEER_STREAMS = /^controlling\//;

export interface Routed {
  to: string;
  /** With our tag and Request-URI as the stream knows them. */
  request: SipMessage;
  flow: Flow;
}

const peersOnly = (): SipError => new SipError(403, "Only a configured peer may reach this function");

/** RFC 3261 16.4: a sender that takes us for a strict router puts its target last in Route. */
function targetOf({ router }: Edge, request: SipMessage): string {
  const last = headerList(request, "route").at(-1);
  if (last === undefined || parseUri(request.uri).user || router.identityOf(request.uri)) return request.uri;
  return parseAddress(last).uri;
}

/** The stream that a request is for: the one in its To tag, else in its Request-URI, else the router's choice. */
export async function destinationOf(edge: Edge, received: SipMessage, flow: Flow, remote: Remote): Promise<Routed> {
  const { tokens, router, directory, peers } = edge;
  const uri = targetOf(edge, received);
  const identity = router.identityOf(uri);
  const contact = identity ? undefined : tokens.openUri(uri);
  const tag = received.toTag ? tokens.openTag(received.toTag, received.callId) : undefined;
  if (received.toTag && !tag) throw noSuchDialog();
  const headers = asserted(received, flow).headers.map(({ name, value }) => ({
    name,
    value: name === "target-dialog" ? tokens.openTargetDialog(value) : value,
  }));
  const request = { ...received, headers, uri: contact?.plain ?? uri, toTag: tag?.plain ?? "" };

  const sealed = (tag ?? contact)?.address;
  // A registrar's response has a sealed tag too, but its stream takes only what the authenticator has seen.
  if (sealed?.startsWith("sip-edge/")) throw noSuchDialog();
  const forPeers = sealed ? PEER_STREAMS.test(sealed) : identity && !CLIENT_IDENTITIES.includes(identity);
  if (forPeers && !flow.trusted) throw peersOnly();
  let { partner } = flow;
  if (flow.trusted && peers.partnersAt(remote).length > 0) {
    const isCore = peers.isCore(remote);
    if (tag || request.method === "CANCEL") {
      if (!isCore && (await assertsOurUser(edge, request))) {
        request.headers = request.headers.filter(({ name }) => name !== "p-asserted-identity");
      }
    } else if (sealed || identity) {
      const speaker = forPeers ? await speakerOf(edge, request, identity, remote) : notRegistered();
      if (speaker instanceof SipError && !isCore) throw speaker;
      partner = speaker instanceof SipError ? "" : speaker.controlling;
    }
  }
  return { to: sealed ?? (await router.streamFor(request, directory)), request, flow: { ...flow, partner } };
}
