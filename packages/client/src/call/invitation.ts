import { EventEmitter } from "node:events";
import {
  type AnswerMode,
  isPrivateSessionType,
  type MediaDescription,
  type PrivateSessionType,
  readInfo,
  type Warning,
  warningHeader,
  warnings,
} from "@mcptt/mcptt";
import { dialogAsServer, formatHostPort, header, parseParameterised, type SipMessage } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { namedPeer, type Protection } from "../encryption/keys.ts";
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
  /** Only the two radios will be able to hear the call. */
  readonly encrypted: boolean;
  readonly #context: Context;
  readonly #groupKind: { chat: boolean; broadcast: boolean };
  readonly #incoming: Offered;
  readonly #outcome: Outcome;
  readonly #offer: MediaDescription;
  readonly #conversation: Conversation;
  #ringing: Ringing | undefined;
  #protection: Protection | undefined;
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
    this.#offer = readRemoteMedia(context.agent, incoming.request, { mayBeSecure: this.kind !== undefined });
    this.encrypted = this.#offer.audio.secure === true;
    this.#conversation = new Conversation(dialogAsServer(incoming.request, incoming.tag));
    incoming.onCancel = (): void => this.#giveUp(487);
    if (this.group) context.priorities.told(this.group, incoming.request);
  }

  /** TS 24.379 11.1.1.2.1.2. The radio calls this before an encrypted call rings. If it rejects, the call is refused. */
  checkKey(): Promise<void> {
    return this.#withKey(async (peer) => {
      const { keyMessage } = this.#offer.audio;
      if (keyMessage) this.#protection = await this.#context.keys.receive(keyMessage, peer, "callee");
      else await this.#context.keys.prepare();
    });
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
    this.#refuse(warnings.declined);
  }

  #refuse(why: Warning): void {
    const warning = warningHeader(why, formatHostPort(this.#context.agent.localAddress));
    this.#incoming.respond(why.status, { headers: { warning } });
    this.#settle();
  }

  async #withKey<Result>(use: (peer: string) => Promise<Result>): Promise<Result> {
    try {
      return await use(namedPeer(this.caller));
    } catch (error) {
      this.#refuse(warnings.mikeyAuthenticationFailed);
      throw error;
    }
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
    const { agent, keys } = this.#context;
    // An offer with no key, as that of a first-to-answer call, asks for ours.
    if (this.encrypted) this.#protection ??= await this.#withKey((peer) => keys.send(peer, "callee"));
    const media =
      this.#incoming.media?.() ??
      (await CallMedia.open(agent).catch((error) => {
        this.#incoming.respond(500);
        throw error;
      }));
    const session = new Session(agent, this.#conversation, media);
    media.remote = this.#offer;
    if (this.#protection) media.protect(this.#protection);
    if (!session.accept(this.#incoming, this.#protection?.keyMessage)) {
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
