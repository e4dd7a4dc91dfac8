import { assertedIdentity } from "@mcptt/mcptt";
import type { Dialog } from "@mcptt/proto/sip";
import { belongsToDialog, isOutOfOrder } from "@mcptt/sip";
import type { RequestInput } from "../streams/aggregate.ts";
import { Refusal } from "./refusal.ts";

/** Whether a request comes from the far end of `dialog`. Knowing its tags is not enough. */
export function isFromPeer(dialog: Dialog, { request, peer }: RequestInput): boolean {
  if (!belongsToDialog(dialog, request)) return false;
  const expected = dialog.peer?.flow;
  if (!expected || !peer.flow) return peer.address === dialog.peer?.address;
  return expected.aor && !expected.trusted ? assertedIdentity(request) === expected.aor : peer.flow.trusted;
}

/** RFC 3261 12.2.2, for any request in a dialog but ACK and CANCEL. */
export function checkInDialog(dialog: Dialog | undefined, input: RequestInput): asserts dialog is Dialog {
  if (!dialog || !belongsToDialog(dialog, input.request)) throw new Refusal(481, "RFC 3261 12.2.2");
  if (!isFromPeer(dialog, input)) throw new Refusal(403, "RFC 3261 12.2.2", { cause: "another user's dialog" });
  if (isOutOfOrder(dialog, input.request)) throw new Refusal(500, "RFC 3261 12.2.2", { cause: "CSeq is out of order" });
}
