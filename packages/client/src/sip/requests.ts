import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  createResponse,
  type Endpoint,
  isFinal,
  isSuccess,
  type Remote,
  type SipMessage,
  sameHopRequest,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import { HAND_OVER_MS, RECONNECT_MS } from "./refresh.ts";
import type { UserAgent } from "./user-agent.ts";

interface Attempt {
  response: SipMessage;
  /** The connection failed, and the response is made up. */
  cut: boolean;
}

export type OnProgress = (provisional: SipMessage) => void;

const TRANSPORT_FAILURE = "Transport failure";

/**
 * A radio's client transactions. TCP repeats nothing, so a request whose connection breaks is sent again on the next,
 * with the same branch: a server that has taken it already answers as before.
 */
export class Requests {
  private readonly onDisconnect = new Set<() => void>();
  private flow: "new" | "registered" | "lost" = "new";

  constructor(
    private readonly agent: Pick<UserAgent, "options" | "closed" | "owner">,
    private endpoint: Endpoint,
    private readonly server: Remote,
  ) {}

  disconnected(): void {
    if (this.flow === "registered") this.flow = "lost";
    for (const cut of this.onDisconnect) cut();
  }

  /** What is under way is sent again from the new address, once that is registered. */
  moveTo(endpoint: Endpoint): void {
    this.endpoint = endpoint;
    this.disconnected();
  }

  async send(
    request: SipMessage,
    signal?: AbortSignal,
    onProgress?: OnProgress,
  ): Promise<{ response: SipMessage; reconnected: boolean }> {
    const { options, closed, owner } = this.agent;
    const registers = request.method === "REGISTER";
    const branch = randomUUID();
    const giveUpAt = Date.now() + (this.flow === "new" ? HAND_OVER_MS : TRANSACTION_TIMEOUT);
    closed.throwIfAborted();
    options.onSip?.("out", request);
    for (let reconnected = false; ; reconnected = true) {
      // If that fails, the request's own refusal says why.
      if (this.flow === "lost" && !registers) await owner?.onForgotten().catch(() => {});
      const { response, cut } = await this.attempt(request, branch, giveUpAt, signal, onProgress);
      if (!cut || Date.now() > giveUpAt) {
        if (registers && isSuccess(response)) this.flow = "registered";
        options.onSip?.("in", response);
        return { response, reconnected };
      }
      await sleep(RECONNECT_MS * (0.5 + Math.random()));
    }
  }

  private attempt(
    request: SipMessage,
    branch: string,
    giveUpAt: number,
    signal?: AbortSignal,
    onProgress?: OnProgress,
  ): Promise<Attempt> {
    const { options, closed } = this.agent;
    return new Promise((resolve, reject) => {
      closed.throwIfAborted();
      const abandon = (): void => reject(closed.reason);
      const cancel = (): void => {
        options.onSip?.("out", sameHopRequest("CANCEL", request));
        transaction.cancel();
      };
      const finish = (attempt: Attempt): void => {
        closed.removeEventListener("abort", abandon);
        signal?.removeEventListener("abort", cancel);
        this.onDisconnect.delete(cut);
        resolve(attempt);
      };
      const cut = (): void => {
        if (Date.now() > giveUpAt) return;
        transaction.terminate();
        const reason = `${TRANSPORT_FAILURE}: the connection closed`;
        finish({ response: { ...createResponse(request, 503), reason }, cut: true });
      };
      const onResponse = (response: SipMessage): void => {
        const failed = this.server.transport !== "udp" && response.reason.startsWith(TRANSPORT_FAILURE);
        if (isFinal(response)) finish({ response, cut: failed });
        else {
          options.onSip?.("in", response);
          onProgress?.(response);
        }
      };
      const transaction = this.endpoint.request(request, this.server, onResponse, branch);
      this.onDisconnect.add(cut);
      closed.addEventListener("abort", abandon);
      if (signal?.aborted) cancel();
      else signal?.addEventListener("abort", cancel);
    });
  }
}
