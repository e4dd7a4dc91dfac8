import { readWarnings } from "@mcptt/mcptt";
import type { Envelope, Signal, Sip } from "@mcptt/proto/bus";
import type { Peer, Transaction } from "@mcptt/proto/sip";
import {
  type Content,
  createResponse,
  header,
  quote,
  type SipError,
  type SipMessage,
  TRANSACTION_TIMEOUT,
} from "@mcptt/sip";
import { wireAddress } from "../bus/address.ts";
import { required } from "../required.ts";
import { REFUSED_BY, Refusal } from "../signalling/refusal.ts";
import type { Router } from "../signalling/router.ts";
import type { DomainEvent, StreamType } from "./aggregate.ts";

/** A caller should hear that a function is down well before timer B. */
const INVITE_PATIENCE = 8000;

/** Everything impure that a decider may use. */
export interface Surroundings {
  address: string;
  /** The ID of SERVICE/KIND/ID. */
  id: string;
  now: number;
  router: Router;
  traceparent: string;
  newId(): string;
}

type ResponseContent = Content & { toTag?: string; sourceHost?: string };

export interface RefusalRecord {
  callId: string;
  method: string;
  status: number;
  warning: number | undefined;
  step: string;
  cause: string;
}

/** What a decider decides for one input. Recording an event moves `state` on, so later steps see earlier ones. */
export class Decision<State, Event extends DomainEvent> {
  readonly events: Event[] = [];
  readonly outgoing: Envelope[] = [];
  readonly refusals: RefusalRecord[] = [];
  readonly id: string;
  readonly now: number;
  readonly router: Router;

  constructor(
    private readonly type: StreamType<State, Event>,
    public state: State,
    private readonly surroundings: Surroundings,
  ) {
    ({ id: this.id, now: this.now, router: this.router } = surroundings);
  }

  /** A random token, fit for a tag. */
  newId(): string {
    return this.surroundings.newId();
  }

  /** Begins with the trace id, so that the far end's requests in this dialog join the trace. */
  newCallId(): string {
    const [, traceId] = this.surroundings.traceparent.split("-");
    return traceId ? `${traceId}.${this.newId()}` : this.newId();
  }

  record(event: Event): void {
    this.state = this.type.evolve(this.state, event);
    this.events.push(event);
  }

  /** `router.peerFor` gives the peer of a request outside a dialog. */
  send(request: SipMessage, peer: Peer, sourceHost = ""): void {
    this.sendSip(peer, { message: request, flow: peer.flow, answers: "", sourceHost });
  }

  /** Give `toTag` when the response makes a dialog. */
  respond(transaction: Transaction, status: number, content: ResponseContent = {}): void {
    const response = this.sendResponse(transaction, status, content);
    if (status >= 300 && header(response, REFUSED_BY)) this.noteRefusal(response, "");
  }

  /** For a request that was left pending. To refuse the present input, throw. */
  refuse(transaction: Transaction, error: SipError, toTag?: string): void {
    const { warning, step = "", parts } = error instanceof Refusal ? error : ({} as Partial<Refusal>);
    const text = warning ? `${warning.code} ${warning.text}` : step ? "" : error.message;
    const headers = {
      warning: text ? `399 ${this.router.domain} ${quote(text)}` : undefined,
      [REFUSED_BY]: step || undefined,
      ...error.headers,
    };
    this.noteRefusal(this.sendResponse(transaction, error.status, { headers, parts, toTag }), error.message);
  }

  signal(to: string, signal: NonNullable<Signal["kind"]>): void {
    this.post(to, 0, { $case: "signal", value: { kind: signal } });
  }

  private sendResponse(transaction: Transaction, status: number, content: ResponseContent): SipMessage {
    const peer = required(transaction.peer);
    const message = createResponse(required(transaction.request), status, {
      ...content,
      toTag: content.toTag ?? this.newId(),
    });
    this.sendSip(peer, { message, flow: peer.flow, answers: transaction.id, sourceHost: content.sourceHost ?? "" });
    return message;
  }

  /** Read from the response, so that another function's refusal that is passed on keeps its warning and its step. */
  private noteRefusal(response: SipMessage, cause: string): void {
    const { callId, method, status } = response;
    const step = header(response, REFUSED_BY) ?? "";
    this.refusals.push({ callId, method, status, warning: readWarnings(response)[0]?.code, step, cause });
  }

  private sendSip(peer: Peer, sip: Sip & { message: SipMessage }): void {
    const life = lifeOf(sip.message, peer);
    this.post(peer.address || wireAddress(sip.message.callId), life && this.now + life, { $case: "sip", value: sip });
  }

  private post(to: string, staleAt: number, payload: Envelope["payload"]): void {
    const { address: from, traceparent } = this.surroundings;
    this.outgoing.push({ id: this.newId(), from, to, after: "", staleAt, traceparent, payload });
  }
}

/** Between our own functions only a new request goes stale: a lost BYE or response would leave them disagreeing. */
function lifeOf(message: SipMessage, peer: Peer): number {
  if (!peer.address) return TRANSACTION_TIMEOUT;
  if (message.status || message.toTag || message.method === "CANCEL") return 0;
  return message.method === "INVITE" ? INVITE_PATIENCE : TRANSACTION_TIMEOUT;
}
