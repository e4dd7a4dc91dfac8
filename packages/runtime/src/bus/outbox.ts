import type { Envelope } from "@mcptt/proto/bus";
import { isWireAddress } from "./address.ts";
import type { Link } from "./link.ts";

const FIRST_REPEAT = 400;
const LONGEST_REPEAT = 800;
const LONGEST_ALLOWANCE = 2000;
const TICK = 100;

export type Outcome = "acknowledged" | "stale";

export interface OutboxOptions {
  onSettled?(envelope: Envelope, outcome: Outcome): void;
  /** While it says no, nothing is sent. */
  maySend?(): boolean;
  /** Beyond this many, the oldest envelope counts as stale. */
  limit?: number;
}

interface Pending {
  envelope: Envelope;
  postedAt: number;
  repeatAt: number;
  /** Its neighbours among the unsettled envelopes between the same two addresses. */
  earlier: Pending | undefined;
  later: Pending | undefined;
}

export const isStale = ({ staleAt }: Envelope, now: number): boolean => staleAt !== 0 && staleAt <= now;
const laneOf = ({ from, to }: Envelope): string => `${from}\n${to}`;

/** Repeats envelopes until they are acknowledged or stale, and chains those between the same two addresses. */
export class Outbox {
  private readonly pending = new Map<string, Pending>();
  private readonly lastInLane = new Map<string, Pending>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly options: OutboxOptions = {},
  ) {}

  get size(): number {
    return this.pending.size;
  }

  has(id: string): boolean {
    return this.pending.has(id);
  }

  /** Fills in `after`. An id that is already pending is ignored. `bytes` is the envelope, if it has been encoded. */
  post(envelope: Envelope, bytes?: Uint8Array): void {
    if (this.pending.has(envelope.id)) return;
    const now = Date.now();
    const lane = laneOf(envelope);
    const entry: Pending = {
      envelope,
      postedAt: now,
      repeatAt: now + FIRST_REPEAT,
      earlier: this.lastInLane.get(lane),
      later: undefined,
    };
    if (entry.earlier) entry.earlier.later = entry;
    this.lastInLane.set(lane, entry);
    this.pending.set(envelope.id, entry);
    this.link.awaitAcknowledgement({
      envelope,
      acknowledged: () => this.settle(envelope.id),
      heard: () => {
        // The wait for an owner, or for the bus, was not spent in its queue.
        entry.postedAt = Date.now();
        this.transmit(entry);
      },
    });
    this.timer ??= setInterval(() => this.repeat(), TICK);
    if (!isStale(envelope, now)) this.transmit(entry, bytes);
    if (this.pending.size > (this.options.limit ?? Infinity)) {
      const [oldest = ""] = this.pending.keys();
      this.settle(oldest, "stale");
    }
  }

  /** Stops repeating, as when a response shows that its request arrived. */
  settle(id: string, outcome: Outcome = "acknowledged"): void {
    const entry = this.pending.get(id);
    if (!entry) return;
    const { envelope, earlier, later } = entry;
    this.pending.delete(id);
    this.link.forget(id);
    if (outcome === "acknowledged" && !isWireAddress(envelope.to)) {
      this.link.delay.note(envelope.to, Date.now() - entry.postedAt);
    }
    if (earlier) earlier.later = later;
    if (later) later.earlier = earlier;
    else if (earlier) this.lastInLane.set(laneOf(envelope), earlier);
    else this.lastInLane.delete(laneOf(envelope));
    this.options.onSettled?.(envelope, outcome);
  }

  /** Forgets everything, and settles nothing. */
  close(): void {
    for (const id of this.pending.keys()) this.link.forget(id);
    this.pending.clear();
    this.lastInLane.clear();
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private repeat(): void {
    const now = Date.now();
    // What stands in a queue is not lost, and its repeats would lengthen that queue.
    const allowance = Math.min(2 * this.link.delay.milliseconds, LONGEST_ALLOWANCE);
    for (const entry of this.pending.values()) {
      if (isStale(entry.envelope, now)) {
        this.settle(entry.envelope.id, "stale");
      } else if (entry.repeatAt + allowance <= now) {
        entry.repeatAt = now + LONGEST_REPEAT;
        this.transmit(entry);
      }
    }
    if (this.pending.size === 0) this.close();
  }

  private transmit({ envelope, earlier }: Pending, bytes?: Uint8Array): void {
    if (this.options.maySend?.() === false) return;
    const after = earlier?.envelope.id ?? "";
    if (after === envelope.after) this.link.send(envelope, bytes);
    else this.link.send({ ...envelope, after });
  }
}
