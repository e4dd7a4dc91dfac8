import { LRUCache } from "lru-cache";
import { batched } from "../batched.ts";
import { required } from "../required.ts";
import { Unavailable } from "../unavailable.ts";
import type { DomainEvent, StreamType } from "./aggregate.ts";
import { replay, type Versioned } from "./replay.ts";
import type { Store } from "./store.ts";

const CACHED_STREAMS = 5000;

const unavailable = (error: unknown): never => {
  throw new Unavailable(`Postgres: ${error instanceof Error ? error.message : error}`);
};

/** Committed state from any replica. Each read catches up from Postgres, so it sees whatever anyone has been told. */
export class StreamReader<State, Event extends DomainEvent> {
  private readonly cache = new LRUCache<string, Versioned<State>>({ max: CACHED_STREAMS });

  constructor(
    private readonly store: Store,
    private readonly type: StreamType<State, Event>,
  ) {}

  readonly read: (id: string) => Promise<State> = batched(async (ids: string[]) => {
    const empty = { state: this.type.initial, version: 0 };
    const known = new Map(ids.map((id) => [id, this.cache.get(id) ?? empty]));
    const wanted = [...known].map(([id, { version }]) => ({ stream: `${this.type.kind}/${id}`, after: version }));
    const stored = await this.store.load(wanted).catch(unavailable);
    for (const [index, [id, base]] of [...known].entries()) {
      const current = replay(this.type, base, required(stored[index]));
      known.set(id, current);
      if (current.version > (this.cache.peek(id)?.version ?? 0)) this.cache.set(id, current);
    }
    return ids.map((id) => required(known.get(id)).state);
  });

  /** The ids of the streams whose `keys` hold `key`. */
  readonly find: (key: string) => Promise<string[]> = batched(async (keys: string[]) => {
    const prefix = `${this.type.kind}/`;
    const found = await this.store.find(keys).catch(unavailable);
    return found.map((streams) =>
      streams.flatMap((stream) => (stream.startsWith(prefix) ? stream.slice(prefix.length) : [])),
    );
  });
}
