import { LRUCache } from "lru-cache";
import { batched } from "../batched.ts";
import { required } from "../required.ts";
import { postgresUnavailable } from "../unavailable.ts";
import type { DomainEvent, StreamType } from "./aggregate.ts";
import { replay, type Versioned } from "./replay.ts";
import type { Store } from "./store.ts";

const CACHED_STREAMS = 5000;

/** Committed state from any replica. Each read catches up from Postgres, so it sees whatever anyone has been told. */
export class StreamReader<State, Event extends DomainEvent> {
  private readonly cache = new LRUCache<string, Versioned<State>>({ max: CACHED_STREAMS });
  private erased: number | undefined = 0;

  constructor(
    private readonly store: Store,
    private readonly type: StreamType<State, Event>,
  ) {}

  readonly read: (id: string) => Promise<State> = batched((ids: string[]) => this.catchUp(ids));

  /** The ids of the streams whose `keys` hold `key`. */
  readonly find: (key: string) => Promise<string[]> = batched(async (keys: string[]) => {
    const prefix = `${this.type.kind}/`;
    const found = await this.store.find(keys).catch(postgresUnavailable);
    return found.map((streams) =>
      streams.flatMap((stream) => (stream.startsWith(prefix) ? stream.slice(prefix.length) : [])),
    );
  });

  private async catchUp(ids: string[]): Promise<State[]> {
    const { erased } = this;
    const empty = { state: this.type.initial, version: 0 };
    const known = new Map(ids.map((id) => [id, this.cache.get(id) ?? empty]));
    const wanted = [...known].map(([id, { version }]) => ({ stream: `${this.type.kind}/${id}`, after: version }));
    const stored = await this.store.load(wanted).catch(postgresUnavailable);
    if (stored[0]?.erased !== erased || this.erased !== erased) {
      this.erased = stored[0]?.erased;
      this.cache.clear();
      return this.catchUp(ids);
    }
    for (const [index, [id, base]] of [...known].entries()) {
      const current = replay(this.type, base, required(stored[index]));
      known.set(id, current);
      if (current.version > (this.cache.peek(id)?.version ?? 0)) this.cache.set(id, current);
    }
    return ids.map((id) => required(known.get(id)).state);
  }
}
