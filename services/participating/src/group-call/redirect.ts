import { infoPart, mediaTypes, readInfo, warnings } from "@mcptt/mcptt";
import { type LegNews, type Legs, Refusal } from "@mcptt/runtime";
import { canonicalUri, contactOf, ifReadable, type SipMessage } from "@mcptt/sip";
import { INVITE_PATIENCE } from "../relay/call.ts";
import type { Call, UserDecision } from "../user.ts";

const MAX_REDIRECTS = 3;
const CLAUSE = "6.3.2.1.10";

/**
 * TS 24.379 6.3.2.1.10: the same INVITE again, to the 302's Contact and for the group that it names. Returns the
 * refusal for the client when it cannot be followed.
 */
export function followRedirect(
  decision: UserDecision,
  legs: Legs,
  call: Call,
  { response, kept }: LegNews & { kind: "failed" },
): Refusal | undefined {
  const target = ifReadable(() => targetOf(response));
  const { router } = decision;
  // Only a controlling function that we know may be given the user's call.
  const known = [router.identities, ...router.partners].some(({ controlling }) => controlling === target?.uri);
  if (!kept?.message || !target || !known) return new Refusal(warnings.noControllingFunction, CLAUSE);
  if (call.redirects >= MAX_REDIRECTS) return new Refusal(482, CLAUSE, { cause: "the redirects go round in a circle" });

  const { uri, group, sessionType } = target;
  const sent = kept.message;
  const before = readInfo(sent);
  const info = infoPart({ ...before, requestUri: group, sessionType: sessionType ?? before?.sessionType });
  const request = {
    ...sent,
    uri,
    toUri: uri,
    callId: decision.newCallId(),
    parts: sent.parts.map((part) => (part.type === mediaTypes.info ? info : part)),
  };
  decision.record({ $case: "callRedirected", value: { session: call.session, group } });
  legs.invite(
    [{ request, peer: router.peerFor(request, group), sourceHost: kept.sourceHost, keep: true }],
    INVITE_PATIENCE,
  );
  return undefined;
}

function targetOf(response: SipMessage): { uri: string; group: string; sessionType?: string } | undefined {
  const { requestUri: group, sessionType } = readInfo(response) ?? {};
  const contact = contactOf(response);
  return contact && group ? { uri: canonicalUri(contact), group, sessionType } : undefined;
}
