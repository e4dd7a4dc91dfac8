import type { Envelope, Signal } from "@mcptt/proto/bus";
import type { Peer } from "@mcptt/proto/sip";
import { SipError, type SipMessage } from "@mcptt/sip";
import { sipOf } from "../bus/envelope.ts";
import { required } from "../required.ts";
import { Router } from "../signalling/router.ts";
import type { Aggregate, DomainEvent, Input } from "../streams/aggregate.ts";
import { Decision } from "../streams/decision.ts";
import { inputOf, needsAnswer } from "../streams/input.ts";
import { decodeSnapshot, encodeSnapshot } from "../streams/replay.ts";
import { summary } from "./messages.ts";

/** What one input led to. */
export interface Outcome<Event> {
  events: Event[];
  messages: SipMessage[];
  /** The `summary` of each message. */
  sent: string[];
  signals: NonNullable<Signal["kind"]>[];
  outgoing: Envelope[];
}

/**
 * Given, when, then for an aggregate. Events pass through their codec and state through a snapshot at every step,
 * so whatever a test shows also holds after a restart.
 */
export class Scenario<State, Event extends DomainEvent, Facts> {
  state: State;
  now = Date.UTC(2030, 0, 1);
  private ids = 0;

  constructor(
    private readonly aggregate: Aggregate<State, Event, Facts>,
    private readonly id: string,
    private readonly router: Router = new Router({ MCPTT_DOMAIN: "mcptt.test" }),
  ) {
    this.state = aggregate.initial;
  }

  given(...events: Event[]): this {
    const { codec, evolve } = this.aggregate;
    for (const event of events)
      this.state = evolve(this.state, required(codec.decode(codec.encode({ event }).finish()).event));
    this.state = decodeSnapshot(encodeSnapshot(this.state));
    return this;
  }

  /** A request or a response from `peer`. */
  whenMessage(message: SipMessage, peer: Peer, sourceHost = ""): Promise<Outcome<Event>> {
    const payload = { $case: "sip", value: { message, flow: peer.flow, answers: "", sourceHost } } as const;
    const envelope = { id: this.newId(), from: peer.address, to: "", after: "", staleAt: 0, traceparent: "", payload };
    return this.when(required(inputOf(envelope)));
  }

  whenSignal(signal: NonNullable<Signal["kind"]>): Promise<Outcome<Event>> {
    return this.when({ kind: "signal", signal });
  }

  /** Moves the clock on, and gives a timer input if one has come due. */
  async whenTimePasses(milliseconds: number): Promise<Outcome<Event>> {
    this.now += milliseconds;
    const due = (this.aggregate.deadline?.(this.state) ?? Infinity) <= this.now;
    return due ? this.when({ kind: "timer" }) : { events: [], messages: [], sent: [], signals: [], outgoing: [] };
  }

  private async when(input: Input): Promise<Outcome<Event>> {
    let decision = this.newDecision();
    try {
      this.aggregate.decide(decision, input, await this.aggregate.gather(this.id, this.state, input));
    } catch (error) {
      if (!(error instanceof SipError && needsAnswer(input))) throw error;
      decision = this.newDecision();
      decision.refuse(input.transaction, error);
    }
    const { events, outgoing } = decision;
    this.given(...events);
    const messages = outgoing.flatMap((envelope) => sipOf(envelope)?.message ?? []);
    const signals = outgoing.flatMap(({ payload }) => (payload?.$case === "signal" && payload.value.kind) || []);
    return { events, messages, sent: messages.map(summary), signals, outgoing };
  }

  private newDecision(): Decision<State, Event> {
    const { aggregate, id, now, router } = this;
    const address = `test/${aggregate.kind}/${id}`;
    return new Decision(aggregate, this.state, {
      address,
      id,
      now,
      router,
      traceparent: "",
      newId: () => this.newId(),
    });
  }

  private newId(): string {
    return `id${++this.ids}`;
  }
}
