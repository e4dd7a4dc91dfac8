import { setTimeout as delay } from "node:timers/promises";
import { Envelope, type Erasure } from "@mcptt/proto/bus";
import { SipError } from "@mcptt/sip";
import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { encoded } from "../bus/encoding.ts";
import { MAX_BATCH_BYTES } from "../bus/link.ts";
import { isStale } from "../bus/outbox.ts";
import { redactor } from "../history/redact.ts";
import { newId } from "../ids.ts";
import type { Log } from "../process/log.ts";
import { required } from "../required.ts";
import type { Router } from "../signalling/router.ts";
import { type Span, startSpan, traceparentOf, withSpan } from "../telemetry/tracing.ts";
import { DocumentUnavailable, Unavailable } from "../unavailable.ts";
import type { AnyAggregate, Committed, DomainEvent, Input } from "./aggregate.ts";
import type { Change } from "./change.ts";
import { Decision } from "./decision.ts";
import { answerFor, describeInput, inputOf, needsAnswer } from "./input.ts";
import { startInputSpan } from "./input-span.ts";
import { inputFailures, refusalCount } from "./measures.ts";
import { replay } from "./replay.ts";
import type { StoredStream } from "./store.ts";
import { rowWithSnapshot, StoredRow } from "./stream-row.ts";

/** Nearer deadlines get a timer. Further ones are found by the host's poll, so none can overflow setTimeout. */
export const TIMER_HORIZON = 5000;
const RETRY_DELAY = 250;
const FAILED_TIMER_DELAY = 1000;

/** What a stream needs of its partition. */
export interface StreamOwner {
  readonly service: string;
  readonly router: Router;
  readonly log: Log;
  readonly ownership: AbortSignal;
  load(stream: string): Promise<StoredStream>;
  erase(stream: string): Promise<void>;
  write(change: Change): void;
  post(envelope: Envelope, bytes?: Uint8Array): void;
  /** The envelope went stale in the queue. */
  abandon(envelope: Envelope): void;
}

type Encoded = Pick<Change, "events" | "bytes" | "row"> & { decision: Decision<unknown, DomainEvent> };

/** A stream in its owner's memory. It takes inputs in order, and runs ahead of the commits that will make them real. */
export class LiveStream {
  lastUsedAt = Date.now();
  /** `undefined` stands for a look at the deadline. */
  private readonly queue: (Envelope | undefined)[] = [];
  private readonly id: string;
  private working = false;
  private uncommitted = 0;
  private state: unknown;
  private version = 0;
  /** Absent until it is loaded. */
  private stored: StoredRow | undefined;
  private timer: { at: number; handle: NodeJS.Timeout } | undefined;
  private timerFailedAt = 0;
  private released: Promise<void> | undefined;

  constructor(
    private readonly owner: StreamOwner,
    private readonly aggregate: AnyAggregate,
    private readonly name: string,
  ) {
    this.id = name.slice(aggregate.kind.length + 1);
    this.state = aggregate.initial;
  }

  get queued(): number {
    return this.queue.length;
  }

  /** It holds nothing that is worth keeping in memory. */
  get isEmpty(): boolean {
    return this.version === 0 || this.aggregate.finished?.(this.state) === true;
  }

  /** Postgres holds all that it knows, and it expects nothing soon. */
  get isEvictable(): boolean {
    const busy = this.working || this.uncommitted > 0 || this.timer || this.released;
    return !busy && !this.stored?.isResident;
  }

  enqueue(envelope: Envelope | undefined): void {
    if (!envelope && this.queue.includes(undefined)) return;
    this.queue.push(envelope);
    this.lastUsedAt = Date.now();
    if (!this.working) void this.work();
  }

  /** For a resident stream at take-over. */
  async resume(): Promise<void> {
    await this.load();
    await this.afterCommit({ state: this.state, version: this.version });
  }

  stop(): void {
    clearTimeout(this.timer?.handle);
    this.timer = undefined;
  }

  private async work(): Promise<void> {
    this.working = true;
    while (this.queue.length > 0 && !this.owner.ownership.aborted) {
      const [envelope] = this.queue;
      try {
        if (envelope && isStale(envelope, Date.now())) {
          this.owner.abandon(envelope);
        } else {
          if (!this.stored) await this.load();
          await this.take(envelope);
        }
        this.queue.shift();
      } catch (err) {
        this.owner.log.warn({ err, stream: this.name }, "an input must wait");
        await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
      }
    }
    this.working = false;
    this.armTimer();
  }

  private async load(): Promise<void> {
    const stored = await this.owner.load(this.name);
    ({ state: this.state, version: this.version } = replay(
      this.aggregate,
      { state: this.aggregate.initial, version: 0 },
      stored,
    ));
    this.stored = new StoredRow(stored);
  }

  private async take(envelope: Envelope | undefined): Promise<void> {
    const isDue = (): boolean => (this.aggregate.deadline?.(this.state) ?? Infinity) <= Date.now();
    const input: Input | undefined = envelope ? inputOf(envelope) : isDue() ? { kind: "timer" } : undefined;
    if (!input) return this.write(this.encode(this.newDecision(""), !envelope), envelope);

    const span = startInputSpan(this.owner.service, this.name, input, envelope?.traceparent);
    if (input.kind === "signal" && input.signal.$case === "erasure")
      return this.write(await this.erase(input.signal.value), envelope, input, span);
    let outcome: Encoded;
    try {
      const facts = await withSpan(span, () => this.aggregate.gather(this.id, this.state, input));
      const decision = this.newDecision(traceparentOf(span));
      this.aggregate.decide(decision, input, facts);
      outcome = this.encode(decision, !envelope);
    } catch (error) {
      outcome = this.encode(this.decideFailure(error, input, span), false);
    }
    this.write(outcome, envelope, input, span);
    if (!envelope && isDue()) this.timerFailedAt = Date.now();
  }

  /** The user's own stream begins again from nothing. Any other gets a snapshot under the pseudonym. */
  private async erase(erasure: Erasure): Promise<Encoded> {
    if (erasure.identities.includes(this.id)) {
      while (this.uncommitted > 0 && !this.owner.ownership.aborted) await delay(RETRY_DELAY);
      await this.owner.erase(this.name);
      await this.load();
    }
    this.state = redactor(erasure)(this.state);
    const { aggregate, state, version } = this;
    const row = version > 0 ? { stream: this.name, ...rowWithSnapshot(aggregate, state, version) } : undefined;
    return { decision: this.newDecision(""), events: [], bytes: [], row };
  }

  private decideFailure(err: unknown, input: Input, span: Span): Decision<unknown, DomainEvent> {
    const decision = this.newDecision(traceparentOf(span));
    const soonBack = err instanceof Unavailable && !(err instanceof DocumentUnavailable);
    if (soonBack && (!needsAnswer(input) || this.aggregate.canWait?.(input))) {
      span.end();
      throw err;
    }
    if (needsAnswer(input)) decision.refuse(input.transaction, answerFor(err));
    if (!(err instanceof SipError && needsAnswer(input))) {
      span.setStatus({ code: SpanStatusCode.ERROR, message: String(err) });
      const level = err instanceof Unavailable || err instanceof SipError ? "warn" : "error";
      if (!(err instanceof SipError)) inputFailures.of(level === "error" ? "error" : "unavailable").value++;
      withSpan(span, () => this.owner.log[level]({ err, stream: this.name }, `${describeInput(input)} failed`));
    }
    return decision;
  }

  private newDecision(traceparent: string): Decision<unknown, DomainEvent> {
    const { service, router } = this.owner;
    const surroundings = {
      address: `${service}/${this.name}`,
      id: this.id,
      now: Date.now(),
      router,
      traceparent,
      newId,
    };
    return new Decision(this.aggregate, this.state, surroundings);
  }

  /** All that can throw on a bad decision, so that it fails alone and not in a shared commit. */
  private encode(decision: Decision<unknown, DomainEvent>, woken: boolean): Encoded {
    const events = decision.events.map((event, index) => ({
      stream: this.name,
      version: this.version + index + 1,
      type: event.$case,
      data: encoded(this.aggregate.codec, { event }),
    }));
    const bytes = decision.outgoing.map((one) => encoded(Envelope, one));
    if (bytes.some(({ length }) => length > MAX_BATCH_BYTES - 1000))
      throw new Error("a message is too large for the bus");
    const after = { state: decision.state, version: this.version + events.length };
    const row = (events.length > 0 || woken) && required(this.stored).next(this.aggregate, after, events, woken);
    return { decision, events, bytes, row: row ? { stream: this.name, ...row } : undefined };
  }

  private write(
    { decision, events, bytes, row }: Encoded,
    envelope: Envelope | undefined,
    input?: Input,
    span?: Span,
  ): void {
    if (this.owner.ownership.aborted || (!envelope && !input && !row)) return;
    const { state, outgoing } = decision;
    const version = this.version + events.length;
    this.state = state;
    this.version = version;
    this.stored?.written(events, row);
    const refusals = decision.refusals.map((refusal) => ({ stream: this.name, ...refusal }));
    if (span) for (const refusal of refusals) this.report(refusal, span);
    const commitSpan = span?.isRecording()
      ? startSpan("postgres commit", traceparentOf(span), SpanKind.CLIENT).setAttribute("db.system.name", "postgresql")
      : undefined;
    const decided = { events: decision.events, refusals, arrivedAt: this.lastUsedAt };
    this.uncommitted++;
    const committed = (): void => {
      this.uncommitted--;
      commitSpan?.end();
      this.release(outgoing, bytes, span && withSpan(span, () => this.afterCommit({ state, version, input, decided })));
      span?.end();
    };
    this.owner.write({ input: envelope, events, refusals, outgoing, bytes, row, committed });
  }

  private report(refusal: Change["refusals"][number], span: Span): void {
    const { status, warning, step } = refusal;
    refusalCount.of(status, warning ?? "none", step || "none").value++;
    span.setAttributes({ "sip.status": status, "mcptt.warning": warning, "mcptt.refused_by": step });
    withSpan(span, () => this.owner.log.info(refusal, "refused"));
  }

  private afterCommit(committed: Omit<Committed<unknown>, "id" | "ownership">): Promise<void> | undefined {
    const failed = (err: unknown): void => this.owner.log.error({ err, stream: this.name }, "afterCommit failed");
    try {
      return this.aggregate
        .afterCommit?.({ ...committed, id: this.id, ownership: this.owner.ownership })
        ?.catch(failed);
    } catch (error) {
      failed(error);
      return undefined;
    }
  }

  /** Messages leave in the order of their decisions, each batch after its own `afterCommit`. */
  private release(outgoing: Envelope[], bytes: Uint8Array[], effect: Promise<void> | undefined): void {
    if (outgoing.length === 0) return;
    const post = (): void => {
      for (const [index, envelope] of outgoing.entries()) this.owner.post(envelope, bytes[index]);
    };
    if (!effect && !this.released) {
      post();
      return;
    }
    const released = Promise.all([this.released, effect]).then(() => {
      if (this.released === released) this.released = undefined;
      post();
    });
    this.released = released;
  }

  private armTimer(): void {
    const deadline = this.aggregate.deadline?.(this.state);
    const at = deadline === undefined ? undefined : Math.max(deadline, this.timerFailedAt + FAILED_TIMER_DELAY);
    if (at === this.timer?.at) return;
    this.stop();
    if (at === undefined || at - Date.now() > TIMER_HORIZON || this.owner.ownership.aborted) return;
    const fire = (): void => {
      this.timer = undefined;
      this.enqueue(undefined);
    };
    this.timer = { at, handle: setTimeout(fire, Math.max(0, at - Date.now())) };
  }
}
