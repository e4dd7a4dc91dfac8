import { expect, test } from "vitest";
import { simulate } from "./simulate.ts";
import type { Sabotage } from "./world.ts";

const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 20);

test.each(Array.from({ length: SEEDS }, (_, index) => index + 1))("seed %i keeps every guarantee", async (seed) => {
  expect((await simulate(seed)).broken).toEqual([]);
});

test("a seed decides the whole run", async () => {
  const [first, again, other] = [await simulate(7), await simulate(7), await simulate(8)];
  expect(again.history).toEqual(first.history);
  expect(other.history).not.toEqual(first.history);
});

test.each<[Sabotage, string[]]>([
  ["no fence", ["one writer", "same answer"]],
  ["no journal", ["effect once", "at least once", "in order"]],
  ["no trimming", ["bounded journal"]],
  ["no wake-ups", ["timers fire once"]],
  ["answers before it writes", ["commit, then send"]],
])("a store with the fault '%s' breaks %j", async (sabotage, invariants) => {
  const broken: string[] = [];
  for (const seed of [1, 2, 3]) broken.push(...(await simulate(seed, sabotage)).broken);
  expect(broken).toEqual(expect.arrayContaining(invariants));
});
