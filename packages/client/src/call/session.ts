import { header, isSuccess, parseParameterised, refreshTarget, SipError, type SipMessage } from "@mcptt/sip";
import { deferred } from "../deferred.ts";
import { RefusedError } from "../errors.ts";
import { type CallMedia, readRemoteMedia } from "../media/call-media.ts";
import type { Conversation } from "../sip/conversation.ts";
import { halfLifeMs } from "../sip/refresh.ts";
import { ALLOW, type DialogUser, type Incoming, type UserAgent } from "../sip/user-agent.ts";

/** We hung up; the server did; the dialog failed; the radio was closed. */
export type EndReason = "hung-up" | "released" | "lost" | "closed";

/** RFC 3261 14.1: the wait before a re-INVITE is tried again. */
const retryMs = (): number => 2100 + Math.random() * 1900;

/** The INVITE dialog of a call, from its 2xx to its end. */
export class Session implements DialogUser {
  onEnd: (reason: EndReason) => void = () => {};
  private ended = false;
  /** Settles when the 2xx that we last sent has had its ACK, or never will. */
  private confirmed: Promise<void> = Promise.resolve();
  private offering: "in-request" | "in-response" | undefined;
  private refreshTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly agent: UserAgent,
    readonly conversation: Conversation,
    readonly media: CallMedia,
  ) {
    agent.dialogs.set(conversation.dialog.localTag, this);
  }

  /** Sends the 2xx to an INVITE or UPDATE with our SDP. False when it is too late. */
  accept({ request, respond }: Incoming): boolean {
    const { remote } = this.media;
    const isInvite = request.method === "INVITE";
    const parts = remote && (isInvite || request.parts.length > 0) ? [this.media.describe(remote)] : [];
    const settled = deferred();
    const sent = respond(200, { headers: { contact: this.agent.contact, allow: ALLOW }, parts }, (acknowledged) => {
      settled.resolve();
      // RFC 3261 13.3.1.4.
      if (!acknowledged) this.abandon();
    });
    if (sent && isInvite) this.confirmed = settled.promise;
    return sent;
  }

  /** RFC 4028 7.2: refreshes the session if the 2xx says that we must. */
  keepFresh(response: SipMessage): void {
    const { value, params } = parseParameterised(header(response, "session-expires") ?? "");
    if (Number(value) > 0 && params.get("refresher")?.toLowerCase() !== "uas") {
      this.refreshIn(halfLifeMs(Number(value)), Number(value));
    }
  }

  async hangUp(reason: EndReason = "hung-up"): Promise<void> {
    if (!this.end(reason)) return;
    // RFC 3261 15: no BYE before the ACK.
    await Promise.race([this.confirmed, this.agent.whenClosed]);
    const response = await this.agent.send(this.conversation, "BYE");
    if (!isSuccess(response) && response.status !== 481) throw new RefusedError("Hanging up", response);
  }

  /** Ends it here, with no word to the server. False if it had ended already. */
  end(reason: EndReason): boolean {
    if (this.ended) return false;
    this.ended = true;
    clearTimeout(this.refreshTimer);
    this.agent.dialogs.delete(this.conversation.dialog.localTag);
    this.media.close();
    this.onEnd(reason);
    return true;
  }

  onRequest(incoming: Incoming): void {
    const { request, respond } = incoming;
    if (request.method === "BYE") {
      respond(200);
      this.end("released");
    } else if (request.method === "INVITE" || request.method === "UPDATE") this.modify(incoming);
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
    if (hasOffer) this.media.aim(readRemoteMedia(this.agent, request));
    else if (request.method === "INVITE") this.offering = "in-response";
    this.conversation.dialog = refreshTarget(this.conversation.dialog, request);
    this.accept(incoming);
  }

  private takeAnswer(message: SipMessage): void {
    try {
      this.media.aim(readRemoteMedia(this.agent, message));
    } catch (error) {
      if (!(error instanceof SipError)) throw error;
      this.abandon();
    }
  }

  private abandon(): void {
    this.hangUp("lost").catch(() => {});
  }

  private refreshIn(delay: number, seconds: number): void {
    if (!this.ended) this.refreshTimer = setTimeout(() => this.refresh(seconds).catch(() => this.abandon()), delay);
  }

  private async refresh(seconds: number): Promise<void> {
    const { remote } = this.media;
    if (this.offering || !remote) return this.refreshIn(retryMs(), seconds);
    const headers = { contact: this.agent.contact, supported: "timer", "session-expires": `${seconds};refresher=uac` };
    this.offering = "in-request";
    const response = await this.agent.send(this.conversation, "INVITE", {
      headers,
      parts: [this.media.describe(remote)],
    });
    this.offering = undefined;
    // RFC 4028 10: only these two say that the session is gone.
    if (response.status === 408 || response.status === 481) return this.abandon();
    if (!isSuccess(response))
      return this.refreshIn(response.status === 491 ? retryMs() : halfLifeMs(seconds) / 4, seconds);
    this.conversation.dialog = refreshTarget(this.conversation.dialog, response);
    this.agent.acknowledge(this.conversation, response);
    this.takeAnswer(response);
    this.keepFresh(response);
  }
}
