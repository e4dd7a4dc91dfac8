import type { AnyAggregate } from "./aggregate.ts";
import { encodeSnapshot, FINISHED } from "./replay.ts";
import type { StoredStream, StreamRow } from "./store.ts";

export const RESIDENT_KEY = "resident";
const SNAPSHOT_EVERY = 50;

type Events = { data: Uint8Array }[];

/** What a stream is found by. */
function handlesOf(aggregate: AnyAggregate, state: unknown): Pick<StreamRow, "keys" | "wakeAt"> {
  const keys = [...(aggregate.keys?.(state) ?? []), ...(aggregate.resident?.(state) ? [RESIDENT_KEY] : [])];
  const deadline = aggregate.deadline?.(state);
  return { keys, wakeAt: deadline === undefined ? undefined : Math.ceil(deadline) };
}

export function rowWithSnapshot(aggregate: AnyAggregate, state: unknown, version: number): Omit<StreamRow, "stream"> {
  const data = aggregate.finished?.(state) ? FINISHED : encodeSnapshot(state);
  return { snapshot: { version, data }, ...handlesOf(aggregate, state) };
}

/** What Postgres holds of a stream beside its events, and when that must be written again. */
export class StoredRow {
  private wakeAt: number | undefined;
  private keys: string[];
  private snapshotBytes: number;
  private tailEvents: number;
  private tailBytes: number;

  constructor({ wakeAt, keys, snapshot, events }: StoredStream) {
    this.wakeAt = wakeAt;
    this.keys = keys;
    this.snapshotBytes = snapshot?.data.length ?? 0;
    this.tailEvents = events.length;
    this.tailBytes = events.reduce((sum, { length }) => sum + length, 0);
  }

  get isResident(): boolean {
    return this.keys.includes(RESIDENT_KEY);
  }

  /** The row for `state`, which `events` have brought to `version`; `undefined` when the stored one will do. */
  next(
    aggregate: AnyAggregate,
    { state, version }: { state: unknown; version: number },
    events: Events,
    woken: boolean,
  ): Omit<StreamRow, "stream"> | undefined {
    const { keys, wakeAt } = handlesOf(aggregate, state);
    if (events.length > 0 && aggregate.finished?.(state))
      return { snapshot: { version, data: FINISHED }, wakeAt, keys };
    // A stored wake-up that is too early costs only a look, so it is put right when it comes and not at each change.
    const moved = woken ? wakeAt !== this.wakeAt : (wakeAt ?? Infinity) < (this.wakeAt ?? Infinity);
    // Waiting for the tail to rival the snapshot keeps the cost of snapshots linear for a large state.
    const snapshotDue =
      this.tailEvents + events.length >= SNAPSHOT_EVERY && (this.tailBytes + sizeOf(events)) * 8 >= this.snapshotBytes;
    if (!moved && !snapshotDue && keys.join("\n") === this.keys.join("\n")) return undefined;
    return { snapshot: snapshotDue ? { version, data: encodeSnapshot(state) } : undefined, wakeAt, keys };
  }

  written(events: Events, row: StreamRow | undefined): void {
    this.tailEvents += events.length;
    this.tailBytes += sizeOf(events);
    if (!row) return;
    ({ wakeAt: this.wakeAt, keys: this.keys } = row);
    if (!row.snapshot) return;
    this.snapshotBytes = row.snapshot.data.length;
    this.tailEvents = 0;
    this.tailBytes = 0;
  }
}

const sizeOf = (events: Events): number => events.reduce((sum, { data }) => sum + data.length, 0);
