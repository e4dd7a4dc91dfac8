import { EventEmitter } from "node:events";
import { type AnswerMode, type MediaDescription, readInfo, warningHeader, warnings } from "@mcptt/mcptt";
import { dialogAsServer, formatHostPort, header, parseParameterised, type SipMessage } from "@mcptt/sip";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { Conversation } from "../sip/conversation.ts";
import type { Incoming, UserAgent } from "../sip/user-agent.ts";
import { Call } from "./call.ts";
import { Session } from "./session.ts";

/** RFC 5373: the server can force an automatic answer, or ask for a manual one; else the setting decides. */
export function answersAutomatically(invite: SipMessage, setting: AnswerMode): boolean {
  const mode = (name: string): string => parseParameterised(header(invite, name) ?? "").value.toLowerCase();
  return mode("priv-answer-mode") === "auto" || (setting === "automatic" && mode("answer-mode") !== "manual");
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
  readonly #agent: UserAgent;
  readonly #incoming: Incoming;
  readonly #outcome: Outcome;
  readonly #offer: MediaDescription;
  readonly #conversation: Conversation;
  #accepted: Promise<Call> | undefined;

  /** Throws a SipError for an INVITE that cannot be used. */
  constructor(agent: UserAgent, incoming: Incoming, outcome: Outcome) {
    super();
    const info = readInfo(incoming.request);
    this.group = info?.callingGroupId;
    this.caller = info?.callingUserId;
    this.#agent = agent;
    this.#incoming = incoming;
    this.#outcome = outcome;
    this.#offer = readRemoteMedia(agent, incoming.request);
    this.#conversation = new Conversation(dialogAsServer(incoming.request, incoming.tag));
    incoming.onCancel = (): void => {
      if (!incoming.respond(487)) return;
      outcome.onSettled();
      this.emit("cancelled");
    };
  }

  /** Rejects if the invitation has been cancelled or declined. */
  accept(): Promise<Call> {
    this.#accepted ??= this.#answer().finally(() => this.#outcome.onSettled());
    return this.#accepted;
  }

  decline(): void {
    const warning = warningHeader(warnings.declined, formatHostPort(this.#agent.localAddress));
    this.#incoming.respond(warnings.declined.status, { headers: { warning } });
    this.#outcome.onSettled();
  }

  async #answer(): Promise<Call> {
    const media = await CallMedia.open(this.#agent).catch((error) => {
      this.#incoming.respond(500);
      throw error;
    });
    const session = new Session(this.#agent, this.#conversation, media);
    media.remote = this.#offer;
    if (!session.accept(this.#incoming)) {
      session.end("lost");
      throw new Error("The invitation has ended");
    }
    media.aim(this.#offer);
    setImmediate(() => media.listen());
    const call = new Call(session, { group: this.group, caller: this.caller, warnings: [] });
    this.#outcome.onCall(call);
    return call;
  }
}
