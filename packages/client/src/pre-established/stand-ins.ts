import { type CallControlMessage, DisconnectCause, infoPart, warningHeader, warnings } from "@mcptt/mcptt";
import { createResponse, type HeaderFields, type SipMessage, toHeaders } from "@mcptt/sip";

// What Connect and Disconnect say, as the SIP messages that an on-demand call would have had in their place.

function warningIn({ warning = "" }: { warning?: string }): { code: number; text: string } | undefined {
  const [, code, text = ""] = /^(\d{3})(?: (.*))?$/s.exec(warning) ?? [];
  return code ? { code: Number(code), text } : undefined;
}

/** `accepted` is the 200 to the REFER. */
export function responseFor(accepted: SipMessage, outcome: CallControlMessage<"connect" | "disconnect">): SipMessage {
  const warning = warningIn(outcome);
  const headers: HeaderFields = { warning: warning && warningHeader(warning, "mcptt") };
  if (outcome.type === "connect") {
    const added = toHeaders({ ...headers, "p-answer-state": outcome.confirmed === false ? "Unconfirmed" : undefined });
    return {
      ...accepted,
      headers: [...accepted.headers, ...added],
      parts: [infoPart({ calledPartyId: outcome.invited })],
    };
  }
  // Disconnect has no status: each warning has its own, and where there is none our server writes the status instead.
  if (warning && warning.code >= 400) return createResponse(accepted, warning.code);
  const listed = Object.values(warnings).find(({ code, status }) => code === warning?.code && status >= 300);
  return createResponse(accepted, outcome.cause === DisconnectCause.busy ? 486 : (listed?.status ?? 480), { headers });
}

/** `established` is the 200 that made the session. */
export function inviteFor(
  established: SipMessage,
  { session, group, inviter }: CallControlMessage<"connect">,
): SipMessage {
  const info = infoPart({ sessionType: session.type, callingGroupId: group, callingUserId: inviter });
  const headers = toHeaders({ contact: `<${established.toUri}>`, "priv-answer-mode": "Auto" });
  return {
    ...established,
    status: 0,
    uri: established.fromUri,
    toTag: "",
    headers,
    parts: [...established.parts, info],
  };
}
