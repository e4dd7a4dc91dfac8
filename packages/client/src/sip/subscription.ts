import {
  type Content,
  establishDialog,
  expiresOf,
  header,
  isSuccess,
  MAX_EXPIRES,
  parseParameterised,
  refreshTarget,
  type SipMessage,
} from "@mcptt/sip";
import { RefusedError } from "../errors.ts";
import { Conversation } from "./conversation.ts";
import { halfLifeMs } from "./refresh.ts";
import { ALLOW, type DialogUser, type Incoming, type UserAgent } from "./user-agent.ts";

/** The subscriber of RFC 6665. */
export class Subscription implements DialogUser {
  readonly conversation: Conversation;
  ended = false;
  private refresh: NodeJS.Timeout | undefined;

  constructor(
    private readonly agent: UserAgent,
    target: string,
    private readonly content: Content,
    private readonly onNotify: (notify: SipMessage) => void,
  ) {
    this.conversation = Conversation.begin(agent.options.user, target);
    agent.dialogs.set(this.conversation.dialog.localTag, this);
  }

  /** Begins or refreshes it. It has ended if this fails. */
  async subscribe(): Promise<void> {
    const response = await this.send(MAX_EXPIRES);
    if (!isSuccess(response)) {
      this.end();
      throw new RefusedError("Subscribing", response);
    }
    this.learn(response);
    if (this.ended) return;
    clearTimeout(this.refresh);
    this.refresh = setTimeout(
      () => this.subscribe().catch(() => this.end()),
      halfLifeMs(expiresOf(response) ?? MAX_EXPIRES),
    ).unref();
  }

  async onMoved(): Promise<void> {
    // A refusal has ended it, which its owner sees.
    await this.subscribe().catch(() => {});
  }

  /** The dialog stays, for the final NOTIFY. */
  async unsubscribe(): Promise<void> {
    clearTimeout(this.refresh);
    if (!this.ended) await this.send(0);
  }

  end(): void {
    this.ended = true;
    clearTimeout(this.refresh);
    this.agent.dialogs.delete(this.conversation.dialog.localTag);
  }

  onRequest({ request, respond }: Incoming): void {
    if (request.method !== "NOTIFY") {
      respond(405, { headers: { allow: ALLOW } });
      return;
    }
    this.learn(request);
    const state = parseParameterised(header(request, "subscription-state") ?? "").value;
    if (state.toLowerCase() === "terminated") this.end();
    this.onNotify(request);
    respond(200);
  }

  /** 4.1.2.4: the first NOTIFY may overtake the 200. */
  private learn(message: SipMessage): void {
    const { dialog } = this.conversation;
    this.conversation.dialog = dialog.remoteTag ? refreshTarget(dialog, message) : establishDialog(dialog, message);
  }

  private send(expires: number): Promise<SipMessage> {
    const headers = { ...this.content.headers, contact: this.agent.contact, expires };
    return this.agent.send(this.conversation, "SUBSCRIBE", { headers, parts: this.content.parts });
  }
}
