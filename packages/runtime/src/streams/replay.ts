import type { DomainEvent, StreamType } from "./aggregate.ts";
import type { StoredStream } from "./store.ts";

const SNAPSHOT_FORMAT = 1;

/** The snapshot of a finished stream. */
export const FINISHED: Uint8Array = new Uint8Array();

export interface Versioned<State> {
  state: State;
  version: number;
}

/** JSON, with Maps as {"$map": entries} and bytes as {"$bytes": base64}. */
export function encodeSnapshot(state: unknown): Uint8Array {
  const json = JSON.stringify({ format: SNAPSHOT_FORMAT, state }, function (this: Record<string, unknown>, key, value) {
    // A Buffer's toJSON has already run on `value`.
    const original = this[key];
    if (original instanceof Map) return { $map: [...original] };
    return original instanceof Uint8Array ? { $bytes: Buffer.from(original).toString("base64") } : value;
  });
  return Buffer.from(json);
}

export function decodeSnapshot<State>(data: Uint8Array): State {
  const { format, state } = JSON.parse(Buffer.from(data).toString(), (_key, value) => {
    if (value?.$map) return new Map(value.$map);
    return value?.$bytes === undefined ? value : Buffer.from(value.$bytes, "base64");
  });
  if (format !== SNAPSHOT_FORMAT) throw new Error(`snapshot format ${format} is from a later release`);
  return state;
}

/** Brings `base` up to what was loaded. */
export function replay<State, Event extends DomainEvent>(
  type: StreamType<State, Event>,
  base: Versioned<State>,
  { snapshot, events }: StoredStream,
): Versioned<State> {
  let { state, version } = snapshot
    ? {
        state: { ...type.initial, ...(snapshot.data.length > 0 && decodeSnapshot<State>(snapshot.data)) },
        version: snapshot.version,
      }
    : base;
  for (const data of events) {
    const { event } = type.codec.decode(data);
    version++;
    if (!event) throw new Error(`event ${version} is from a later release`);
    state = type.evolve(state, event);
  }
  return { state, version };
}
