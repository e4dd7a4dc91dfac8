import type { SipMessage } from "../message.ts";
import { parseVia } from "../syntax/via.ts";

/** RFC 3261 17.1.3. */
export function clientKey(message: SipMessage): string {
  return `${message.method} ${parseVia(message.via[0] ?? "").params.get("branch")}`;
}

/**
 * RFC 3261 17.2.3, for a request or its response. Call-ID, tag and CSeq keep the requests of RFC 2543 clients apart,
 * and the source keeps other hosts out of a transaction.
 */
export function serverKey(message: SipMessage, sourceHost: string, method = message.method): string {
  const { host, port, params } = parseVia(message.via[0] ?? "");
  return [method, params.get("branch"), host, port, message.callId, message.fromTag, message.cseq, sourceHost].join(
    " ",
  );
}

/** What a final response to an INVITE shares with its ACK. */
export function ackKey({ callId, fromTag, toTag, cseq }: SipMessage): string {
  return [callId, fromTag, toTag, cseq].join(" ");
}
