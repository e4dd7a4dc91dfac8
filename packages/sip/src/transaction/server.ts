import { createResponse, header, isFinal, type SipMessage } from "../message.ts";
import type { Remote } from "../transport/remote.ts";
import { serialiseMessage } from "../wire/serialise.ts";
import { Machine, responseClass } from "./machine.ts";
import { INVITE_SERVER, NON_INVITE_SERVER, type ServerAction } from "./server-tables.ts";

export interface ServerPorts {
  send(bytes: Buffer, source: Remote): void;
  /** A final response to an INVITE now waits for its ACK. */
  awaitAck(response: SipMessage): void;
  onTerminated(): void;
}

/** RFC 3261 17.2. It does not keep its request, because it outlives the need for that by far. */
export class ServerTransaction {
  readonly #machine: Machine<ServerAction, Buffer>;
  #trying: SipMessage | undefined;
  #last: Buffer | undefined;
  #onSettled: ((acknowledged: boolean) => void) | undefined;
  #status = 0;
  #toTag = "";
  #tryingHeld: "held" | "overdue" | undefined;

  constructor(
    /** The same for each retransmission of the request, at any endpoint. */
    readonly key: string,
    request: SipMessage,
    public remote: Remote,
    private readonly ports: ServerPorts,
  ) {
    const invite = request.method === "INVITE";
    // 8.2.6.1: a 100 returns the Timestamp.
    if (invite) this.#trying = createResponse(request, 100, { headers: { timestamp: header(request, "timestamp") } });
    this.#machine = new Machine(
      invite ? INVITE_SERVER : NON_INVITE_SERVER,
      remote.transport !== "udp",
      (action, bytes) => this.#perform(action, bytes),
      () => {
        ports.onTerminated();
        this.#settle(false);
      },
    );
  }

  /** Of the last response; 0 before the first. */
  get status(): number {
    return this.#status;
  }

  /** Of the last response. The 200 to a CANCEL should have the same (9.2). */
  get toTag(): string {
    return this.#toTag;
  }

  /**
   * False when it is too late for this response. A final response to an INVITE is repeated until its ACK comes, and
   * `onSettled` then says whether one did.
   */
  respond(response: SipMessage, onSettled?: (acknowledged: boolean) => void): boolean {
    if (!this.#machine.input(responseClass(response.status), serialiseMessage(response))) return false;
    this.#trying = undefined;
    this.#status = response.status;
    this.#toTag = response.toTag;
    if (response.method === "INVITE" && isFinal(response)) {
      this.#onSettled = onSettled;
      this.ports.awaitAck(response);
    }
    return true;
  }

  /** A 100 stops the sender's repeats, so it is held back while only this process knows of the request. */
  holdTrying(): void {
    this.#tryingHeld = "held";
  }

  releaseTrying(): void {
    const overdue = this.#tryingHeld === "overdue";
    this.#tryingHeld = undefined;
    if (overdue) this.#perform("sendTrying");
  }

  /** The request has come again, perhaps on a new connection or through a new NAT binding. */
  repeated(remote: Remote): void {
    if (remote.transport === this.remote.transport) this.remote = remote;
    this.#machine.input("request");
  }

  acknowledged(): void {
    this.#machine.input("ack");
  }

  /** Stops its timers without telling anybody. */
  terminate(): void {
    this.#onSettled = undefined;
    this.#machine.terminate();
  }

  #perform(action: ServerAction, bytes?: Buffer): void {
    if (action === "acknowledged") {
      this.#last = undefined;
      this.#settle(true);
    } else if (action === "sendTrying") {
      if (this.#tryingHeld) this.#tryingHeld = "overdue";
      else if (this.#trying) this.respond(this.#trying);
    } else {
      this.#last = bytes ?? this.#last;
      if (this.#last) this.ports.send(this.#last, this.remote);
    }
  }

  #settle(acknowledged: boolean): void {
    const onSettled = this.#onSettled;
    this.#onSettled = undefined;
    onSettled?.(acknowledged);
  }
}
