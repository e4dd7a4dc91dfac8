import { once, setMaxListeners } from "node:events";
import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { mcpttContact } from "@mcptt/mcptt";
import {
  belongsToDialog,
  type Content,
  causeWarning,
  createResponse,
  DigestClient,
  Endpoint,
  headerList,
  isOutOfOrder,
  parseUri,
  type Remote,
  requestInDialog,
  type ServerTransaction,
  SipError,
  type SipMessage,
} from "@mcptt/sip";
import type { RadioOptions } from "../options.ts";
import { addressFacing, checkUnicast, findServer } from "./addresses.ts";
import { type Conversation, newTag } from "./conversation.ts";
import { type OnProgress, Requests } from "./requests.ts";
import { isChallenge, mayBeForgotten, retryAfterMs } from "./responses.ts";

export const ALLOW = "INVITE, ACK, CANCEL, BYE, INFO, MESSAGE, NOTIFY, OPTIONS, PRACK, UPDATE";
const MAX_CHALLENGES = 2;

/** A request from the server. A SipError thrown while it is handled becomes its response. */
export interface Incoming {
  request: SipMessage;
  /** Our tag in the responses. */
  tag: string;
  /** False when it is too late. For an INVITE, `onSettled` says whether the ACK came. */
  respond(status: number, content?: Content, onSettled?: (acknowledged: boolean) => void): boolean;
  onCancel?(): void;
}

export interface DialogUser {
  conversation: Conversation;
  onRequest(incoming: Incoming): void;
  onAck?(ack: SipMessage): void;
  /** The radio has a new address, which the far end must be told. */
  onMoved?(): Promise<void>;
}

export interface Owner {
  onInvite(incoming: Incoming): void;
  onMessage(incoming: Incoming): void;
  onDisconnect(): void;
  /** The server no longer knows our flow. Resolves once we are registered again. */
  onForgotten(): Promise<void>;
  onError(error: unknown): void;
}

export const userName = (publicId: string): string => decodeURIComponent(parseUri(publicId).user);

/** RFC 3261 8 for a radio, which talks to one server only. */
export class UserAgent {
  readonly dialogs = new Map<string, DialogUser>();
  owner: Owner | undefined;
  private readonly digest: DigestClient;
  private readonly closing = new AbortController();
  readonly whenClosed: Promise<unknown> = once(this.closing.signal, "abort");
  private readonly invitations = new WeakMap<ServerTransaction, Incoming>();
  private endpoint!: Endpoint;
  private requests!: Requests;

  private constructor(
    public options: RadioOptions,
    private readonly server: Remote,
    public localAddress: string,
  ) {
    this.digest = new DigestClient(userName(options.user), options.password);
    setMaxListeners(0, this.closed);
  }

  static async open(options: RadioOptions): Promise<UserAgent> {
    checkUnicast(options.localAddress, options.mediaAddress);
    const server = await findServer(options);
    const agent = new UserAgent(options, server, options.localAddress ?? (await addressFacing(server)));
    agent.endpoint = await agent.listen(agent.localAddress);
    agent.requests = new Requests(agent, agent.endpoint, server);
    return agent;
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  get contactUri(): string {
    const { user } = parseUri(this.options.user);
    return `sip:${user}@${this.endpoint.sentBy(this.server)};transport=${this.server.transport}`;
  }

  get contact(): string {
    return mcpttContact(this.contactUri);
  }

  /** The final response, after answering challenges and waiting out 503s. `signal` cancels an INVITE. */
  async send(
    conversation: Conversation,
    method: string,
    content?: Content,
    signal?: AbortSignal,
    onProgress?: OnProgress,
  ): Promise<SipMessage> {
    const giveUpAt = Date.now() + (this.options.retryForMs ?? 30_000);
    let registered = method === "REGISTER";
    for (let challenges = 0; ; ) {
      signal?.throwIfAborted();
      const request = conversation.next(method, content);
      const signed = method === "REGISTER" || challenges > 0 ? this.digest.authorise(request) : request;
      const { response, reconnected } = await this.requests.send(signed, signal, onProgress);
      // A nonce is good for one connection.
      if (reconnected) challenges = 0;
      const delay = retryAfterMs(response);
      if (delay !== undefined && Date.now() + delay <= giveUpAt) {
        await sleep(delay, undefined, { signal: signal ? AbortSignal.any([signal, this.closed]) : this.closed });
      } else if (!registered && mayBeForgotten(response)) {
        registered = true;
        await this.owner?.onForgotten();
      } else if (isChallenge(response) && challenges < MAX_CHALLENGES) {
        const challenge = this.digest.challenged(response);
        // A second challenge that is not about the nonce means a wrong password.
        if (!challenge || (challenges++ > 0 && !challenge.stale)) return response;
      } else return response;
    }
  }

  /** RFC 3261 13.2.2.4. */
  acknowledge({ dialog }: Conversation, { cseq }: SipMessage): void {
    const ack = requestInDialog(dialog, "ACK", { cseq });
    this.options.onSip?.("out", ack);
    this.endpoint.acknowledge(ack, this.server);
  }

  ping(): void {
    this.endpoint.ping(this.server);
  }

  /** Binds another address, or by default the one that now faces the server, and takes every dialog there. */
  async move({ localAddress, mediaAddress }: Pick<RadioOptions, "localAddress" | "mediaAddress">): Promise<void> {
    checkUnicast(localAddress, mediaAddress);
    const address = localAddress ?? (await addressFacing(this.server));
    if (isIP(address) !== isIP(this.server.host)) throw new TypeError(`${address} is not of the server's IP version`);
    const [old, next] = [this.endpoint, await this.listen(address)];
    if (this.closed.aborted) return next.close();
    this.endpoint = next;
    this.localAddress = address;
    this.options = { ...this.options, localAddress, mediaAddress };
    this.requests.moveTo(next);
    await old.close();
    await this.owner?.onForgotten();
    await Promise.all(Array.from(this.dialogs.values(), (user) => user.onMoved?.()));
  }

  async close(): Promise<void> {
    if (this.closed.aborted) return;
    this.closing.abort(new Error("The radio is closed"));
    await this.endpoint.close();
  }

  private async listen(host: string): Promise<Endpoint> {
    const credentials = { ca: this.options.ca };
    const endpoint: Endpoint = await Endpoint.listen({
      host,
      port: 0,
      tls: this.server.transport === "tls" ? () => credentials : undefined,
      onRequest: (request, transaction) => this.receive(request, transaction),
      onAck: (ack) => {
        this.options.onSip?.("in", ack);
        this.userOf(ack)?.onAck?.(ack);
      },
      onDisconnect: ({ inbound }) => {
        if (inbound || endpoint !== this.endpoint) return;
        this.requests.disconnected();
        this.owner?.onDisconnect();
      },
      onError: (error) => this.owner?.onError(error),
    });
    return endpoint;
  }

  private userOf(request: SipMessage): DialogUser | undefined {
    const user = this.dialogs.get(request.toTag);
    return user && belongsToDialog(user.conversation.dialog, request) ? user : undefined;
  }

  private receive(request: SipMessage, transaction: ServerTransaction): void {
    const { onSip } = this.options;
    onSip?.("in", request);
    const cancelled = request.method === "CANCEL" ? this.endpoint.cancelledBy(request, transaction.remote) : undefined;
    const invitation = cancelled && this.invitations.get(cancelled);
    const tag = request.toTag || invitation?.tag || newTag();
    const respond: Incoming["respond"] = (status, content, onSettled) => {
      const response = createResponse(request, status, { ...content, toTag: tag });
      const sent = !this.closed.aborted && transaction.respond(response, onSettled);
      if (sent) onSip?.("out", response);
      return sent;
    };
    const incoming: Incoming = { request, tag, respond };
    try {
      if (transaction.remote.host !== this.server.host) throw new SipError(403, "Only this radio's server may call it");
      if (request.method === "CANCEL") {
        respond(invitation ? 200 : 481);
        invitation?.onCancel?.();
        return;
      }
      if (request.method === "INVITE") this.invitations.set(transaction, incoming);
      this.dispatch(incoming);
    } catch (error) {
      if (!(error instanceof SipError)) {
        respond(500);
        throw error;
      }
      respond(error.status, {
        headers: { warning: causeWarning(this.endpoint.sentBy(this.server), error.message), ...error.headers },
      });
    }
  }

  private dispatch(incoming: Incoming): void {
    const { request, respond } = incoming;
    const unsupported = headerList(request, "require").filter((option) => !/^(?:timer|100rel|replaces)$/i.test(option));
    if (unsupported.length > 0) throw new SipError(420, "Unsupported extension", { unsupported });
    const user = this.userOf(request);
    if (request.toTag && !user) respond(481);
    else if (request.method === "OPTIONS") respond(200, { headers: { allow: ALLOW } });
    else if (user) {
      if (isOutOfOrder(user.conversation.dialog, request)) throw new SipError(500, "CSeq is out of order");
      user.conversation.dialog = { ...user.conversation.dialog, remoteCseq: request.cseq };
      user.onRequest(incoming);
    } else if (request.method === "MESSAGE" && this.owner) this.owner.onMessage(incoming);
    else if (request.method !== "INVITE") respond(405, { headers: { allow: ALLOW } });
    else if (this.owner) this.owner.onInvite(incoming);
    else respond(480);
  }
}
