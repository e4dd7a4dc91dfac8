import type { Dialog } from "@mcptt/proto/sip";
import { type RequestInput, required } from "@mcptt/runtime";
import {
  dialogAsServer,
  type HeaderFields,
  header,
  parseParameterised,
  reasonPhrase,
  requestInDialog,
  textPart,
} from "@mcptt/sip";
import { INVITE_PATIENCE } from "../relay/call.ts";
import type { Turn } from "./turn.ts";

/** It outlasts the INVITE, so it never needs refreshing. */
const SUBSCRIPTION_SECONDS = INVITE_PATIENCE / 1000 + 60;

export interface Outcome {
  status: number;
  warnings?: string[];
}

/** RFC 3515 2.4.5. */
export function notify({ decision, contact }: Turn, dialog: Dialog, { status, warnings = [] }: Outcome): Dialog {
  const lines = [`SIP/2.0 ${status} ${reasonPhrase(status)}`, ...warnings.map((value) => `Warning: ${value}`)];
  const state = status < 200 ? `active;expires=${SUBSCRIPTION_SECONDS}` : "terminated;reason=noresource";
  const request = requestInDialog(dialog, "NOTIFY", {
    headers: { contact, event: "refer", "subscription-state": state },
    parts: [textPart("message/sipfrag", `${lines.join("\r\n")}\r\n`)],
  });
  decision.send(request, required(dialog.peer));
  return { ...dialog, localCseq: request.cseq };
}

/** Answers a REFER 200. Returns the implicit subscription, unless the client has declined it (RFC 4488). */
export function acceptRefer(
  { decision, contact }: Turn,
  { request, transaction, peer }: RequestInput,
  headers: HeaderFields = {},
): Dialog | undefined {
  const declined = parseParameterised(header(request, "refer-sub") ?? "").value.toLowerCase() === "false";
  const toTag = decision.newId();
  decision.respond(transaction, 200, {
    headers: { contact, "refer-sub": declined ? "false" : undefined, ...headers },
    toTag,
  });
  return declined ? undefined : { ...dialogAsServer(request, toTag), peer };
}

/** Ends the subscription of the session's call, if it has one. */
export function notifyOutcome(turn: Turn, outcome: Outcome): void {
  const { subscription } = turn.carried;
  if (subscription) notify(turn, subscription, outcome);
}
