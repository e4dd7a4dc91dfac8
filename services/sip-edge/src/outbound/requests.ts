import type { Flow } from "@mcptt/proto/sip";
import { newId, startCallSpan, traceparentOf } from "@mcptt/runtime";
import {
  type ClientTransaction,
  createResponse,
  isFinal,
  MAGIC_COOKIE,
  parseVia,
  type SipError,
  type SipMessage,
  sameHopRequest,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import type { Edge } from "../edge.ts";
import { asserted, connectionOf, identify } from "../inbound/trust.ts";
import type { Source } from "../listeners.ts";
import { Attempts, type Plan } from "./attempts.ts";
import { watchFlow } from "./flow-watch.ts";
import type { Job } from "./job.ts";
import type { Hop } from "./next-hop.ts";
import { wireForm } from "./wire-form.ts";

/** The streams' requests, each in a client transaction, and the way back for their responses. */
export class OutboundRequests {
  /** INVITEs without a final response, by branch, with the CANCELs that are done when one comes. */
  private readonly ringing = new Map<string, { transaction: Pick<ClientTransaction, "cancel">; cancels: Job[] }>();
  /** The last status of INVITEs that have no pending transaction here, by branch. */
  private readonly answered = new LRUCache<string, number>({
    maxSize: 100_000,
    sizeCalculation: () => 1,
    ttl: TRANSACTION_TIMEOUT,
  });
  private readonly boot = newId();

  constructor(private readonly edge: Edge) {}

  get size(): number {
    return this.ringing.size;
  }

  /** Deals with an INVITE or CANCEL that needs no new transaction, and says whether it did. */
  absorbs(job: Job): boolean {
    const { method, headers } = job.message;
    if (method !== "INVITE" && method !== "CANCEL") return false;
    const branch = this.edge.tokens.branch(job.from, job.message);
    const invite = this.ringing.get(branch);
    if (invite && method === "CANCEL") {
      invite.cancels.push(job);
      invite.transaction.cancel(headers.filter(({ name }) => name !== "route"));
      return true;
    }
    const needless = invite !== undefined || (this.answered.get(branch) ?? 0) >= (method === "INVITE" ? 100 : 200);
    if (needless) job.done();
    return needless;
  }

  async sendToPeer(job: Job, hops: Hop[]): Promise<void> {
    const { method } = job.message;
    const branch = this.edge.tokens.branch(job.from, job.message);
    const onResponse = method === "ACK" ? job.done : this.responseHandler(job, branch);
    const attempts = new Attempts(this.planFor(job, hops), branch, this.edge.locator, onResponse);
    if (method === "INVITE") this.ringing.set(branch, { transaction: attempts, cancels: [] });
    await attempts.next();
    if (method === "ACK") job.done();
  }

  private planFor({ message, from }: Job, hops: Hop[]): Plan {
    return { hops, write: (hop) => wireForm(this.edge, message, from, hop) };
  }

  sendToRadio(job: Job, hop: Hop): void {
    const { method, uri } = job.message;
    const { endpoint } = hop.listener;
    const branch = this.edge.tokens.branch(job.from, job.message);
    const target = uri === job.flow.contact ? hop.flow.contact || uri : uri;
    const request = wireForm(this.edge, { ...job.message, uri: target }, job.from, hop);
    if (method === "ACK") {
      endpoint.acknowledge(request, hop.remote, branch);
      job.done();
      return;
    }
    const { retry } = job;
    const watch = watchFlow(this.edge, hop, () => {
      transaction.terminate();
      retry();
      if (method !== "INVITE") return;
      for (const cancel of this.ringing.get(branch)?.cancels ?? []) cancel.retry();
      this.ringing.delete(branch);
    });
    const passUp = this.responseHandler(job, branch);
    const onResponse = (response: SipMessage): void => {
      if (response.status === 503 && watch.lostConnection()) return;
      if (method === "INVITE" || isFinal(response)) watch.stop();
      passUp(response, hop.flow);
    };
    const transaction = endpoint.request(request, hop.remote, onResponse, branch);
    if (method === "INVITE") this.ringing.set(branch, { transaction, cancels: [] });
  }

  /** RFC 3261 8.1.3.1: a request that cannot be sent is answered as if by the far end. */
  fail(job: Job, { status, message: reason }: SipError): void {
    const branch = this.edge.tokens.branch(job.from, job.message);
    if (job.message.method === "ACK") job.done();
    else this.responseHandler(job, branch)({ ...createResponse(job.message, status), reason }, job.flow);
  }

  /** A response to a request that an earlier process sent. */
  async onStray(received: SipMessage, source: Source): Promise<void> {
    const { tokens, keys, forwarder } = this.edge;
    const { method, status } = received;
    const opened = tokens.openTag(received.fromTag, received.callId);
    if (!opened || method === "CANCEL") return;
    const response = { ...received, fromTag: opened.plain };
    // An attempt at a further server has its number after a dot.
    const written = parseVia(received.via[0] ?? "")
      .params.get("branch")
      ?.split(".")[0];
    const branch = [response.toTag, ""]
      .map((toTag) => tokens.branch(opened.address, { ...response, toTag }))
      .find((ours) => MAGIC_COOKIE + ours === written);
    const flow = branch && (await identify(this.edge, received, source, connectionOf(source)));
    if (!flow) return;

    if (method === "INVITE") this.answered.set(branch, Math.max(status, this.answered.get(branch) ?? 0));
    if (!matters(response)) return;
    // The ACK of a 2xx may have died with that process, so the stream must see this one even if it saw the first.
    const id = keys.hash("response", branch, status, response.toTag, method === "INVITE" ? this.boot : "");
    const span = startCallSpan(`sip-edge ${status} ${method}`, response.callId);
    const message = asserted(response, flow);
    forwarder.forward({ id, to: opened.address, message, flow, traceparent: traceparentOf(span) });
    span.end();
    if (method === "INVITE" && status >= 300) {
      const invite = { ...received, uri: flow.contact || received.toUri, headers: [] };
      source.listener.endpoint.send(sameHopRequest("ACK", invite), source.remote);
    }
  }

  /** It lives as long as the transaction, so it keeps nothing of the request's body. */
  private responseHandler(job: Job, branch: string): (response: SipMessage, flow: Flow) => void {
    const { id: answers, from: to, traceparent, done } = job;
    const { method, fromTag } = job.message;
    return (response, flow) => {
      const final = isFinal(response);
      const finished = [done];
      if (method === "INVITE" && final) {
        finished.push(...(this.ringing.get(branch)?.cancels.map((cancel) => cancel.done) ?? []));
        this.ringing.delete(branch);
        this.answered.set(branch, response.status);
      }
      const finish = (): void => {
        for (const one of finished) one();
      };
      if (method === "CANCEL" ? final : method === "INVITE" && !final) finish();
      if (method === "CANCEL" || !matters(response)) return;
      const id = this.edge.keys.hash("response", branch, response.status, response.toTag, answers);
      const message = asserted({ ...response, fromTag }, flow);
      this.edge.forwarder.forward({ id, to, message, flow, answers, traceparent }, final ? finish : undefined);
    };
  }
}

/** Whether a response is worth a commit: a 100 is hop by hop, and only an INVITE has progress. */
const matters = ({ status, method }: SipMessage): boolean => status >= (method === "INVITE" ? 101 : 200);
