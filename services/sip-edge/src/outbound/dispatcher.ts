import type { Envelope, Sip } from "@mcptt/proto/bus";
import { Flow } from "@mcptt/proto/sip";
import { Inbox, Listeners, sipOf, startSpan, traceparentOf } from "@mcptt/runtime";
import { isRequest, SipError, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { CallOrder } from "../call-order.ts";
import type { Edge } from "../edge.ts";
import type { Abandoned } from "../inbound/abandoned.ts";
import { isUnderWay } from "../inbound/admission.ts";
import type { Listener } from "../listeners.ts";
import type { Job } from "./job.ts";
import { currentFlow, hopOnFlow, hopsToPeer } from "./next-hop.ts";
import type { OutboundRequests } from "./requests.ts";
import type { OutboundResponses } from "./responses.ts";
import { withRouteSet } from "./route-set.ts";

/** Ends the id of an envelope that one edge has passed to another, which passes it no further. */
const RELAYED = "~";
/** How long a new request waits for a radio to connect again. */
const RECONNECT_GRACE = 2000;
/** After a restart or a take-over every radio has to, and none could begin before the port was bound. */
const RECONNECT_GRACE_AFTER_BINDING = 8000;

/** Envelopes from the streams: each is taken once, in order, and given to the listener that reaches its far end. */
export class Dispatcher {
  readonly inbox = new Inbox();
  private readonly order: CallOrder;
  private readonly liveListeners: Listeners;

  constructor(
    private readonly edge: Edge,
    private readonly requests: OutboundRequests,
    private readonly responses: OutboundResponses,
    private readonly abandoned: Abandoned,
  ) {
    this.order = new CallOrder((err) => edge.log.error({ err }, "a message for the wire failed"));
    this.liveListeners = new Listeners(edge.link.bus);
  }

  onEnvelope(envelope: Envelope, acknowledge: () => void, listener: Listener): void {
    if (this.inbox.admit(envelope, acknowledge) !== "new") return;
    const { id, from } = envelope;
    const { done, retry } = this.endings(id);
    const sip = sipOf(envelope);
    if (!sip?.message) {
      done();
      return;
    }
    const { message, answers, flow = Flow.create() } = sip;
    this.edge.forwarder.answered(answers);
    const name = `sip-edge send ${isRequest(message) ? "" : `${message.status} `}${message.method}`;
    const span = startSpan(name, envelope.traceparent).setAttribute("sip.call_id", message.callId);
    const traceparent = traceparentOf(span);
    const job: Job = {
      id: id.endsWith(RELAYED) ? id.slice(0, -1) : id,
      from,
      message,
      flow,
      answers,
      traceparent,
      done,
      retry,
    };
    this.order.run(message.callId, async () => {
      try {
        const later = await this.dispatch(job, envelope, listener);
        if (later) job.retry();
        if (typeof later === "object")
          this.relay(envelope, { ...sip, flow: { ...flow, listener: later.listener } }, acknowledge);
      } catch (error) {
        if (isRequest(message)) this.requests.fail(job, error instanceof SipError ? error : new SipError(500, ""));
        else done();
        if (!(error instanceof SipError && isRequest(message))) throw error;
      } finally {
        span.end();
      }
    });
  }

  /** Made apart from `onEnvelope`, so that a transaction that holds them does not hold the envelope. */
  private endings(id: string): Pick<Job, "done" | "retry"> {
    return { done: () => this.inbox.finish(id), retry: () => this.inbox.abandon(id) };
  }

  /** Returns nothing when it has dealt with the job; else "wait", or the flow that another edge serves. */
  private async dispatch(job: Job, { id, staleAt }: Envelope, listener: Listener): Promise<Flow | "wait" | undefined> {
    const { edge } = this;
    const { message } = job;
    if (isRequest(message)) {
      if (this.requests.absorbs(job)) return undefined;
      if (job.flow.trusted || !job.flow.host) {
        const routed = await withRouteSet(edge, message, job.flow);
        await this.requests.sendToPeer({ ...job, message: routed }, await hopsToPeer(edge, routed, job.flow, listener));
        return undefined;
      }
    } else {
      if (this.abandoned.swallows(job.answers, message)) {
        job.done();
        return undefined;
      }
      // A response goes back the way that its request came, for as long as there is one.
      const back = hopOnFlow(edge, job.flow, listener);
      if (back.open || !job.flow.registration) {
        this.responses.send(job, back);
        return undefined;
      }
    }

    const { flow, connection, lost, unconfirmed } = await currentFlow(edge, job.flow);
    const isNew = isRequest(message) && !isUnderWay(message);
    // The flow on which a radio signed in may be another's by now.
    if (unconfirmed && isNew) return "wait";
    const elsewhere = !edge.listeners.byId(flow.listener) && this.liveListeners.choose(flow.listener) === flow.listener;
    if (elsewhere && !id.endsWith(RELAYED)) return flow;
    const hop = hopOnFlow(edge, flow, listener, connection);
    if (!hop.open || lost) {
      const age = Date.now() - (staleAt - TRANSACTION_TIMEOUT);
      const expected = age < RECONNECT_GRACE || Date.now() - hop.listener.boundAt < RECONNECT_GRACE_AFTER_BINDING;
      if (!isNew || expected) return "wait";
      throw new SipError(503, "The radio's connection is gone");
    }
    if (isRequest(message)) this.requests.sendToRadio(job, hop);
    else this.responses.send(job, hop);
    return undefined;
  }

  private relay(envelope: Envelope, sip: Sip, acknowledge: () => void): void {
    const { link } = this.edge;
    const id = envelope.id + RELAYED;
    const relayed: Envelope = { ...envelope, id, after: "", payload: { $case: "sip", value: sip } };
    link.awaitAcknowledgement({
      envelope: relayed,
      acknowledged: () => {
        this.inbox.finish(envelope.id);
        acknowledge();
      },
    });
    setTimeout(() => link.forget(id), TRANSACTION_TIMEOUT);
    link.send(relayed);
  }
}
