import { mediaTypes } from "@mcptt/mcptt";
import type { Peer } from "@mcptt/proto/sip";
import { Refusal, type RequestInput, required } from "@mcptt/runtime";
import type { Content, SipMessage } from "@mcptt/sip";
import type { Forwarded, User, UserDecision } from "../user.ts";
import { copyHeaders, RESPONSE_HEADERS, statusToPassOn } from "./headers.ts";

const MAX_FORWARDED = 256;

const keyOf = ({ fromTag, cseq }: SipMessage): string => `${fromTag} ${cseq}`;

/** Sends `onward`, a request other than INVITE, and keeps `input` open until that has its final response. */
export function forward(
  decision: UserDecision,
  { transaction }: RequestInput,
  onward: SipMessage,
  peer: Peer,
  implicit?: Forwarded["implicit"],
): void {
  if (decision.state.forwarded.size >= MAX_FORWARDED) {
    throw new Refusal(503, "RFC 3261 21.5.4", { headers: { "retry-after": 5 }, cause: "too many unanswered requests" });
  }
  decision.record({ $case: "requestForwarded", value: { key: keyOf(onward), transaction, implicit } });
  decision.send(onward, peer);
}

export const forwardedFor = ({ forwarded }: User, response: SipMessage): Forwarded | undefined =>
  forwarded.get(keyOf(response));

/** Answers the request that led to this final response. */
export function returnResponse(
  decision: UserDecision,
  response: SipMessage,
  content: Content & { toTag?: string } = {},
): void {
  const { key, transaction } = required(forwardedFor(decision.state, response));
  const headers = { ...copyHeaders(response, ...RESPONSE_HEADERS), ...content.headers };
  // Such as the indicators in the 403 to an alert.
  const parts = response.parts.filter(({ type }) => type === mediaTypes.info);
  decision.respond(required(transaction), statusToPassOn(response), { ...content, headers, parts });
  decision.record({ $case: "forwardedAnswered", value: { key } });
}
