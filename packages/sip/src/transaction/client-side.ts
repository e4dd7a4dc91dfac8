import { isSuccess, type SipMessage } from "../message.ts";
import { TRANSACTION_TIMEOUT } from "../timers.ts";
import type { Remote } from "../transport/remote.ts";
import type { Transports } from "../transport/transports.ts";
import { serialiseMessage } from "../wire/serialise.ts";
import { ClientTransaction } from "./client.ts";
import { ackKey, clientKey } from "./keys.ts";

/** An endpoint's client transactions, and the ACKs that it may have to repeat. */
export class ClientSide {
  readonly #transactions = new Map<string, ClientTransaction>();
  readonly #acks = new Map<string, { bytes: Buffer; remote: Remote; expiry: NodeJS.Timeout }>();

  constructor(private readonly transports: Transports) {}

  start(request: SipMessage, remote: Remote, onResponse: (response: SipMessage) => void): ClientTransaction {
    const key = clientKey(request);
    this.#transactions.get(key)?.terminate();
    const transaction = new ClientTransaction(request, {
      reliable: remote.transport !== "udp",
      send: (bytes, onFailure) => this.transports.send(bytes, remote, onFailure),
      // The INVITE's own final response tells how the CANCEL fared.
      sendCancel: (cancel) => this.start(cancel, remote, () => {}),
      onResponse,
      onTerminated: () => this.#transactions.delete(key),
    });
    this.#transactions.set(key, transaction);
    return transaction;
  }

  acknowledge(ack: SipMessage, remote: Remote): void {
    const key = ackKey(ack);
    const bytes = serialiseMessage(ack);
    clearTimeout(this.#acks.get(key)?.expiry);
    this.#acks.set(key, { bytes, remote, expiry: setTimeout(() => this.#acks.delete(key), TRANSACTION_TIMEOUT) });
    this.transports.send(bytes, remote);
  }

  /** False when the response belongs to nothing here. */
  receive(response: SipMessage): boolean {
    const ack = response.method === "INVITE" && isSuccess(response) ? this.#acks.get(ackKey(response)) : undefined;
    const transaction = this.#transactions.get(clientKey(response));
    if (ack) this.transports.send(ack.bytes, ack.remote);
    else transaction?.receive(response);
    return ack !== undefined || transaction !== undefined;
  }

  close(): void {
    for (const transaction of this.#transactions.values()) transaction.terminate();
    for (const { expiry } of this.#acks.values()) clearTimeout(expiry);
  }
}
