import { readCallControl, readMedia, readWarnings, writeCallControl } from "@mcptt/mcptt";
import { type Content, isSuccess, SipError, type SipMessage } from "@mcptt/sip";
import type { Offered } from "../call/invitation.ts";
import type { EndReason } from "../call/session.ts";
import type { Attempt, Attempted } from "../call/set-up.ts";
import type { Context } from "../context.ts";
import { type Deferred, deferred } from "../deferred.ts";
import type { Keys, Protection } from "../encryption/keys.ts";
import type { Securing } from "../encryption/outgoing.ts";
import { CallMedia, readRemoteMedia } from "../media/call-media.ts";
import { MediaPort } from "../media/port.ts";
import { newTag } from "../sip/conversation.ts";
import type { Incoming, UserAgent } from "../sip/user-agent.ts";
import { CallControl, type Connect, type Disconnect } from "./call-control.ts";
import { CarriedCall, type Carrier } from "./carried-call.ts";
import { referralFor, SessionDialog } from "./dialog.ts";
import { LentPort } from "./lent-port.ts";
import { inviteFor, responseFor } from "./stand-ins.ts";

type Verdict = { message: Connect | Disconnect; call?: CarriedCall; error?: unknown } | undefined;

/** The server gives a call up after three minutes, and says so. This is for when that is lost. */
const VERDICT_MS = 190_000;
/** Without a warning, these refuse the session and not the call. */
const SESSION_GONE = [404, 481];
const SESSION_UNFIT = [405, 486, 500, 501];

export interface SessionEvents {
  onInvite(offered: Offered): void;
  onError(error: unknown): void;
  /** `replaced` is by a call. */
  onEnd(replaced: boolean): void;
}

/** One pre-established session: TS 24.379 8 and the client's side of TS 24.380 9.2. */
export class PreEstablishedSession implements Carrier {
  #call: CarriedCall | undefined;
  /** Connect or Disconnect is due, for our REFER or for an invitation that we have accepted. */
  #awaited: { own: boolean; securing?: Securing; verdict: Deferred<Verdict>; news: SipMessage[] } | undefined;
  #ringing: Offered | undefined;
  #leaving: Promise<unknown> = Promise.resolve();
  #handedOver = false;
  #ended = false;

  static async open(
    context: Pick<Context, "agent" | "identity" | "keys">,
    events: SessionEvents,
  ): Promise<PreEstablishedSession> {
    const { agent } = context;
    const opened: MediaPort[] = [];
    try {
      while (opened.length < 2) opened.push(await MediaPort.open(agent.localAddress));
      const [audio, floor] = opened as [MediaPort, MediaPort];
      const media = new CallMedia(agent, new LentPort(audio, true), new LentPort(floor, true));
      const [dialog, response] = await SessionDialog.open(context, media);
      return new PreEstablishedSession(agent, dialog, { audio, floor }, response, events, context.keys);
    } catch (error) {
      for (const port of opened) port.close();
      throw error;
    }
  }

  private constructor(
    readonly agent: UserAgent,
    readonly dialog: SessionDialog,
    readonly ports: Carrier["ports"],
    private readonly established: SipMessage,
    private readonly events: SessionEvents,
    keys: Keys,
  ) {
    const control = new CallControl(keys, {
      send: (message) => ports.floor.send(writeCallControl(message)),
      current: () => this.#current?.identity,
      securing: () => this.#awaited?.securing,
      connect: (message, protection) => this.#connect(message, protection),
      keyFailed: (message, error) =>
        message.inviter === undefined ? this.#settle({ message, error }) : events.onError(error),
      disconnect: (message, isNew) => {
        if (this.#current?.identity === message.session.identity) this.#current.end("released");
        else if (isNew) this.#settle({ message });
      },
    });
    dialog.onEnd = (reason): void => this.#end(reason);
    dialog.onRinging = (incoming): void => this.#ring(incoming);
    dialog.onNews = (request): void =>
      void (this.#awaited ? this.#awaited.news.push(request) : this.#current?.tell(request));
    ports.audio.listen((datagram) => this.#current?.audio.deliver(datagram));
    ports.floor.listen((datagram) => {
      for (const message of readCallControl(datagram)) control.take(message);
      this.#current?.takeFloorDatagram(datagram);
    });
  }

  /** TS 24.379 10.1.1.2.2.1 and its like. Resolves with nothing when the call must be made on demand. */
  async call({ content, offer, securing, signal }: Attempt): Promise<Attempted | undefined> {
    await this.#leaving;
    signal.throwIfAborted();
    if (!this.#free) return undefined;
    const parts = [offer(this.dialog.media), ...content.parts];
    const referral = referralFor(this.established, { ...content, parts });
    const implicit = readMedia({ ...this.established, parts }, { mayBeSecure: true }).floor?.implicitRequest === true;
    const verdict = this.#await(true, securing);
    void verdict.promise.then((given) => {
      if (given?.call) given.call.expectsGrant = implicit;
    });
    const giveUp = (): void => verdict.resolve(undefined);
    signal.addEventListener("abort", giveUp);
    try {
      const response = await this.dialog.refer(this.agent, referral);
      if (!isSuccess(response)) return this.#refused(response);
      const given = await verdict.promise;
      if (given?.error) throw given.error;
      if (given) return { response: responseFor(response, given.message), session: given.call?.begin() };
      if (!this.#ended)
        await this.#part({ "refer-to": `<${this.dialog.conversation.dialog.remoteTarget};method=CANCEL>` });
      signal.throwIfAborted();
      return undefined;
    } finally {
      signal.removeEventListener("abort", giveUp);
      giveUp();
      if (this.#awaited?.verdict === verdict) this.#awaited = undefined;
    }
  }

  /** 6.2.4.2. */
  leave({ identity }: CarriedCall): Promise<void> {
    return this.#part({ "refer-to": `<${identity};method=BYE>` });
  }

  /** RFC 3891: the ports go on in the call whose INVITE replaces the session. */
  handOver(): CallMedia {
    this.#handedOver = true;
    // The server ends the old dialog too, so a failure here changes nothing.
    this.dialog.hangUp("released").catch(() => {});
    return new CallMedia(this.agent, this.ports.audio, this.ports.floor);
  }

  get #free(): boolean {
    return !(this.#ended || this.#current || this.#awaited || this.#ringing);
  }

  get #current(): CarriedCall | undefined {
    return this.#call?.over ? undefined : this.#call;
  }

  #refused(response: SipMessage): Attempted | undefined {
    if (readWarnings(response).length > 0) return { response };
    if (SESSION_GONE.includes(response.status)) this.dialog.hangUp("lost").catch(() => {});
    return [...SESSION_GONE, ...SESSION_UNFIT].includes(response.status) ? undefined : { response };
  }

  async #part(headers: Content["headers"]): Promise<void> {
    const answered = this.dialog.refer(this.agent, { headers });
    this.#leaving = answered.catch(() => {});
    const response = await answered;
    // Ending the session is the other way out of its call, and the server must not go on thinking us in it.
    if (!isSuccess(response) && response.status !== 481) await this.dialog.hangUp("lost");
  }

  #await(own: boolean, securing?: Securing): Deferred<Verdict> {
    const verdict = deferred<Verdict>();
    const timer = setTimeout(() => verdict.resolve(undefined), VERDICT_MS).unref();
    void verdict.promise.then(() => clearTimeout(timer));
    this.#awaited = { own, securing, verdict, news: [] };
    return verdict;
  }

  #ring(incoming: Incoming): void {
    // A REFER of ours that has crossed it will be refused, and its call made on demand.
    const offer = readRemoteMedia(this.agent, incoming.request);
    this.#current?.end("released");
    const offered: Offered = {
      request: { ...incoming.request, toTag: "" },
      tag: newTag(),
      respond: (status, content) => {
        if (status >= 200 && this.#ringing === offered) this.#ringing = undefined;
        return incoming.respond(status, content);
      },
      answer: async () => {
        if (this.#ringing !== offered) throw new Error("The invitation has ended");
        this.#ringing = undefined;
        this.dialog.media.aim(offer);
        const given = this.dialog.accept(incoming) ? await this.#await(false).promise : undefined;
        if (!given?.call) throw new Error("The invitation has ended");
        return given.call.begin();
      },
    };
    incoming.onCancel = (): void => offered.onCancel?.();
    this.#ringing = offered;
    try {
      this.events.onInvite(offered);
    } catch (error) {
      this.#ringing = undefined;
      throw error;
    }
  }

  #connect(message: Connect, protection: Protection | undefined): void {
    if (this.#ended) return;
    // The server connects one call at a time, so any earlier one is over.
    this.#current?.end("released");
    const incoming = message.inviter !== undefined;
    if (this.#awaited && this.#awaited.own !== incoming) {
      this.#call = new CarriedCall(this, message, protection);
      this.#settle({ message, call: this.#call });
    } else if (incoming) {
      const answer = async (): Promise<CarriedCall> => {
        this.#call = new CarriedCall(this, message, protection);
        return this.#call.begin();
      };
      this.#offer({ request: inviteFor(this.established, message), tag: newTag(), respond: () => true, answer });
    }
  }

  #offer(offered: Offered): void {
    try {
      this.events.onInvite(offered);
    } catch (error) {
      // Such as a group ID that is no URI: the Connect is not accepted.
      if (!(error instanceof SipError)) throw error;
    }
  }

  #settle(given: Verdict): void {
    for (const request of this.#awaited?.news ?? []) given?.call?.tell(request);
    this.#awaited?.verdict.resolve(given);
    this.#awaited = undefined;
  }

  #end(reason: EndReason): void {
    this.#ended = true;
    this.#current?.end(reason);
    this.#ringing?.onCancel?.();
    this.#settle(undefined);
    if (!this.#handedOver) for (const port of Object.values(this.ports)) port.close();
    this.events.onEnd(this.#handedOver);
  }
}
