import { ackKey, canonicalUri, isSuccess, type ServerTransaction, type SipMessage, toHeaders } from "@mcptt/sip";
import type { Edge } from "../edge.ts";
import { flowKey, remoteOf } from "../flows.ts";
import type { Job } from "./job.ts";
import type { Hop } from "./next-hop.ts";
import { wireForm } from "./wire-form.ts";

const ACK_SUBJECT = "acks";

/** The streams' responses, each sent in its server transaction. */
export class OutboundResponses {
  /** The 2xx responses that are being repeated. */
  private readonly unacknowledged = new Map<string, ServerTransaction>();

  constructor(private readonly edge: Edge) {
    edge.link.bus.subscribe(ACK_SUBJECT, (key) => this.unacknowledged.get(Buffer.from(key).toString())?.acknowledged());
  }

  get size(): number {
    return this.unacknowledged.size;
  }

  /** For an ACK that came to another listener than its 2xx left from. */
  announceAck(ack: SipMessage): void {
    this.edge.link.bus.publish(ACK_SUBJECT, Buffer.from(ackKey(ack)));
  }

  send(job: Job, hop: Hop): void {
    const message = job.message.method === "REGISTER" ? this.registrarResponse(job, hop) : job.message;
    const response = wireForm(this.edge, message, job.from, hop);
    const transaction = hop.listener.endpoint.transactionFor(response, remoteOf(job.flow));
    if (flowKey(hop.flow) !== flowKey(job.flow)) transaction.remote = hop.remote;
    if (response.method !== "INVITE" || !isSuccess(response)) {
      transaction.respond(response);
      job.done();
      return;
    }
    const key = ackKey(response);
    const onSettled = (): void => {
      this.unacknowledged.delete(key);
      job.done();
    };
    if (transaction.respond(response, onSettled)) this.unacknowledged.set(key, transaction);
    else job.done();
  }

  private registrarResponse({ message }: Job, { remote }: Hop): SipMessage {
    const aor = canonicalUri(message.toUri);
    // The stream's owner has said so too, unless it died between its commit and its broadcast.
    if (isSuccess(message)) this.edge.registrations.changed(aor, [flowKey(remote)]);
    if (message.status !== 401) return message;
    return {
      ...message,
      headers: [...message.headers, ...toHeaders(this.edge.authenticator.challenge(aor, remote, true))],
    };
  }
}
