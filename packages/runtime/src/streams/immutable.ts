export function withEntry<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key, value: Value): ReadonlyMap<Key, Value> {
  return new Map(map).set(key, value);
}

export function withoutEntry<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key): ReadonlyMap<Key, Value> {
  const copy = new Map(map);
  copy.delete(key);
  return copy;
}

/** Changes some fields of an entry, if it is there. */
export function withChange<Key, Value>(
  map: ReadonlyMap<Key, Value>,
  key: Key,
  change: Partial<Value> | ((value: Value) => Partial<Value>),
): ReadonlyMap<Key, Value> {
  const value = map.get(key);
  if (value === undefined) return map;
  return withEntry(map, key, { ...value, ...(typeof change === "function" ? change(value) : change) });
}
