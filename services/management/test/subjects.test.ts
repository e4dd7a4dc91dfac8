import { Group } from "@mcptt/proto/fleet";
import fc from "fast-check";
import { expect, test } from "vitest";
import { groups } from "../src/fleet/subjects.ts";

const member = fc.record({ id: fc.constantFrom("a", "b", "c", "d"), priority: fc.nat(2) });
const group = fc.option(
  fc
    .record({
      id: fc.constant("g"),
      disabled: fc.boolean(),
      members: fc.uniqueArray(member, { selector: ({ id }) => id }),
    })
    .map((document) => Group.create({ document })),
  { nil: undefined },
);

const unordered = (state: Group | undefined) =>
  state && { ...state.document, members: new Set(state.document?.members) };

test("a group's events lead to the wanted group, after which nothing is left to change", () => {
  const property = fc.property(group, group, (state, wanted) => {
    const next = groups.evolve(state, groups.decide(state, wanted));
    expect(unordered(next)).toEqual(unordered(wanted));
    expect(groups.decide(next, wanted)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a member's new priority is one event", () => {
  const withPriority = (priority: number) =>
    Group.create({ document: { members: [{ id: "a" }, { id: "b", priority }] } });
  expect(groups.decide(withPriority(1), withPriority(5))).toMatchObject([
    { $case: "memberChanged", value: { id: "b", priority: 5 } },
  ]);
});
