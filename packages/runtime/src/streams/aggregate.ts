import type { Signal } from "@mcptt/proto/bus";
import type { Peer, Transaction } from "@mcptt/proto/sip";
import type { SipMessage } from "@mcptt/sip";
import type { Decision, RefusalRecord } from "./decision.ts";

export interface RequestInput {
  kind: "request";
  request: SipMessage;
  /** Every request but ACK and CANCEL must get a final response on it, now or in a later decision. */
  transaction: Transaction;
  peer: Peer;
  sourceHost: string;
}

/** A request that nobody took gets a made-up 408 or 503, so there may be two final responses to one request. */
export interface ResponseInput {
  kind: "response";
  response: SipMessage;
  peer: Peer;
  sourceHost: string;
}

export interface SignalInput {
  kind: "signal";
  signal: NonNullable<Signal["kind"]>;
}

export type Input = RequestInput | ResponseInput | SignalInput | { kind: "timer" };

/** A request outside any dialog, other than the CANCEL or ACK of one. */
export function isInitialRequest(input: Input): input is RequestInput & { request: { toTag: "" } } {
  return input.kind === "request" && !input.request.toTag && !["ACK", "CANCEL"].includes(input.request.method);
}

/** One case of a generated `oneof event`. */
export interface DomainEvent {
  $case: string;
}

/** The generated functions of a message that is a single `oneof event`. */
export interface EventCodec<Event> {
  encode(message: { event: Event }): { finish(): Uint8Array };
  decode(data: Uint8Array): { event?: Event | undefined };
}

/** What it takes to rebuild a stream's state. */
export interface StreamType<State, Event extends DomainEvent> {
  /** The KIND of SERVICE/KIND/ID. */
  kind: string;
  codec: EventCodec<Event>;
  /** Plain objects, arrays, Maps and bytes, never changed in place. Snapshots store it, so its shape is a stored format. */
  initial: State;
  evolve(state: State, event: Event): State;
}

export interface Committed<State> {
  id: string;
  state: State;
  version: number;
  /** Absent for a resident stream that has just been taken over. */
  input?: Input;
  /** What came of `input`, and when the stream was last given one, in epoch milliseconds. */
  decided?: { events: DomainEvent[]; refusals: RefusalRecord[]; arrivedAt: number };
  /** Aborted when this replica loses the stream. */
  ownership: AbortSignal;
}

export interface Aggregate<State, Event extends DomainEvent, Facts> extends StreamType<State, Event> {
  /** This request is better retried until it goes stale than answered 503. It holds the stream up meanwhile. */
  canWait?(input: RequestInput): boolean;
  /** Asks the world what `decide` needs to know. `Unavailable` answers a request 503, and retries any other input. */
  gather(id: string, state: State, input: Input): Promise<Facts> | Facts;
  /** Pure. A thrown `SipError` or `Refusal` answers the request and discards everything else that was decided. */
  decide(decision: Decision<State, Event>, input: Input, facts: Facts): void;
  /** When the next timer input is due, in epoch milliseconds. */
  deadline?(state: State): number | undefined;
  /** Other names by which `StreamReader.find` finds the stream. */
  keys?(state: State): string[];
  /** A resident stream stays in memory, and its next owner loads it at once. */
  resident?(state: State): boolean;
  /** A finished stream is as good as `initial` and is not expected to be used again, so retention may delete all of it. */
  finished?(state: State): boolean;
  /** Runs after each commit. The commit's messages wait for it, so it must not take long. */
  afterCommit?(committed: Committed<State>): Promise<void> | void;
}

export type AnyAggregate = Aggregate<unknown, DomainEvent, unknown>;

/** The earliest of some deadlines, where 0 and `undefined` mean none. */
export function earliest(deadlines: Iterable<number | undefined>): number | undefined {
  let first: number | undefined;
  for (const deadline of deadlines) if (deadline && (first === undefined || deadline < first)) first = deadline;
  return first;
}
