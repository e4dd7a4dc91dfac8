import { isSuccess, type SipMessage, TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { LRUCache } from "lru-cache";
import type { Forwarded, Forwarder } from "./forwarder.ts";

/** Requests that we refused because their stream was silent. The stream may have taken one all the same. */
export class Abandoned {
  private readonly requests = new LRUCache<string, Forwarded>({
    maxSize: 100_000,
    sizeCalculation: () => 1,
    ttl: 2 * TRANSACTION_TIMEOUT,
  });

  constructor(private readonly forwarder: Pick<Forwarder, "forward">) {}

  add(request: Forwarded): void {
    const headers = request.message.headers.filter(({ name }) => name === "p-asserted-identity");
    const kept = { ...request, staleAt: undefined, message: { ...request.message, headers, parts: [] } };
    this.requests.set(request.id, kept);
    if (kept.message.method === "INVITE") this.follow(kept, { method: "CANCEL" });
  }

  /** True for a response that comes too late to be sent. A call that it would set up is ended in the caller's name. */
  swallows(answers: string, response: SipMessage): boolean {
    const request = this.requests.get(answers);
    if (request && response.method === "INVITE" && isSuccess(response) && !request.message.toTag) {
      const { toTag, cseq } = response;
      this.follow(request, { method: "ACK", toTag });
      this.follow(request, { method: "BYE", toTag, cseq: Math.min(cseq + 1, 2 ** 32 - 1) });
    }
    return request !== undefined;
  }

  private follow(invite: Forwarded, changes: Pick<SipMessage, "method"> & Partial<SipMessage>): void {
    const request = { ...invite, id: `${invite.id}.${changes.method}`, message: { ...invite.message, ...changes } };
    this.requests.set(request.id, request);
    this.forwarder.forward(request);
  }
}
