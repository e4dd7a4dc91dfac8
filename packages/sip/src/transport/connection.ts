import { randomUUID } from "node:crypto";
import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import { StreamFramer } from "../wire/stream-framer.ts";
import { type OnFailure, PONG, type Receiver, type Remote } from "./remote.ts";
import { identityFault } from "./tls.ts";

const MAX_UNSENT_BYTES = 4 << 20;
/** Longer than any registration, so that a radio that sends no keep-alives stays reachable. */
const IDLE_MS = 2 * 3600_000;
const TCP_KEEP_ALIVE_MS = 60_000;

/** One TCP or TLS connection, whoever opened it. */
export class Connection {
  readonly id = randomUUID();
  readonly #framer = new StreamFramer();
  /** Settles with the error, if it closed before it was established. */
  readonly #established: Promise<Error | undefined>;
  #deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly remote: Remote,
    private readonly receiver: Receiver,
    /** The time allowed for connecting, for a caller's first message, and for the rest of any message. */
    private readonly patienceMs: number,
  ) {
    socket.setNoDelay(true).setKeepAlive(true, TCP_KEEP_ALIVE_MS);
    socket.setTimeout(IDLE_MS, () => socket.destroy());
    socket.on("data", (chunk: Buffer) => this.#read(chunk));
    this.#established = new Promise((resolve) => {
      if (remote.inbound) return resolve(undefined);
      socket.on(socket instanceof TLSSocket ? "secureConnect" : "connect", () => {
        this.#stopClock();
        resolve(undefined);
      });
      socket.on("close", () => resolve(socket.errored ?? new Error("The connection closed")));
    });
    socket.on("close", () => this.#stopClock());
    // Each write reports its own failure, and "close" follows.
    socket.on("error", () => {});
    this.#startClock();
  }

  get open(): boolean {
    return this.socket.writable;
  }

  /** Resolves once it is established, and on TLS known to lead to `serverName`. */
  async ready(serverName: string | undefined): Promise<void> {
    const { socket } = this;
    const fault =
      (await this.#established) ??
      (serverName && socket instanceof TLSSocket ? identityFault(socket, serverName) : undefined);
    if (fault) throw fault;
  }

  send(bytes: Buffer, onFailure?: OnFailure): void {
    if (this.socket.writableLength > MAX_UNSENT_BYTES) this.socket.destroy(new Error("The peer does not read"));
    this.socket.write(bytes, onFailure && ((error) => error && onFailure(this.socket.errored ?? error)));
  }

  #read(chunk: Buffer): void {
    if (this.#framer.broken) return;
    for (const frame of this.#framer.push(chunk)) {
      if (frame !== "ping") {
        this.#stopClock();
        this.receiver.onFrame(frame, this.remote);
      } else if (this.remote.inbound) this.send(PONG);
    }
    if (this.#framer.broken) this.socket.end();
    if (this.#framer.midMessage) this.#startClock();
  }

  #startClock(): void {
    this.#deadline ??= setTimeout(() => this.socket.destroy(new Error("The peer is too slow")), this.patienceMs);
  }

  #stopClock(): void {
    clearTimeout(this.#deadline);
    this.#deadline = undefined;
  }
}
