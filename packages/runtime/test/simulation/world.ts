import type { Bus } from "../../src/index.ts";
import type { JournalPlace, Lease, PartitionWrite, Store, StreamRow } from "../../src/streams/store.ts";

/** mulberry32. */
export function seededRandom(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export interface Weather {
  random(): number;
  /** Faults stop when it is cleared, so that the run can settle. */
  stormy: boolean;
}

const chance = (weather: Weather, odds: number) => weather.random() < odds && weather.stormy;
const later = (weather: Weather, most: number) =>
  new Promise((resolve) => setTimeout(resolve, weather.random() * most));

/** Loses, repeats and reorders messages. */
export class FaultyNetwork {
  private readonly subscriptions = new Set<{ subject: string; receive(data: Uint8Array): void }>();

  constructor(private readonly weather: Weather) {}

  connect(): Bus & { cut(): void } {
    const { subscriptions, weather } = this;
    let connected = true;
    return {
      get connected() {
        return connected;
      },
      cut() {
        connected = false;
      },
      publish(subject, data) {
        for (const subscription of subscriptions) {
          if (!connected || subscription.subject !== subject || chance(weather, 0.15)) continue;
          for (let copies = chance(weather, 0.15) ? 2 : 1; copies > 0; copies--) {
            const delay = chance(weather, 0.1) ? 1500 : 5;
            later(weather, delay).then(() => subscriptions.has(subscription) && subscription.receive(data));
          }
        }
      },
      subscribe(subject, receive) {
        const subscription = { subject, receive: (data: Uint8Array) => connected && receive(data) };
        subscriptions.add(subscription);
        return () => subscriptions.delete(subscription);
      },
      onReconnect() {},
      flush: async () => {},
    };
  }
}

/** Ways to break the store, to show that the checkers notice. */
export type Sabotage = "no fence" | "no journal" | "no trimming" | "no wake-ups" | "answers before it writes";

/** The contract of `Store`, with slow commits, failed commits, and commits that succeed but report failure. */
export class FaultyStore implements Store {
  readonly events = new Map<string, PartitionWrite["events"]>();
  private readonly epochs = new Map<number, number>();
  private readonly rows = new Map<string, StreamRow & { partition: number }>();
  private entries: { partition: number; position: number; entry: Uint8Array; envelopes: Uint8Array }[] = [];

  constructor(
    private readonly weather: Weather,
    private readonly sabotage?: Sabotage,
  ) {}

  get journalSize() {
    return this.entries.length;
  }

  claim(partition: number): Lease {
    const epoch = (this.epochs.get(partition) ?? 0) + 1;
    this.epochs.set(partition, epoch);
    return { partition, epoch };
  }

  holds({ partition, epoch }: Lease) {
    return this.epochs.get(partition) === epoch;
  }

  async load(wanted: { stream: string }[]) {
    await later(this.weather, 5);
    return wanted.map(({ stream }) => {
      const { snapshot, wakeAt, keys = [] } = this.rows.get(stream) ?? {};
      return {
        snapshot,
        wakeAt,
        keys,
        events: (this.events.get(stream) ?? []).slice(snapshot?.version).map(({ data }) => data),
      };
    });
  }

  async commit(writes: PartitionWrite[]) {
    const applied = later(this.weather, chance(this.weather, 0.05) ? 800 : 5).then(() => {
      if (chance(this.weather, 0.02)) throw new Error("the connection broke before the commit");
      return writes
        .filter((write) => this.sabotage === "no fence" || this.holds(write))
        .map((write) => this.apply(write));
    });
    if (this.sabotage === "answers before it writes") {
      applied.catch(() => {});
      return writes.map(({ partition }) => partition);
    }
    const held = await applied;
    if (chance(this.weather, 0.02)) throw new Error("the connection broke after the commit");
    return held;
  }

  async journal(partitions: number[]) {
    await later(this.weather, 5);
    return this.sabotage === "no journal" ? [] : this.entries.filter(({ partition }) => partitions.includes(partition));
  }

  async envelopes(places: JournalPlace[]) {
    await later(this.weather, 5);
    return places.map(
      (place) =>
        this.entries.find(({ partition, position }) => partition === place.partition && position === place.position)
          ?.envelopes ?? new Uint8Array(),
    );
  }

  async trimJournal(trims: (Lease & { below: number })[]) {
    if (this.sabotage === "no trimming") return;
    for (const trim of trims.filter((lease) => this.holds(lease))) {
      this.entries = this.entries.filter(
        ({ partition, position }) => partition !== trim.partition || position >= trim.below,
      );
    }
  }

  async due(partitions: number[], time: number) {
    if (this.sabotage === "no wake-ups") return [];
    const rows = [...this.rows.values()];
    return rows
      .filter(({ partition, wakeAt }) => partitions.includes(partition) && (wakeAt ?? time) < time)
      .map(({ stream }) => stream);
  }

  async find(keys: string[]) {
    return keys.map((key) =>
      [...this.rows.values()].filter((row) => row.keys.includes(key)).map(({ stream }) => stream),
    );
  }

  /** It leaves out Postgres's unique (stream, version), so that the fence alone is on trial. */
  private apply({ partition, position, journal, envelopes, events, streams }: PartitionWrite) {
    this.entries.push({ partition, position, entry: journal, envelopes });
    for (const event of events) this.events.set(event.stream, [...(this.events.get(event.stream) ?? []), event]);
    for (const row of streams) {
      this.rows.set(row.stream, { ...row, partition, snapshot: row.snapshot ?? this.rows.get(row.stream)?.snapshot });
    }
    return partition;
  }
}
