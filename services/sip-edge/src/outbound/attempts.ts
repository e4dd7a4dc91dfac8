import type { Flow } from "@mcptt/proto/sip";
import {
  type ClientTransaction,
  createResponse,
  type Header,
  isFinal,
  isSuccess,
  type Remote,
  type SipMessage,
  serialiseMessage,
} from "@mcptt/sip";
import type { Locator } from "./locator.ts";
import type { Hop } from "./next-hop.ts";

/** RFC 3261 18.1.1's 1,300 bytes, less the Via and Max-Forwards that are still to come. */
const MAX_DATAGRAM = 1300 - 140;
/** How long a server may take while there is another to try. Only an INVITE is sure to get a 100. */
const PATIENCE = { connect: 1000, invite: 2000, other: 5000 };

export interface Plan {
  /** Those that are still to be tried. */
  hops: Hop[];
  write(hop: Hop): SipMessage;
}

/** One request to a peer, tried at each of its addresses in turn (RFC 3263 4.3). */
export class Attempts {
  private transaction: ClientTransaction | undefined;
  private made = 0;
  private isCancelled = false;

  /** `plan` holds the body, so it is dropped as soon as no further attempt can follow. */
  constructor(
    private plan: Plan | undefined,
    private readonly branch: string,
    private readonly locator: Locator,
    private readonly onResponse: (response: SipMessage, flow: Flow) => void,
  ) {}

  /** Resolves when the request has left, or has failed for good. */
  async next(): Promise<void> {
    const hop = this.plan?.hops.shift();
    if (!this.plan || !hop) return;
    const request = this.plan.write(hop);
    if (this.plan.hops.length === 0) this.plan = undefined;
    const way = await this.open(hop, request).catch((error: Error) => error);
    if (this.isCancelled) this.onResponse(createResponse(request, 487), hop.flow);
    else if (!(way instanceof Error)) this.send(request, hop, way);
    else {
      this.locator.failed(hop.remote);
      if (this.plan) return this.next();
      this.onResponse({ ...createResponse(request, 503), reason: `Transport failure: ${way.message}` }, hop.flow);
    }
  }

  cancel(headers: Header[]): void {
    this.isCancelled = true;
    this.plan = undefined;
    this.transaction?.cancel(headers);
  }

  /** RFC 3261 18.1.1: a large request goes by TCP if the peer takes a connection, and else by UDP after all. */
  private async open({ listener: { endpoint }, remote }: Hop, request: SipMessage): Promise<Remote> {
    if (remote.transport !== "udp") {
      await endpoint.connect(remote, this.plan && PATIENCE.connect);
      return remote;
    }
    const tcp: Remote = { transport: "tcp", host: remote.host, port: remote.port };
    if (this.locator.hasFailed(tcp) || serialiseMessage(request).length <= MAX_DATAGRAM) return remote;
    try {
      await endpoint.connect(tcp, PATIENCE.connect);
      return tcp;
    } catch {
      this.locator.failed(tcp);
      return remote;
    }
  }

  private send(request: SipMessage, { listener: { endpoint }, remote, flow }: Hop, way: Remote): void {
    const branch = this.made++ === 0 ? this.branch : `${this.branch}.${this.made}`;
    const { method } = request;
    if (method === "ACK") {
      endpoint.acknowledge(request, way, branch);
      return;
    }
    const moveOn = (): void => {
      if (!this.plan) return;
      this.locator.failed(remote);
      // A server that was only slow must not ring on.
      if (method === "INVITE") transaction.cancel();
      else transaction.terminate();
      this.transaction = undefined;
      void this.next();
    };
    const silence = this.plan && setTimeout(moveOn, method === "INVITE" ? PATIENCE.invite : PATIENCE.other);
    const onResponse = (response: SipMessage): void => {
      clearTimeout(silence);
      if (this.transaction !== transaction) {
        // A late answer is still an answer, so the attempt that took its place ends.
        if (!isSuccess(response)) return;
        this.cancel([]);
        this.onResponse(response, flow);
      } else if (response.status === 503 && this.plan) moveOn();
      else {
        if (isFinal(response)) this.plan = undefined;
        this.onResponse(response, flow);
      }
    };
    const transaction = endpoint.request(request, way, onResponse, branch);
    this.transaction = transaction;
  }
}
