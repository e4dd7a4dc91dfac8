import { randomUUID } from "node:crypto";
import { header, headerList, isFinal, isRequest, SipError, type SipMessage, toHeaders } from "./message.ts";
import { formatHostPort } from "./syntax/uri.ts";
import { MAGIC_COOKIE, parseVia, stampVia } from "./syntax/via.ts";
import type { ClientTransaction } from "./transaction/client.ts";
import { ClientSide } from "./transaction/client-side.ts";
import { serverKey } from "./transaction/keys.ts";
import type { ServerTransaction } from "./transaction/server.ts";
import { ServerSide } from "./transaction/server-side.ts";
import { addressFacing } from "./transport/local-address.ts";
import { PING, type Receiver, type Remote, type SocketAddress } from "./transport/remote.ts";
import { DEFAULT_TCP_LIMITS, type TcpLimits } from "./transport/tcp.ts";
import type { TlsCredentials } from "./transport/tls.ts";
import { Transports } from "./transport/transports.ts";
import { type Frame, type Head, parseFrame } from "./wire/parse.ts";
import { isAnswerable, serialiseMessage, serialiseRefusal } from "./wire/serialise.ts";

const MAX_SERVER_TRANSACTIONS = 200_000;

export interface EndpointOptions extends SocketAddress {
  /** What Via and Contact say, where that is not the bound address. */
  advertise?: { host: string; port?: number };
  /** Makes it a TLS endpoint, with no UDP or plain TCP. It is asked before each handshake, and may change its answer. */
  tls?: () => TlsCredentials;
  limits?: Partial<TcpLimits & { serverTransactions: number }>;
  /** Whether a response whose connection is gone may open one to this host (RFC 3261 18.2.2). */
  mayDial?(source: Remote): boolean;

  /** Each new request but ACK. For a CANCEL, see `cancelledBy`. */
  onRequest(request: SipMessage, transaction: ServerTransaction): void;
  /** Each ACK but those for a refusal that a transaction here sent. `matched` says that the 2xx left from here. */
  onAck?(ack: SipMessage, remote: Remote, matched: boolean): void;
  onStrayResponse?(response: SipMessage, remote: Remote): void;
  onDisconnect?(remote: Remote): void;
  /** A socket error, or an exception from one of the functions above. */
  onError(error: unknown): void;
}

/** One address, on UDP and TCP or on TLS, with its transactions. */
export class Endpoint {
  readonly local: SocketAddress;
  readonly #clients: ClientSide;
  readonly #servers: ServerSide;
  readonly #addressFacing: (remoteHost: string) => string;

  private constructor(
    private readonly transports: Transports,
    private readonly options: EndpointOptions,
  ) {
    this.local = transports.tcp.local;
    this.#addressFacing = addressFacing(this.local.host);
    this.#clients = new ClientSide(transports);
    this.#servers = new ServerSide((bytes, topVia, source) => this.#sendResponse(bytes, topVia, source));
  }

  /** Port 0 picks a port that is free for both transports. */
  static async listen(options: EndpointOptions): Promise<Endpoint> {
    let endpoint: Endpoint | undefined;
    const receiver: Receiver = {
      onFrame(frame, remote): void {
        try {
          if (endpoint) endpoint.#receive(frame, remote);
        } catch (error) {
          options.onError(error);
        }
      },
      onDisconnect: (remote) => options.onDisconnect?.(remote),
      onError: (error) => options.onError(error),
    };
    const transports = await Transports.bind(
      options,
      receiver,
      { ...DEFAULT_TCP_LIMITS, ...options.limits },
      options.tls,
    );
    endpoint = new Endpoint(transports, options);
    return endpoint;
  }

  /** Milliseconds that datagrams now wait to be read. */
  get readDelay(): number {
    return this.transports.udp?.readDelay.milliseconds ?? 0;
  }

  /** HOST:PORT for a Via or Contact that goes to `remote`. */
  sentBy(remote: SocketAddress): string {
    const { advertise } = this.options;
    return formatHostPort(advertise?.host ?? this.#addressFacing(remote.host), advertise?.port ?? this.local.port);
  }

  get isSecure(): boolean {
    return this.options.tls !== undefined;
  }

  /** Resolves once there is a connection to `remote`. One that outlasts `patienceMs` goes on being tried. */
  connect(remote: Remote, patienceMs?: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = patienceMs ? setTimeout(() => reject(new Error("The peer is too slow")), patienceMs) : undefined;
      this.transports.tcp
        .connect(remote)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  /** Starts a client transaction, adding Via and Max-Forwards. A final response always comes: at worst a 408 or 503. */
  request(
    request: SipMessage,
    remote: Remote,
    onResponse: (response: SipMessage) => void,
    branch: string = randomUUID(),
  ): ClientTransaction {
    return this.#clients.start(this.#outgoing(request, remote, branch), remote, onResponse);
  }

  /** The final response to a request. */
  ask(request: SipMessage, remote: Remote): Promise<SipMessage> {
    return new Promise((resolve) =>
      this.request(request, remote, (response) => isFinal(response) && resolve(response)),
    );
  }

  /** Sends the ACK of a 2xx, and sends it again for each repeat of that 2xx (RFC 3261 13.2.2.4). */
  acknowledge(ack: SipMessage, remote: Remote, branch: string = randomUUID()): void {
    this.#clients.acknowledge(this.#outgoing(ack, remote, branch), remote);
  }

  /** Sends a request as it is, once, outside any transaction. */
  send(request: SipMessage, remote: Remote): void {
    this.transports.send(serialiseMessage(request), remote);
  }

  /** The transaction that a response belongs to. One that began in an earlier process is taken up from the Via. */
  transactionFor(response: SipMessage, source: Remote): ServerTransaction {
    const key = serverKey(response, source.host);
    return this.#servers.get(key) ?? this.#servers.start(key, response, source);
  }

  /** The INVITE transaction that a CANCEL names (RFC 3261 9.2). The caller answers both. */
  cancelledBy(cancel: SipMessage, source: Remote): ServerTransaction | undefined {
    return this.#servers.get(serverKey(cancel, source.host, "INVITE"));
  }

  /** Tells one TCP connection from a later one with the same address. Undefined when there is none. */
  connectionId(remote: Remote): string | undefined {
    return remote.transport === "udp" ? undefined : this.transports.tcp.connection(remote)?.id;
  }

  /** Keeps a NAT binding open (RFC 5626 3.5.1). */
  ping(remote: Remote): void {
    this.transports.send(PING, remote);
  }

  /** Pending transactions end without a word. */
  async close(): Promise<void> {
    this.#clients.close();
    await this.transports.close();
    this.#clients.close();
    this.#servers.close();
  }

  #outgoing(request: SipMessage, remote: Remote, branch: string): SipMessage {
    const via = `SIP/2.0/${remote.transport.toUpperCase()} ${this.sentBy(remote)};branch=${MAGIC_COOKIE}${branch};rport`;
    const hops = header(request, "max-forwards") === undefined ? toHeaders({ "max-forwards": 70 }) : [];
    return { ...request, via: [via], headers: [...hops, ...request.headers] };
  }

  #sendResponse(bytes: Buffer, topVia: string, source: Remote): void {
    const mayDial = source.transport === "tcp" && (this.options.mayDial?.(source) ?? false);
    this.transports.send(bytes, this.transports.responseTarget(topVia, source, mayDial));
  }

  #receive(frame: Frame, remote: Remote): void {
    let message: SipMessage;
    try {
      message = parseFrame(frame);
    } catch (error) {
      if (!(error instanceof SipError)) throw error;
      this.#refuse(frame.head, remote, error);
      return;
    }
    if (!isRequest(message)) {
      if (!this.#clients.receive(message)) this.options.onStrayResponse?.(message, remote);
      return;
    }
    message.via = stamped(message.via, remote);
    if (message.method === "ACK") {
      const transaction = this.#servers.acknowledgedBy(message);
      transaction?.acknowledged();
      if (!transaction || transaction.status < 300) this.options.onAck?.(message, remote, transaction !== undefined);
      return;
    }
    const key = serverKey(message, remote.host);
    const known = this.#servers.get(key);
    if (known) known.repeated(remote);
    else if (this.#servers.size >= (this.options.limits?.serverTransactions ?? MAX_SERVER_TRANSACTIONS)) {
      this.#refuse(frame.head, remote, new SipError(503, "Too many transactions", { "retry-after": 5 }));
    } else this.options.onRequest(message, this.#servers.start(key, message, remote));
  }

  #refuse(head: Head, remote: Remote, error: SipError): void {
    const written = headerList(head, "via");
    if (!isAnswerable(head) || written.length === 0) return;
    try {
      const via = stamped(written, remote);
      this.#sendResponse(serialiseRefusal(head, via, error, this.sentBy(remote)), via[0] ?? "", remote);
    } catch {
      // The Via itself is what cannot be read, so the source is the only address there is.
      this.transports.send(serialiseRefusal(head, written, error, this.sentBy(remote)), remote);
    }
  }
}

function stamped([top = "", ...others]: string[], source: Remote): string[] {
  return [stampVia(top, parseVia(top), source), ...others];
}
