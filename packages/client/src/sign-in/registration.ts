import { randomUUID } from "node:crypto";
import {
  expiresOf,
  formatHostPort,
  header,
  headerList,
  isSuccess,
  parseAddress,
  parseExpires,
  parseUri,
  quote,
  type SipMessage,
  sameUri,
} from "@mcptt/sip";
import { RefusedError } from "../errors.ts";
import { Conversation } from "../sip/conversation.ts";
import { backOffMs, halfLifeMs } from "../sip/refresh.ts";
import type { UserAgent } from "../sip/user-agent.ts";

/** RFC 5626 4.4.2: within the 30 s for which a NAT keeps a UDP binding. */
const KEEP_ALIVE_MS = 25_000;

interface Listener {
  /** `lapsed`: the registration before this one had run out, and with it all that the server kept for us. */
  onRenewed(lapsed: boolean): void;
  onError(error: unknown): void;
}

/** RFC 3261 10.2: registers, and stays registered until stopped. */
export class Registration {
  private readonly conversation: Conversation;
  private readonly instance: string;
  private seconds = 3600;
  private expiresAt = 0;
  private failures = 0;
  private stopped = false;
  private pending: Promise<void> | undefined;
  private renewal: NodeJS.Timeout | undefined;
  private keepAlive: NodeJS.Timeout | undefined;

  constructor(
    private readonly agent: UserAgent,
    clientId: string,
    private readonly listener: Listener,
  ) {
    const { user } = agent.options;
    this.conversation = Conversation.begin(user, user, `sip:${formatHostPort(parseUri(user).host)}`);
    this.instance = clientId.startsWith("urn:") ? clientId : `urn:uuid:${randomUUID()}`;
  }

  /** Joins the REGISTER that is under way, if there is one. */
  register(): Promise<void> {
    this.pending ??= this.attempt().finally(() => {
      this.pending = undefined;
    });
    return this.pending;
  }

  /** The connection is gone, and the server can reach us again only when we have registered on a new one. */
  reconnect(): void {
    if (this.expiresAt > 0) this.renewIn(backOffMs(this.failures));
  }

  async deregister(): Promise<void> {
    this.stop();
    await this.pending?.catch(() => {});
    const response = await this.send(0);
    if (!isSuccess(response)) throw new RefusedError("De-registration", response);
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.renewal);
    clearInterval(this.keepAlive);
  }

  private send(expires: number): Promise<SipMessage> {
    const contact = `${this.agent.contact};+sip.instance=${quote(`<${this.instance}>`)}`;
    return this.agent.send(this.conversation, "REGISTER", { headers: { contact, expires } });
  }

  private async attempt(): Promise<void> {
    if (this.stopped) return;
    let response = await this.send(this.seconds);
    if (response.status === 423) {
      this.seconds = parseExpires(header(response, "min-expires") ?? "");
      response = await this.send(this.seconds);
    }
    if (!isSuccess(response)) throw new RefusedError("Registration", response);
    if (this.stopped) return;
    const seconds = this.grantedSeconds(response);
    const before = this.expiresAt;
    this.expiresAt = Date.now() + seconds * 1000;
    this.failures = 0;
    this.renewIn(halfLifeMs(seconds));
    this.keepAlive ??= setInterval(() => this.agent.ping(), KEEP_ALIVE_MS);
    if (before > 0) this.listener.onRenewed(Date.now() > before);
  }

  /** 10.2.4. */
  private grantedSeconds(response: SipMessage): number {
    const contacts = headerList(response, "contact").map(parseAddress);
    const own = contacts.find(({ uri }) => sameUri(uri, this.agent.contactUri))?.params.get("expires");
    return own ? parseExpires(own) : (expiresOf(response) ?? this.seconds);
  }

  private renewIn(delay: number): void {
    clearTimeout(this.renewal);
    if (this.stopped) return;
    this.renewal = setTimeout(() => {
      this.register().catch((error) => {
        if (this.stopped) return;
        this.renewIn(backOffMs(++this.failures));
        this.listener.onError(error);
      });
    }, delay);
  }
}
