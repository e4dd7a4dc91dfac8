import { createResponse, headerList, isFinal, type SipMessage, toHeaders } from "../message.ts";
import type { OnFailure } from "../transport/remote.ts";
import { serialiseMessage } from "../wire/serialise.ts";
import { type ClientAction, INVITE_CLIENT, NON_INVITE_CLIENT } from "./client-tables.ts";
import { Machine, responseClass } from "./machine.ts";

export interface ClientPorts {
  reliable: boolean;
  send(bytes: Buffer, onFailure?: OnFailure): void;
  /** Starts the CANCEL's own transaction. */
  sendCancel(cancel: SipMessage): void;
  onResponse(response: SipMessage): void;
  onTerminated(): void;
}

/** RFC 3261 9.1 and 17.1.1.3: a request that follows an INVITE on its hop and branch. */
export function sameHopRequest(method: "ACK" | "CANCEL", invite: SipMessage, toTag = invite.toTag): SipMessage {
  const headers = toHeaders({ "max-forwards": 70, route: headerList(invite, "route") });
  return { ...invite, method, status: 0, reason: "", toTag, via: invite.via.slice(0, 1), headers, parts: [] };
}

/** RFC 3261 17.1. A timeout is passed up as a 408 and a transport failure as a 503 (8.1.3.1). */
export class ClientTransaction {
  readonly #machine: Machine<ClientAction, SipMessage>;
  readonly #request: SipMessage;
  /** Dropped once nothing will be repeated, because a transaction outlives that by far. */
  #bytes: Buffer | undefined;
  #cancelHeaders: SipMessage["headers"] = [];

  constructor(
    request: SipMessage,
    private readonly ports: ClientPorts,
  ) {
    this.#bytes = serialiseMessage(request);
    this.#request = { ...request, headers: request.headers.filter(({ name }) => name === "route"), parts: [] };
    const table = request.method === "INVITE" ? INVITE_CLIENT : NON_INVITE_CLIENT;
    const perform = (action: ClientAction, response?: SipMessage): void => this.#perform(action, response);
    this.#machine = new Machine(table, ports.reliable, perform, ports.onTerminated);
    this.#perform("resend");
  }

  /** Cancels an INVITE as soon as a provisional response allows it, and not at all after a final one (9.1). */
  cancel(headers: SipMessage["headers"] = []): void {
    this.#cancelHeaders = headers;
    this.#machine.input("cancel");
  }

  receive(response: SipMessage): void {
    if (isFinal(response)) this.#bytes = undefined;
    this.#machine.input(responseClass(response.status), response);
  }

  /** Stops its timers without telling anybody. */
  terminate(): void {
    this.#machine.terminate();
  }

  #perform(action: ClientAction, response?: SipMessage): void {
    if (action === "resend" && this.#bytes) {
      this.ports.send(this.#bytes, ({ message }) => {
        const failure = { ...createResponse(this.#request, 503), reason: `Transport failure: ${message}` };
        this.#machine.input("transportError", failure);
      });
    }
    if (action === "ack" || action === "ackAndPassUp") {
      this.ports.send(serialiseMessage(sameHopRequest("ACK", this.#request, response?.toTag)));
    }
    if (action === "cancel" || action === "cancelAndPassUp") {
      const cancel = sameHopRequest("CANCEL", this.#request);
      this.ports.sendCancel({ ...cancel, headers: [...cancel.headers, ...this.#cancelHeaders] });
    }
    if (action === "fail") this.ports.onResponse(response ?? createResponse(this.#request, 408));
    else if (response && action !== "ack") this.ports.onResponse(response);
  }
}
