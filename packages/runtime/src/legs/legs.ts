import type { LegEvent } from "@mcptt/proto/legs";
import type { Peer } from "@mcptt/proto/sip";
import {
  type BodyPart,
  type Content,
  cancelOf,
  dialogAsClient,
  dialogAsServer,
  type HeaderFields,
  listsOption,
  requestInDialog,
  SipError,
  type SipMessage,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import { wholeNumber } from "../process/settings.ts";
import { required } from "../required.ts";
import type { DomainEvent, RequestInput } from "../streams/aggregate.ts";
import type { Decision } from "../streams/decision.ts";
import { sendReliably } from "./reliable.ts";
import { minSeOf, startTimer, timerAsServer, timerHeaders } from "./session-timer.ts";
import { cseqOf, type Leg, type LegMap } from "./state.ts";

export const ALLOW = "INVITE, ACK, CANCEL, BYE, UPDATE, INFO, PRACK, OPTIONS";

export type LegDecision = Pick<Decision<unknown, DomainEvent>, "now" | "send" | "respond" | "refuse"> & {
  readonly state: { legs: LegMap };
  record(event: { $case: "leg"; value: LegEvent }): void;
};

export interface LegPolicy {
  /** Seconds: the session interval that we ask for. */
  sessionExpires: number;
}

export const sessionSettings = {
  MCPTT_SESSION_EXPIRES: wholeNumber(1800, 2).describe(
    "Seconds: the longest RFC 4028 session interval. A radio that has vanished is dropped within it.",
  ),
};

export type Outgoing = Content & { sourceHost?: string };

/** The bus loses nothing and our functions cannot vanish, so only a leg to the wire has ACKs and a session timer. */
export const isOnWire = ({ dialog }: Pick<Leg, "dialog">): boolean => dialog.peer?.flow !== undefined;

/** What any call does to its INVITE dialogs. `receiveOnLegs` is the other half. */
export class Legs {
  constructor(
    readonly decision: LegDecision,
    readonly policy: LegPolicy,
  ) {}

  get(tag: string): Leg {
    return required(this.decision.state.legs.get(tag));
  }

  /**
   * For an initial INVITE of ours (RFC 4028 7.1). It keeps the Min-SE of `cause`, the INVITE that it carries on or
   * the 422 that it tries again after; so a 422 travels back to whoever can write the INVITE anew.
   */
  inviteHeaders(cause?: SipMessage): HeaderFields {
    const least = cause ? minSeOf(cause) : 0;
    return {
      allow: ALLOW,
      supported: ["timer", "100rel"],
      "session-expires": Math.max(least, this.policy.sessionExpires),
      "min-se": least || undefined,
    };
  }

  record(event: NonNullable<LegEvent["event"]>): void {
    this.decision.record({ $case: "leg", value: { event } });
  }

  /** Takes on an initial INVITE, to be answered or hung up later. */
  accept({ request, transaction, peer }: RequestInput, tag: string): void {
    const dialog = { ...dialogAsServer(request, tag), peer };
    const timer = peer.flow && timerAsServer(request, this.policy.sessionExpires);
    const reliable = listsOption(request, "require", "100rel");
    this.record({ $case: "inviteReceived", value: { dialog, transaction, timer, reliable } });
  }

  /** Each leg is named by its request's From tag. With `keep`, the request comes back with the news of its failure. */
  invite(invites: { request: SipMessage; peer: Peer; sourceHost?: string; keep?: boolean }[], patience: number): void {
    const dialogs = invites.map(({ request, peer }) => ({ ...dialogAsClient(request), peer }));
    const kept = invites.flatMap(({ request: message, sourceHost = "", keep }) =>
      keep ? [[message.fromTag, { message, sourceHost }]] : [],
    );
    this.record({
      $case: "invitesSent",
      value: { dialogs, giveUpAt: this.decision.now + patience, kept: Object.fromEntries(kept) },
    });
    for (const { request, peer, sourceHost } of invites) this.decision.send(request, peer, sourceHost);
  }

  /** A provisional or 2xx response to the initial INVITE. */
  answer(tag: string, status: number, content: Outgoing): void {
    this.reply(tag, cseqOf(required(this.get(tag).received[0]).transaction), status, content);
  }

  /** Responds to a request that the leg has received, unless that is already answered. */
  reply(tag: string, cseq: number, status: number, content: Outgoing = {}): void {
    const leg = this.get(tag);
    const pending = leg.received.find(({ transaction }) => cseqOf(transaction) === cseq);
    if (!pending) return;
    if (status < 200 && leg.reliable) {
      sendReliably(this, leg, status, content.headers ?? {}, content.parts ?? []);
      return;
    }
    const { now } = this.decision;
    const success = status >= 200 && status < 300;
    const timer = success && pending.timer ? startTimer(pending.timer, now) : undefined;
    const invited = success && pending.transaction.request?.method === "INVITE";
    const headers = { ...content.headers, ...(invited && { allow: ALLOW }), ...(timer && timerHeaders(timer)) };
    this.decision.respond(pending.transaction, status, { ...content, headers, toTag: tag });
    if (status < 200) return;
    const ackDueAt = invited && isOnWire(leg) ? now + TRANSACTION_TIMEOUT : 0;
    this.record({ $case: "responseSent", value: { leg: tag, cseq, ackDueAt, timer } });
  }

  /** A request within an established leg. Its final response comes back as news, with `purpose`. */
  request(tag: string, method: string, content: Outgoing, purpose = ""): void {
    const { dialog, timer } = this.get(tag);
    const refreshes = timer && (method === "INVITE" || method === "UPDATE");
    const interval = refreshes && `${timer.seconds};refresher=${timer.weRefresh ? "uac" : "uas"}`;
    const headers = { ...content.headers, ...(interval && { supported: "timer", "session-expires": interval }) };
    const request = requestInDialog(dialog, method, { headers, parts: content.parts });
    this.record({ $case: "requestSent", value: { leg: tag, cseq: request.cseq, method, purpose } });
    this.decision.send(request, required(dialog.peer), content.sourceHost);
  }

  /** RFC 3261 9.1, for our re-INVITE with this CSeq. Its final response still comes as news. */
  cancel(tag: string, cseq: number): void {
    const { dialog } = this.get(tag);
    this.decision.send(requestInDialog(dialog, "CANCEL", { cseq }), required(dialog.peer));
  }

  /** RFC 6086. It waits for the ACK, as TS 24.379 6.3.3.1.18 asks. */
  info(tag: string, infoPackage: string, parts: BodyPart[], purpose = ""): void {
    if (this.get(tag).ack) this.record({ $case: "infoDeferred", value: { leg: tag, infoPackage, parts, purpose } });
    else this.request(tag, "INFO", { headers: { "info-package": infoPackage || undefined }, parts }, purpose);
  }

  /**
   * Ends legs in whatever way their phase needs: `refusal` for an INVITE that we have not answered, CANCEL for one
   * of ours, and else BYE with `parts`. A 2xx that crosses the CANCEL gets an ACK and a BYE then; its leg
   * is kept until the final response only to remember `parts`.
   */
  hangUp(tags: string[], { refusal, parts = [] }: { refusal?: SipError; parts?: BodyPart[] } = {}): void {
    const closed: Leg[] = [];
    for (const leg of tags.flatMap((tag) => this.decision.state.legs.get(tag) ?? [])) {
      const { dialog, phase, ack, sent } = leg;
      if (phase === "calling")
        this.decision.send(cancelOf({ ...dialog, localCseq: required(sent[0]).cseq }), required(dialog.peer));
      const awaitsAck = ack && ack.dueAt > this.decision.now;
      if (awaitsAck || (phase === "calling" && parts.length > 0)) {
        this.record({ $case: "byeDeferred", value: { leg: dialog.localTag, parts } });
        continue;
      }

      if (phase === "established") this.decision.send(requestInDialog(dialog, "BYE", { parts }), required(dialog.peer));
      closed.push(leg);
    }
    const isUnanswered = closed.some(({ phase }) => phase === "offered");
    this.close(closed, isUnanswered ? (refusal ?? new SipError(480, "")) : undefined);
  }

  /** Forgets legs, after answering what they have received: 487 unless `refusal` is given for the initial INVITE. */
  close(legs: Leg[], refusal?: SipError): void {
    if (legs.length === 0) return;
    for (const { dialog, phase, received } of legs) {
      for (const { transaction } of received) {
        if (refusal && phase === "offered") this.decision.refuse(transaction, refusal, dialog.localTag);
        else this.decision.respond(transaction, 487, { toTag: dialog.localTag });
      }
    }
    const status = legs.some(({ phase }) => phase === "offered") ? refusal?.status : undefined;
    this.record({ $case: "legsClosed", value: { legs: legs.map(({ dialog }) => dialog.localTag), refusal: status } });
  }
}
