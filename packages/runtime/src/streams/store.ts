import type { RefusalRecord } from "./decision.ts";

/** The right to write a partition. */
export interface Lease {
  partition: number;
  epoch: number;
}

export interface StoredStream {
  /** Present when it is newer than the version that was asked for. */
  snapshot: { version: number; data: Uint8Array } | undefined;
  /** Those after the snapshot, or after the version that was asked for. */
  events: Uint8Array[];
  wakeAt: number | undefined;
  keys: string[];
  /** How many streams the store has erased. When it moves, a cached version may be one of an earlier stream. */
  erased?: number;
}

export interface StreamRow {
  stream: string;
  /** Absent keeps the stored one. */
  snapshot: StoredStream["snapshot"];
  wakeAt: number | undefined;
  keys: string[];
}

export interface PartitionWrite extends Lease {
  position: number;
  /** An encoded `JournalEntry`. */
  journal: Uint8Array;
  /** An encoded `Batch` of what the entry sent. */
  envelopes: Uint8Array;
  events: { stream: string; version: number; type: string; data: Uint8Array }[];
  streams: StreamRow[];
  refusals: (RefusalRecord & { stream: string })[];
}

export interface JournalPlace {
  partition: number;
  position: number;
}

export interface Store {
  load(wanted: { stream: string; after: number }[]): Promise<StoredStream[]>;
  /** Atomic. Returns the partitions written: those whose epoch was still current. */
  commit(writes: PartitionWrite[]): Promise<number[]>;
  /** In order of position. */
  journal(partitions: number[]): Promise<(JournalPlace & { entry: Uint8Array })[]>;
  /** The `envelopes` written at each place; empty once it has been trimmed. */
  envelopes(places: JournalPlace[]): Promise<Uint8Array[]>;
  trimJournal(trims: (Lease & { below: number })[]): Promise<void>;
  /** Deletes all of a stream. Says whether the lease was still current. */
  erase(lease: Lease, stream: string): Promise<boolean>;
  /** Streams whose `wakeAt` is before `time`, the earliest first. */
  due(partitions: number[], time: number, limit: number): Promise<string[]>;
  /** The streams that have each key. */
  find(keys: string[]): Promise<string[][]>;
}
