import { ICSI, infoPart } from "@mcptt/mcptt";
import type { Peer } from "@mcptt/proto/sip";
import { type BodyPart, createRequest, type HeaderFields, type SipMessage } from "@mcptt/sip";
import type { UserDecision } from "./state.ts";

interface OwnerRequest {
  method: "PUBLISH" | "SUBSCRIBE";
  fromTag: string;
  headers: HeaderFields;
  body: BodyPart;
}

/** What TS 24.379 9.2.2.2.6 and 9.2.2.2.7 have in common. To is the group, so that whatever comes back names it. */
export function sendToOwner(
  decision: UserDecision,
  group: string,
  { method, fromTag, headers, body }: OwnerRequest,
): { request: SipMessage; peer: Peer } {
  const { participating } = decision.router.identities;
  const controlling = decision.router.controllingFor(group);
  const request = createRequest(
    { method, uri: controlling, callId: decision.newId(), fromUri: participating, fromTag, toUri: group },
    {
      headers: {
        event: "presence",
        "p-asserted-identity": `<${participating}>`,
        "p-asserted-service": ICSI,
        ...headers,
      },
      parts: [infoPart({ requestUri: group, callingUserId: decision.id }), body],
    },
  );
  const peer = decision.state.isAlias ? decision.router.ownerOfAlias(group) : decision.router.peerFor(request, group);
  decision.send(request, peer);
  return { request, peer };
}
