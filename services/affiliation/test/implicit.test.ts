import { GroupStatus, ImplicitAffiliation_Step as Step } from "@mcptt/proto/bus";
import { expect, test } from "vitest";
import { getUserGroups } from "../src/user/groups.ts";
import { uri } from "./messages.ts";
import { givenAffiliated, type World } from "./world.ts";

const step = (world: World, step: Step, group = "ems", clientId = "ann1") =>
  world.signal({
    $case: "implicitAffiliation",
    value: { step, clientId, binding: `binding-${clientId}`, group: uri(group) },
  });
const byCall = (world: World, clientId = "ann1") =>
  world.signal({ $case: "affiliatedByCall", value: { user: uri("ann"), clientId } }, "ems");
const status = (world: World, fields: Partial<GroupStatus>) =>
  world.signal({ $case: "groupStatus", value: GroupStatus.create(fields) }, "ems");
const groupsOf = async (world: World) =>
  (await getUserGroups({ users: [uri("ann")] }, async () => world.ann.state)).users[0]?.clients[0]?.groups ?? [];

test("9.2.2.2.11, .12: an entry that a call asked for counts at once, and the owner is not asked", async () => {
  const world = await givenAffiliated("fire");
  expect((await step(world, Step.STEP_BEGUN)).sent).toEqual([]);
  expect(await groupsOf(world)).toEqual([uri("fire"), uri("ems")]);
  expect((await step(world, Step.STEP_BEGUN)).events).toEqual([]);
});

test("9.2.2.2.12: N2 holds, and the owner is made to forget a call that got past it", async () => {
  const world = await givenAffiliated("fire", "police", "rescue");
  await step(world, Step.STEP_BEGUN);
  await byCall(world);
  await step(world, Step.STEP_COMPLETED);
  await world.settle();
  expect(await groupsOf(world)).not.toContain(uri("ems"));
  expect(await world.listed("ems")).toEqual([]);
});

test("9.2.2.2.13: an accepted call affiliates, and a later PUBLISH drops the group as usual", async () => {
  const world = await givenAffiliated();
  await step(world, Step.STEP_BEGUN);
  await byCall(world);
  await step(world, Step.STEP_COMPLETED);
  expect(world.told).toEqual({ ann1: { ems: "affiliated" } });
  await world.settle();
  expect((await step(world, Step.STEP_COMPLETED)).events).toEqual([]);
  expect((await step(world, Step.STEP_ABANDONED)).events).toEqual([]);
  expect(await world.listed("ems")).toEqual(["ann1"]);
  await world.publish("ann1", ["fire"]);
  await world.settle();
  expect(world.told).toEqual({ ann1: { fire: "affiliated" } });
  expect(await world.listed("ems")).toEqual([]);
});

test("9.2.2.2.14: a refused call takes only its own entry, here and at the owner", async () => {
  const world = await givenAffiliated("fire", "ems");
  await step(world, Step.STEP_BEGUN, "ems", "ann2");
  await byCall(world, "ann2");
  await world.settle();
  await step(world, Step.STEP_ABANDONED, "ems", "ann2");
  await world.settle();
  expect(await world.listed("ems")).toEqual(["ann1"]);
  expect(world.told?.ann1).toEqual({ fire: "affiliated", ems: "affiliated" });
});

test("9.2.2.2.14: the owner forgets a cancelled call that reached it after the withdrawal", async () => {
  const world = await givenAffiliated();
  await step(world, Step.STEP_BEGUN);
  await step(world, Step.STEP_ABANDONED);
  await world.settle();
  await byCall(world);
  await world.wait(32_000);
  await world.settle();
  expect(await world.listed("ems")).toEqual([]);
});

test.each([
  [["ems"], Step.STEP_ABANDONED],
  [[], Step.STEP_COMPLETED],
])("a PUBLISH of %j while the call is set up does not cost the group", async (listed, outcome) => {
  const world = await givenAffiliated();
  await step(world, Step.STEP_BEGUN);
  await world.publish("ann1", ["fire", ...listed]);
  await step(world, outcome);
  await world.settle();
  expect(world.told).toEqual({ ann1: { fire: "affiliated", ems: "affiliated" } });
});

test("9.2.2.3.7: the client joins the user's entry once, and only an ongoing call is told", async () => {
  const world = await givenAffiliated();
  expect((await byCall(world)).signals).toEqual([]);
  expect((await status(world, { callOngoing: true, revision: 1 })).signals).toEqual([]);
  const { outgoing, signals } = await byCall(world, "ann2");
  expect(outgoing.map(({ to }) => to)).toEqual([`controlling/group/${uri("ems")}`]);
  expect(signals).toEqual([{ $case: "affiliationsChanged", value: { user: uri("ann") } }]);
  expect((await byCall(world, "ann2")).events).toEqual([]);
  expect(await world.listed("ems")).toEqual(["ann1", "ann2"]);
});

test("a call that started from an older list is told to read it again", async () => {
  const world = await givenAffiliated("ems");
  const { signals } = await status(world, { callOngoing: true, revision: 0 });
  expect(signals).toEqual([{ $case: "affiliationsChanged", value: { user: "" } }]);
});

test("9.2.2.2.15: a profile's group waits for its owner, and stays within N2", async () => {
  const world = await givenAffiliated("fire", "police");
  await step(world, Step.STEP_CONFIGURED, "ems");
  await step(world, Step.STEP_CONFIGURED, "rescue");
  expect(world.told.ann1.ems).toBe("affiliating");
  await world.settle();
  expect(world.told.ann1).toEqual({ fire: "affiliated", police: "affiliated", ems: "affiliated" });
});
