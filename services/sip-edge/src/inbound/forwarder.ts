import type { Flow } from "@mcptt/proto/sip";
import { type Link, Outbox, type Outcome, wireAddress } from "@mcptt/runtime";
import { type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";

/** Requests are refused long before this; it bounds responses and ACKs, which cannot be refused. */
const MAX_UNACKNOWLEDGED = 100_000;

export interface Forwarded {
  id: string;
  to: string;
  message: SipMessage;
  flow: Flow;
  traceparent: string;
  answers?: string;
  staleAt?: number;
}

/** Takes messages from the wire to their streams, repeating each until it is committed or stale. */
export class Forwarder {
  private readonly outbox: Outbox;
  private readonly waiting = new Map<string, ((outcome: Outcome) => void)[]>();

  constructor(link: Link) {
    this.outbox = new Outbox(link, {
      limit: MAX_UNACKNOWLEDGED,
      onSettled: ({ id }, outcome) => {
        const callbacks = this.waiting.get(id) ?? [];
        this.waiting.delete(id);
        for (const callback of callbacks) callback(outcome);
      },
    });
  }

  get size(): number {
    return this.outbox.size;
  }

  forward(forwarded: Forwarded, onSettled?: (outcome: Outcome) => void): void {
    const { id, to, message, flow, traceparent, answers = "", staleAt = Date.now() + TRANSACTION_TIMEOUT } = forwarded;
    if (onSettled) this.waiting.set(id, [...(this.waiting.get(id) ?? []), onSettled]);
    // A partner's media comes from the address in its SDP, so there is no host to latch onto.
    const sourceHost = flow.partner ? "" : flow.host;
    const payload = { $case: "sip", value: { message, flow, answers, sourceHost } } as const;
    this.outbox.post({ id, from: wireAddress(message.callId), to, after: "", staleAt, traceparent, payload });
  }

  /** A response shows that its request was committed. */
  answered(id: string): void {
    this.outbox.settle(id);
  }
}
