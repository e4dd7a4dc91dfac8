import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeSnapshot, encodeSnapshot } from "../src/streams/replay.ts";
import { type Table, table } from "../src/streams/table.ts";

test("a table holds what a Map would, small or split, and never changes in place", () => {
  const changes = fc.array(fc.tuple(fc.nat(300).map(String), fc.option(fc.nat())), { maxLength: 400, size: "max" });
  const property = fc.property(changes, (steps) => {
    const model = new Map();
    let present: Table<number> = new Map();
    for (const [key, value] of steps) {
      const before = present;
      present = value === null ? table.without(before, key) : table.with(before, key, value);
      expect([table.get(before, key), table.get(present, key)]).toEqual([model.get(key), value ?? undefined]);
      if (value === null) model.delete(key);
      else model.set(key, value);
    }
    expect(new Map(table.entries(decodeSnapshot(encodeSnapshot(present))))).toEqual(model);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a change to a large table copies a small part of it", () => {
  let before: Table<number> = new Map();
  for (let n = 0; n < 10_000; n++) before = table.with(before, `sip:user-${n}@mcptt.test`, n);
  const copied = table.with(before, "one more", 0).filter((shard) => !before.includes(shard));
  expect(copied).toHaveLength(1);
  expect(copied[0].size).toBeLessThan(300);
});
