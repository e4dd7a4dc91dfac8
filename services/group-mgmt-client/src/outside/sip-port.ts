import type { Envelope } from "@mcptt/proto/bus";
import { Flow } from "@mcptt/proto/sip";
import {
  Inbox,
  type Link,
  newId,
  Outbox,
  partitionOf,
  partitionSubject,
  sipOf,
  streamAddress,
  streamOf,
  timeoutResponse,
  wireAddress,
} from "@mcptt/runtime";
import { createResponse, isRequest, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";

const SERVICE = "group-mgmt-client";

/** A response can come by another edge than its request left by, and then does not say which envelope it answers. */
const requestId = ({ callId, cseq }: SipMessage): string => `${callId}.${cseq}`;

export interface DialogUser {
  onResponse(response: SipMessage, flow: Flow): void;
  /** Returns the status to answer with. */
  onRequest(request: SipMessage, flow: Flow): number;
}

/** This process's SIP, through the edges. Its dialogs are in memory alone, so its address dies with it. */
export class SipPort {
  /** By Call-ID. */
  readonly users = new Map<string, DialogUser>();
  private readonly address = streamAddress(SERVICE, "replica", newId());
  private readonly inbox = new Inbox<number>();
  private readonly outbox: Outbox;

  constructor(link: Link) {
    this.outbox = new Outbox(link, {
      onSettled: (envelope, outcome) => {
        const timeout = outcome === "stale" && timeoutResponse(envelope);
        if (timeout) this.receive(timeout, () => {});
      },
    });
    link.listen(partitionSubject(SERVICE, partitionOf(streamOf(this.address))), (envelope, acknowledge) => {
      if (envelope.to === this.address) this.receive(envelope, acknowledge);
    });
  }

  send(message: SipMessage, flow: Flow, answers = ""): void {
    this.outbox.post({
      id: isRequest(message) ? requestId(message) : newId(),
      from: this.address,
      to: wireAddress(message.callId),
      after: "",
      staleAt: Date.now() + TRANSACTION_TIMEOUT,
      traceparent: "",
      payload: { $case: "sip", value: { message, flow, answers, sourceHost: "" } },
    });
  }

  private receive(envelope: Envelope, acknowledge: () => void): void {
    const { message, flow = Flow.create() } = sipOf(envelope) ?? {};
    const verdict = this.inbox.admit(envelope, acknowledge);
    if (verdict === "ignored") return;
    this.inbox.finish(envelope.id);
    if (!message || message.method === "ACK") return;
    const user = this.users.get(message.callId);
    if (isRequest(message)) {
      const status = this.inbox.note(envelope.id) ?? user?.onRequest(message, flow) ?? 481;
      this.inbox.setNote(envelope.id, status);
      const headers = { allow: status === 405 ? "NOTIFY" : undefined };
      this.send(createResponse(message, status, { headers, toTag: newId() }), flow, envelope.id);
    } else if (verdict === "new") {
      this.outbox.settle(requestId(message));
      user?.onResponse(message, flow);
    }
  }
}
