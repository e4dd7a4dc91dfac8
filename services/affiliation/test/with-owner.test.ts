import { expect, test } from "vitest";
import { givenAffiliated } from "./world.ts";

test("9.2.2.2.7: a client is told affiliated only once the owner lists it", async () => {
  const world = await givenAffiliated();
  await world.publish("ann1", ["fire", "closed"]);
  expect(world.told).toEqual({ ann1: { fire: "affiliating", closed: "affiliating" } });
  await world.settle();
  expect(world.told).toEqual({ ann1: { fire: "affiliated" } });
  expect(await world.listed("fire")).toEqual(["ann1"]);
  await world.publish("ann1", []);
  await world.settle();
  expect(world.told).toEqual({ ann1: {} });
  expect(await world.listed("fire")).toEqual([]);
});
