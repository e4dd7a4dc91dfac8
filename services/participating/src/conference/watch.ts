import { ICSI, infoPart, warnings } from "@mcptt/mcptt";
import { checkInDialog, Refusal, type RequestInput, required } from "@mcptt/runtime";
import {
  createRequest,
  dialogAsClient,
  dialogAsServer,
  establishDialog,
  header,
  isSuccess,
  parseParameterised,
  refreshTarget,
  requestInDialog,
  type SipMessage,
} from "@mcptt/sip";
import { forward, returnResponse } from "../relay/forward.ts";
import { copyHeaders } from "../relay/headers.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import { sessionNamedBy } from "../session-identity.ts";
import type { User, UserDecision, Watch } from "../user.ts";

/** The oldest gives way. Its next NOTIFY gets 481, which ends it at the controlling function too. */
const MAX_WATCHES = 32;
const RELAYED_HEADERS = ["event", "expires", "accept", "subscription-state"];

const contact = ({ router }: UserDecision): string => `<sip:conference@${router.domain}>`;

export const watchOfTag = ({ watches }: User, tag: string): Watch | undefined =>
  [...watches.values()].find(({ client, server }) => client.localTag === tag || server.localTag === tag);

/** TS 24.379 10.1.3.3: a client's SUBSCRIBE to a session identity becomes ours to the controlling function. */
export function subscribeToConference(decision: UserDecision, input: RequestInput): void {
  const { request, peer } = input;
  const binding = bindingOf(decision.state, input, undefined);
  if (!binding) throw new Refusal(warnings.userUnknown, "10.1.3.3");
  const session = sessionNamedBy(decision.state, request.uri);
  if (!session) throw new Refusal(warnings.noSuchCall, "10.1.3.3");
  const { publicId, clientId } = binding;
  const subscribe = createRequest(
    {
      method: "SUBSCRIBE",
      uri: session.identity,
      callId: decision.newCallId(),
      fromUri: publicId,
      fromTag: decision.newId(),
    },
    {
      headers: {
        contact: contact(decision),
        "p-asserted-identity": `<${publicId}>`,
        "p-asserted-service": ICSI,
        ...copyHeaders(request, ...RELAYED_HEADERS),
      },
      parts: [infoPart({ requestUri: session.group, callingUserId: decision.id, clientId })],
    },
  );
  const [oldest] = decision.state.watches.keys();
  if (oldest && decision.state.watches.size >= MAX_WATCHES)
    decision.record({ $case: "watchEnded", value: { tag: oldest } });
  const client = { ...dialogAsServer(request, decision.newId()), peer };
  decision.record({
    $case: "watchChanged",
    value: { client, server: { ...dialogAsClient(subscribe), peer: session.peer } },
  });
  forward(decision, input, subscribe, required(session.peer));
}

/** A SUBSCRIBE from the client or a NOTIFY from the controlling function, within the subscription. */
export function relayInWatch(decision: UserDecision, input: RequestInput, watch: Watch): void {
  const { request } = input;
  const fromClient = request.toTag === watch.client.localTag;
  const [near, far] = fromClient ? [watch.client, watch.server] : [watch.server, watch.client];
  checkInDialog(near, input);
  const expected = fromClient ? "SUBSCRIBE" : "NOTIFY";
  if (request.method !== expected) throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: expected } });

  const headers = { contact: contact(decision), ...copyHeaders(request, ...RELAYED_HEADERS) };
  const onward = requestInDialog(far, request.method, { headers, parts: fromClient ? [] : request.parts });
  const received = { ...(near.remoteTag ? refreshTarget : establishDialog)(near, request), remoteCseq: request.cseq };
  const sent = { ...far, localCseq: onward.cseq };
  const { value: status } = parseParameterised(header(request, "subscription-state") ?? "");
  if (!fromClient && status.toLowerCase() === "terminated") endWatch(decision, watch);
  else
    decision.record({
      $case: "watchChanged",
      value: fromClient ? { client: received, server: sent } : { client: sent, server: received },
    });
  forward(decision, input, onward, required(far.peer));
}

/** The final response to a SUBSCRIBE or NOTIFY that we passed on. */
export function returnWatchResponse(decision: UserDecision, response: SipMessage): void {
  const watch = watchOfTag(decision.state, response.fromTag);
  const subscribed = response.method === "SUBSCRIBE" && isSuccess(response);
  const headers = {
    contact: subscribed ? contact(decision) : undefined,
    ...copyHeaders(response, "expires", "min-expires"),
  };
  returnResponse(decision, response, { headers, toTag: watch?.client.localTag });
  if (!watch) return;
  const { client, server } = watch;
  if (subscribed && !server.remoteTag) {
    decision.record({ $case: "watchChanged", value: { client, server: establishDialog(server, response) } });
  } else if (!isSuccess(response) && (!server.remoteTag || response.status === 481 || response.status === 408)) {
    endWatch(decision, watch);
  }
}

function endWatch(decision: UserDecision, { server }: Watch): void {
  decision.record({ $case: "watchEnded", value: { tag: server.localTag } });
}
