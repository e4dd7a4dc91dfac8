import { PARTITIONS, partitionOf } from "../bus/address.ts";
import { required } from "../required.ts";
import { withEntry, withoutEntry } from "./immutable.ts";

type Shard<Value> = ReadonlyMap<string, Value>;

/**
 * A map in a stream's state that may hold thousands of entries, in no order. A large one is split by a hash that is
 * fixed for good, so that a change copies a 64th of it.
 */
export type Table<Value> = Shard<Value> | Shard<Value>[];

const SPLIT_AT = 64;

export function split<Value>(whole: Iterable<[string, Value]>): Shard<Value>[] {
  const shards = Array.from({ length: PARTITIONS }, () => new Map<string, Value>());
  for (const [key, value] of whole) shards[partitionOf(key)]?.set(key, value);
  return shards;
}

function change<Value>(from: Table<Value>, key: string, apply: (shard: Shard<Value>) => Shard<Value>): Table<Value> {
  if (Array.isArray(from)) return from.with(partitionOf(key), apply(required(from[partitionOf(key)])));
  const whole = apply(from);
  return whole.size > SPLIT_AT ? split(whole) : whole;
}

export const table = {
  get: <Value>(from: Table<Value>, key: string): Value | undefined =>
    (Array.isArray(from) ? from[partitionOf(key)] : from)?.get(key),

  with: <Value>(from: Table<Value>, key: string, value: Value): Table<Value> =>
    change(from, key, (shard) => withEntry(shard, key, value)),

  without: <Value>(from: Table<Value>, key: string): Table<Value> =>
    change(from, key, (shard) => withoutEntry(shard, key)),

  entries: <Value>(from: Table<Value>): [string, Value][] =>
    Array.isArray(from) ? from.flatMap((shard) => [...shard]) : [...from],
};

export const isSplit = (value: unknown): value is Shard<unknown>[] =>
  Array.isArray(value) && value.length === PARTITIONS && value.every((shard) => shard instanceof Map);
