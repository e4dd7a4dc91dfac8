import type { SipMessage } from "../message.ts";
import type { Remote } from "../transport/remote.ts";
import { ackKey } from "./keys.ts";
import { ServerTransaction } from "./server.ts";

/** An endpoint's server transactions. */
export class ServerSide {
  readonly #transactions = new Map<string, ServerTransaction>();
  readonly #awaitingAck = new Map<string, ServerTransaction>();

  constructor(private readonly send: (bytes: Buffer, topVia: string, source: Remote) => void) {}

  get size(): number {
    return this.#transactions.size;
  }

  get(key: string): ServerTransaction | undefined {
    return this.#transactions.get(key);
  }

  start(key: string, request: SipMessage, remote: Remote): ServerTransaction {
    const [topVia = ""] = request.via;
    let awaited = "";
    const transaction: ServerTransaction = new ServerTransaction(key, request, remote, {
      send: (bytes, source) => this.send(bytes, topVia, source),
      awaitAck: (response) => {
        awaited = ackKey(response);
        this.#awaitingAck.set(awaited, transaction);
      },
      onTerminated: () => {
        this.#transactions.delete(key);
        if (this.#awaitingAck.get(awaited) === transaction) this.#awaitingAck.delete(awaited);
      },
    });
    this.#transactions.set(key, transaction);
    return transaction;
  }

  /** Found by dialog and CSeq, because the ACK of a 2xx has a branch of its own. */
  acknowledgedBy(ack: SipMessage): ServerTransaction | undefined {
    return this.#awaitingAck.get(ackKey(ack));
  }

  close(): void {
    for (const transaction of this.#transactions.values()) transaction.terminate();
  }
}
