import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { INFO_PACKAGE } from "@mcptt/mcptt";
import {
  type Content,
  type HeaderFields,
  header,
  headerList,
  isSuccess,
  parseParameterised,
  refreshTarget,
  SipError,
  type SipMessage,
} from "@mcptt/sip";
import { deferred } from "../deferred.ts";
import { RefusedError } from "../errors.ts";
import type { CallMedia } from "../media/call-media.ts";
import type { Conversation } from "../sip/conversation.ts";
import { ALLOW, type DialogUser, type Incoming, type UserAgent } from "../sip/user-agent.ts";
import { afterTooBrief, SessionTimer } from "./session-timer.ts";

/** We hung up; the server did; the dialog failed; the radio was closed. */
export type EndReason = "hung-up" | "released" | "lost" | "closed";

/** RFC 3261 14.1: the wait before a re-INVITE is tried again. A call for help, or a deaf radio, cannot wait so long. */
const GLARE_MS = { owner: [2100, 4000], other: [0, 2000], urgent: [100, 500] } as const;
const MAX_OFFERS = 10;

const allowsUpdate = (message: SipMessage): boolean => headerList(message, "allow").includes("UPDATE");

/** The INVITE dialog of a call, from its 2xx to its end. */
export class Session implements DialogUser {
  onEnd: (reason: EndReason) => void = () => {};
  /** A re-INVITE, UPDATE, INFO or BYE that has been accepted. */
  onNews: (request: SipMessage) => void = () => {};
  private ended = false;
  /** Settles when the 2xx that we last sent has had its ACK, or never will. */
  private confirmed: Promise<void> = Promise.resolve();
  private offering: "in-request" | "in-response" | undefined;
  private offers: Promise<unknown> = Promise.resolve();
  private ownsCallId = false;
  private peerTakesUpdate = false;
  private readonly timer = new SessionTimer({
    refreshDue: () => void this.refresh().catch(() => this.abandon()),
    expired: () => this.abandon(),
  });

  constructor(
    private readonly agent: UserAgent,
    readonly conversation: Conversation,
    readonly media: CallMedia,
  ) {
    agent.dialogs.set(conversation.dialog.localTag, this);
  }

  /** Sends the 2xx to an INVITE or UPDATE with our SDP. False when it is too late. */
  accept({ request, respond }: Incoming, keyMessage?: string): boolean {
    const { remote } = this.media;
    const isInvite = request.method === "INVITE";
    const parts = remote && (isInvite || request.parts.length > 0) ? [this.media.describe(remote, keyMessage)] : [];
    const settled = deferred();
    this.peerTakesUpdate ||= allowsUpdate(request);
    const headers = {
      contact: this.agent.contact,
      allow: ALLOW,
      "recv-info": INFO_PACKAGE,
      ...this.timer.takeRequest(request),
    };
    const sent = respond(200, { headers, parts }, (acknowledged) => {
      settled.resolve();
      // RFC 3261 13.3.1.4.
      if (!acknowledged) this.abandon();
    });
    if (sent && isInvite) this.confirmed = settled.promise;
    return sent;
  }

  /** Takes the 2xx to our initial INVITE. */
  established(response: SipMessage): void {
    this.ownsCallId = true;
    this.peerTakesUpdate = allowsUpdate(response);
    this.timer.takeResponse(response);
  }

  /** A re-INVITE with our SDP, after any before it and again after glare. Resolves with its final response. */
  reinvite(content: Content = {}, { urgent = false }: { urgent?: boolean } = {}): Promise<SipMessage> {
    const response = this.offers.then(() => this.offer(content, urgent));
    this.offers = response.catch(() => {});
    return response;
  }

  async onMoved(): Promise<void> {
    await this.media.move();
    const response = await this.reinvite({}, { urgent: true });
    if (isSuccess(response)) return;
    // The server still sends to an address that we no longer have.
    this.abandon();
    throw new RefusedError("Moving the call", response);
  }

  async hangUp(reason: EndReason = "hung-up", explanation: Content = {}): Promise<void> {
    if (!this.end(reason)) return;
    // RFC 3261 15: no BYE before the ACK.
    await Promise.race([this.confirmed, this.agent.whenClosed]);
    const response = await this.agent.send(this.conversation, "BYE", explanation);
    if (!isSuccess(response) && response.status !== 481) throw new RefusedError("Hanging up", response);
  }

  /** Ends it here, with no word to the server. False if it had ended already. */
  end(reason: EndReason): boolean {
    if (this.ended) return false;
    this.ended = true;
    this.timer.stop();
    this.agent.dialogs.delete(this.conversation.dialog.localTag);
    this.media.close();
    this.onEnd(reason);
    return true;
  }

  onRequest(incoming: Incoming): void {
    const { request, respond } = incoming;
    if (request.method === "BYE") {
      respond(200);
      this.onNews(request);
      this.end("released");
    } else if (request.method === "INVITE" || request.method === "UPDATE") this.modify(incoming);
    else if (request.method === "INFO") this.takeInfo(incoming);
    // It crossed our 2xx.
    else if (request.method === "PRACK") respond(200);
    else respond(405, { headers: { allow: ALLOW } });
  }

  onAck(ack: SipMessage): void {
    if (this.offering !== "in-response") return;
    this.offering = undefined;
    this.takeAnswer(ack);
  }

  /** RFC 3261 14.2 and RFC 3311 5.2. An offer that we cannot use is refused, and changes nothing. */
  private modify(incoming: Incoming): void {
    const { request } = incoming;
    const hasOffer = request.parts.some(({ type }) => type === "application/sdp");
    if (this.offering && (hasOffer || request.method === "INVITE")) throw new SipError(491, "An offer is pending");
    if (hasOffer) this.media.aim(this.media.readLater(request));
    else if (request.method === "INVITE") this.offering = "in-response";
    this.conversation.dialog = refreshTarget(this.conversation.dialog, request);
    this.accept(incoming);
    this.onNews(request);
  }

  /** RFC 6086 4.2.2. */
  private takeInfo({ request, respond }: Incoming): void {
    const name = parseParameterised(header(request, "info-package") ?? INFO_PACKAGE).value;
    if (name.toLowerCase() !== INFO_PACKAGE)
      throw new SipError(469, "Unknown INFO package", { "recv-info": INFO_PACKAGE });
    respond(200);
    this.onNews(request);
  }

  private takeAnswer(message: SipMessage): void {
    try {
      this.media.aim(this.media.readLater(message));
    } catch (error) {
      if (!(error instanceof SipError)) throw error;
      this.abandon();
    }
  }

  private abandon(): void {
    this.hangUp("lost").catch(() => {});
  }

  private async refresh(): Promise<void> {
    const { status } = this.peerTakesUpdate ? await this.request("UPDATE", {}) : await this.reinvite();
    if (status >= 300) this.timer.retry();
  }

  private async offer({ headers, parts = [] }: Content, urgent: boolean): Promise<SipMessage> {
    for (let tries = 1; ; tries++) {
      // RFC 3261 14.1: not while an INVITE of theirs is in progress.
      await Promise.race([this.confirmed, this.agent.whenClosed]);
      const { remote } = this.media;
      if (this.ended || !remote) throw new Error("The call has ended");
      this.offering = "in-request";
      const response = await this.request("INVITE", {
        headers,
        parts: [this.media.describe(remote), ...parts],
      }).finally(() => {
        this.offering = undefined;
      });
      if (isSuccess(response)) {
        this.agent.acknowledge(this.conversation, response);
        this.takeAnswer(response);
      }
      const crossed = response.status === 491 || (response.status === 500 && header(response, "retry-after"));
      if (!crossed || tries === MAX_OFFERS) return response;
      const [least, most] = GLARE_MS[urgent ? "urgent" : this.ownsCallId ? "owner" : "other"];
      await sleep(randomInt(least, most), undefined, { signal: this.agent.closed });
    }
  }

  /** A re-INVITE or UPDATE: each refreshes the target and the session. */
  private async request(method: string, { headers, parts }: Content): Promise<SipMessage> {
    const send = (longer?: HeaderFields): Promise<SipMessage> => {
      const all = { contact: this.agent.contact, ...this.timer.requestHeaders, ...headers, ...longer };
      return this.agent.send(this.conversation, method, { headers: all, parts });
    };
    const first = await send();
    const longer = afterTooBrief(first, ";refresher=uac");
    const response = longer ? await send(longer) : first;
    // RFC 4028 10: only these two say that the session is gone.
    if (response.status === 408 || response.status === 481) this.abandon();
    if (isSuccess(response)) {
      this.conversation.dialog = refreshTarget(this.conversation.dialog, response);
      this.timer.takeResponse(response);
    }
    return response;
  }
}
