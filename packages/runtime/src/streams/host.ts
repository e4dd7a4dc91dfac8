import { batched } from "../batched.ts";
import { partitionOf } from "../bus/address.ts";
import type { Link } from "../bus/link.ts";
import type { Log } from "../process/log.ts";
import type { Router } from "../signalling/router.ts";
import type { AnyAggregate } from "./aggregate.ts";
import { Committer } from "./committer.ts";
import { TIMER_HORIZON } from "./live-stream.ts";
import { Partition, type PartitionContext } from "./partition.ts";
import type { JournalPlace, Lease, Store } from "./store.ts";
import { RESIDENT_KEY } from "./stream-row.ts";

const POLL_INTERVAL = 1000;
const POLLS_PER_TIDY = 5;
const MAX_WAKES_PER_POLL = 5000;

export interface HostOptions {
  service: string;
  aggregates: AnyAggregate[];
  store: Store;
  link: Link;
  router: Router;
  log: Log;
  /** False once the lease may have lapsed, as after a freeze. */
  leaseIsFresh(): boolean;
}

/** Runs a service's aggregates for the partitions that it is given. */
export class Host {
  private readonly partitions = new Map<number, Partition>();
  private readonly context: PartitionContext;
  private readonly store: Store;
  private readonly timer: NodeJS.Timeout;
  private polls = 0;
  private polling = false;

  constructor({ aggregates, store, ...shared }: HostOptions) {
    this.store = store;
    this.context = {
      ...shared,
      aggregates: new Map(aggregates.map((aggregate) => [aggregate.kind, aggregate])),
      committer: new Committer(store, shared.log),
      load: batched((streams: string[]) => store.load(streams.map((stream) => ({ stream, after: 0 })))),
      envelopesAt: batched((places: JournalPlace[]) => store.envelopes(places)),
      erase: (lease, stream) => store.erase(lease, stream),
      onLost: ({ lease }) => this.partitions.delete(lease.partition),
    };
    this.timer = setInterval(() => void this.poll(), POLL_INTERVAL);
  }

  /** A partition whose commit failed or was fenced leaves this list by itself. */
  get leases(): Lease[] {
    return [...this.partitions.values()].map(({ lease }) => lease);
  }

  counts(): Record<string, number> {
    const totals = { partitions: 0, streams: 0, backlog: 0, unsettled: 0, remembered: 0 };
    for (const partition of this.partitions.values()) {
      if (partition.isOpen) totals.partitions++;
      for (const [name, count] of Object.entries(partition.counts())) totals[name as keyof typeof totals] += count;
    }
    return totals;
  }

  async open(leases: Lease[]): Promise<void> {
    const opened = leases.map((lease) => new Partition(this.context, lease));
    for (const partition of opened) {
      this.partitions.get(partition.lease.partition)?.close();
      this.partitions.set(partition.lease.partition, partition);
    }
    try {
      const [journal, [residents = []]] = await Promise.all([
        this.store.journal(leases.map(({ partition }) => partition)),
        this.store.find([RESIDENT_KEY]),
      ]);
      await Promise.all(
        opened.map((partition) =>
          partition.open(
            journal.filter((row) => row.partition === partition.lease.partition),
            residents.filter((stream) => partitionOf(stream) === partition.lease.partition),
          ),
        ),
      );
      await this.wakeDue();
    } catch (err) {
      this.context.log.warn({ err }, "partitions did not open");
      for (const partition of opened) partition.lose();
    }
  }

  /** At once. What was taken but not committed is still in its sender's outbox. */
  drop(ids: number[]): void {
    for (const id of ids) this.partitions.get(id)?.lose();
  }

  /** Commits what is decided first, so that the next owner has less to repeat. */
  async handOver(ids: number[]): Promise<void> {
    const leaving = ids.flatMap((id) => this.partitions.get(id) ?? []);
    for (const partition of leaving) {
      partition.stopListening();
      partition.saveSettled();
    }
    await this.context.committer.flush();
    for (const partition of leaving) partition.lose();
  }

  stop(): void {
    clearInterval(this.timer);
    this.drop([...this.partitions.keys()]);
  }

  private openPartitions(): Partition[] {
    return [...this.partitions.values()].filter(({ isOpen }) => isOpen);
  }

  private async poll(): Promise<void> {
    if (this.polling || this.partitions.size === 0) return;
    this.polling = true;
    try {
      for (const partition of this.openPartitions()) partition.saveSettled();
      await this.wakeDue();
      if (++this.polls % POLLS_PER_TIDY === 0) await this.tidy();
    } catch (err) {
      this.context.log.warn({ err }, "a poll for timers failed");
    } finally {
      this.polling = false;
    }
  }

  private async wakeDue(): Promise<void> {
    const ids = this.openPartitions().map(({ lease }) => lease.partition);
    for (const stream of await this.store.due(ids, Date.now() + TIMER_HORIZON / 2, MAX_WAKES_PER_POLL)) {
      const partition = this.partitions.get(partitionOf(stream));
      if (partition?.isOpen) partition.wake(stream);
    }
  }

  private async tidy(): Promise<void> {
    const trims = this.openPartitions().flatMap((partition) => {
      const below = partition.tidy();
      return below === undefined ? [] : { ...partition.lease, below };
    });
    if (trims.length > 0) await this.store.trimJournal(trims);
  }
}
