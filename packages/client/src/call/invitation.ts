import { EventEmitter } from "node:events";
import {
  type AnswerMode,
  isPrivateSessionType,
  type MediaDescription,
  type PrivateSessionType,
  readInfo,
  warningHeader,
  warnings,
} from "@mcptt/mcptt";
import { dialogAsServer, formatHostPort, header, parseParameterised, type SipMessage } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { PrivateCall } from "../private/private-call.ts";
import { Conversation } from "../sip/conversation.ts";
import type { Incoming } from "../sip/user-agent.ts";
import { Call } from "./call.ts";
import { Ringing } from "./reliable.ts";
import { Session } from "./session.ts";

/** RFC 5373: the server can force an automatic answer, or ask for a manual one; else the setting decides. */
export function answersAutomatically(invite: SipMessage, setting: AnswerMode): boolean {
  const mode = (name: string): string => parseParameterised(header(invite, name) ?? "").value.toLowerCase();
  return mode("priv-answer-mode") === "auto" || (setting === "automatic" && mode("answer-mode") !== "manual");
}

/** An INVITE, or what stands for one on a pre-established session. */
export interface Offered extends Incoming {
  /** Accepts the call, in place of a 200 that makes a dialog. */
  answer?(): Promise<Session>;
  /** The ports to answer with, if not new ones. */
  media?(): CallMedia | undefined;
}

interface Outcome {
  /** It no longer waits for an answer. */
  onSettled(): void;
  onCall(call: Call): void;
}

/** An incoming call that has not been answered (TS 24.379 10.1.1.2.1.2). */
export class Invitation extends EventEmitter<{ cancelled: [] }> {
  readonly group: string | undefined;
  readonly caller: string | undefined;
  /** Undefined for a group call. */
  readonly kind: PrivateSessionType | undefined;
  readonly emergency: boolean;
  readonly #context: Context;
  readonly #groupKind: { chat: boolean; broadcast: boolean };
  readonly #incoming: Offered;
  readonly #outcome: Outcome;
  readonly #offer: MediaDescription;
  readonly #conversation: Conversation;
  #ringing: Ringing | undefined;
  #accepted: Promise<Call> | undefined;

  /** Throws a SipError for an INVITE that cannot be used. */
  constructor(context: Context, incoming: Offered, outcome: Outcome) {
    super();
    const info = readInfo(incoming.request);
    this.group = info?.callingGroupId;
    this.caller = info?.callingUserId;
    this.kind = isPrivateSessionType(info?.sessionType) ? info.sessionType : undefined;
    this.emergency = info?.emergency === true;
    this.#context = context;
    this.#groupKind = { chat: info?.sessionType === "chat", broadcast: info?.broadcast === true };
    this.#incoming = incoming;
    this.#outcome = outcome;
    this.#offer = readRemoteMedia(context.agent, incoming.request);
    this.#conversation = new Conversation(dialogAsServer(incoming.request, incoming.tag));
    incoming.onCancel = (): void => this.#giveUp(487);
    if (this.group) context.priorities.told(this.group, incoming.request);
  }

  /** The radio calls this before it hands the invitation to its user. */
  ring(): void {
    this.#ringing ??= new Ringing(this.#context.agent, this.#conversation, this.#incoming, (status) =>
      this.#giveUp(status),
    );
  }

  /** Rejects if the invitation has been cancelled or declined. */
  accept(): Promise<Call> {
    this.#accepted ??= this.#answer().finally(() => this.#settle());
    return this.#accepted;
  }

  decline(): void {
    const warning = warningHeader(warnings.declined, formatHostPort(this.#context.agent.localAddress));
    this.#incoming.respond(warnings.declined.status, { headers: { warning } });
    this.#settle();
  }

  #giveUp(status: number): void {
    if (!this.#incoming.respond(status)) return;
    this.#settle();
    this.emit("cancelled");
  }

  #settle(): void {
    this.#ringing?.stop();
    this.#outcome.onSettled();
  }

  async #openSession(): Promise<Session> {
    const { agent } = this.#context;
    const media =
      this.#incoming.media?.() ??
      (await CallMedia.open(agent).catch((error) => {
        this.#incoming.respond(500);
        throw error;
      }));
    const session = new Session(agent, this.#conversation, media);
    media.remote = this.#offer;
    if (!session.accept(this.#incoming)) {
      session.end("lost");
      throw new Error("The invitation has ended");
    }
    media.aim(this.#offer);
    setImmediate(() => media.listen());
    return session;
  }

  async #answer(): Promise<Call> {
    const session = await (this.#incoming.answer?.() ?? this.#openSession());
    const call = this.kind
      ? new PrivateCall(this.#context, session, { invite: this.#incoming.request })
      : new Call(this.#context, session, {
          group: this.group,
          caller: this.caller,
          warnings: [],
          unconfirmed: false,
          ...this.#groupKind,
        });
    this.#outcome.onCall(call);
    return call;
  }
}
