import { filterPart, readPresence } from "@mcptt/mcptt";
import { allSubscriptions, table } from "@mcptt/runtime";
import { header, MAX_EXPIRES } from "@mcptt/sip";
import { describe, expect, test } from "vitest";
import { about, answerOf, onlyTuple, presenceRequest, requestsIn, statusesIn, trustedPeer, uri } from "./messages.ts";
import { givenAffiliated, peerOf, World } from "./world.ts";

describe("9.2.2.2.4", () => {
  test.each([
    ["ann2", "200"],
    ["dispatch1", "200"],
    ["bob1", "403 9.2.2.2.4 4"],
    ["stranger1", "404 141 9.2.2.2.4 2"],
  ])("2 and 4: %s gets %s", async (client, answer) => {
    const outcome = await (await givenAffiliated("fire")).subscribe(client);
    expect(answerOf(outcome)).toBe(answer);
    expect(requestsIn(outcome, "NOTIFY").map(statusesIn)).toEqual(
      answer === "200" ? [{ ann1: { fire: "affiliated" } }] : [],
    );
  });

  test.each([
    ["dispatch", "200"],
    ["bob", "403 9.2.2.2.4 4"],
  ])("3: at the terminating identity, calling user %s gets %s", async (caller, answer) => {
    const request = presenceRequest("SUBSCRIBE", "terminating", "partner", { parts: [about("ann", caller)] });
    expect(answerOf(await new World().send(request, trustedPeer))).toBe(answer);
  });

  test("5: any Expires is granted, and an hour where there is none", async () => {
    for (const [expires, granted] of [
      [MAX_EXPIRES, "4294967295"],
      [60, "60"],
      [undefined, "3600"],
    ]) {
      const { messages } = await new World().subscribe("ann1", { headers: { expires } });
      expect(header(messages[0], "expires")).toBe(granted);
      expect(header(messages[1], "subscription-state")).toBe(`active;expires=${granted}`);
    }
  });
});

describe("9.2.2.2.5", () => {
  test("a filter hides other clients, and their changes", async () => {
    const world = new World();
    await world.subscribe("ann1", { parts: [about("ann"), onlyTuple("ann1")] });
    await world.publish("ann2", ["ems"]);
    await world.settle();
    expect(world.notifies).toHaveLength(1);
    await world.publish("ann1", ["fire"]);
    expect(world.told).toEqual({ ann1: { fire: "affiliating" } });
  });

  test("a filter for another user is refused", async () => {
    const parts = [about("ann"), filterPart({ entity: uri("bob") })];
    expect(answerOf(await new World().subscribe("ann1", { parts }))).toBe("400");
  });

  test("a subscriber's own tuple comes first", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann2", ["ems"]);
    const [notify] = requestsIn(await world.subscribe("ann2"), "NOTIFY");
    expect(readPresence(notify).tuples.map(({ id }) => id)).toEqual(["ann2", "ann1"]);
  });

  test("a subscription that is not refreshed ends by the stream's timer", async () => {
    const world = new World();
    await world.subscribe("ann1", { headers: { expires: 60 } });
    await world.wait(60_000);
    expect(header(world.notifies.at(-1), "subscription-state")).toBe("terminated;reason=timeout");
  });
});

describe("7.3.5", () => {
  test("log-off withdraws what that sign-in published under any tuple id, and ends its subscriptions", async () => {
    const world = await givenAffiliated();
    await world.subscribe("ann2");
    await world.publish("ann1", ["fire", "ems"], { tuple: "made-up" });
    await world.publish("ann2", ["fire"]);
    await world.settle();
    const notifies = requestsIn(await world.logOff("ann1"), "NOTIFY");
    expect(notifies.map((notify) => header(notify, "subscription-state").split(";")[0])).toEqual([
      "terminated",
      "active",
    ]);
    await world.settle();
    expect(world.told).toEqual({ ann2: { fire: "affiliated" } });
    expect([await world.listed("fire"), await world.listed("ems")]).toEqual([["ann2"], []]);
  });

  test("nothing is left after the last log-off, and a second signal does nothing", async () => {
    const world = await givenAffiliated("fire");
    await world.logOff("ann1");
    await world.settle();
    const { clients, owners, subscriptions } = world.ann.state;
    expect([clients.size, table.entries(owners), allSubscriptions(subscriptions)]).toEqual([0, [], []]);
    expect(allSubscriptions(world.group("fire").state.subscriptions)).toEqual([]);
    expect((await world.logOff("ann1")).events).toEqual([]);
  });

  test("a log-off that arrives late spares what the next sign-in has published", async () => {
    const world = await givenAffiliated("fire");
    world.bindings[0].id = "binding-again";
    await world.publish("ann1", ["fire"]);
    await world.logOff("ann1");
    await world.settle();
    expect(await world.listed("fire")).toEqual(["ann1"]);
  });

  test.each(["before", "after"])(
    "a watcher of another user is cut off when it logs off %s its stream knows",
    async (when) => {
      const world = new World();
      const dispatch = world.userStream("dispatch");
      const { signals, outgoing } = await world.subscribe("dispatch1");
      expect(outgoing.at(-1).to).toBe(`affiliation/user/${uri("dispatch")}`);
      const logOff = () => {
        world.bindings = [];
        return dispatch.whenSignal({
          $case: "clientUnbound",
          value: { clientId: "dispatch1", binding: "binding-dispatch1" },
        });
      };
      const steps = [() => dispatch.whenSignal(signals[0]), logOff];
      const [first, second] = when === "after" ? steps : steps.toReversed();
      const toOthers = ({ outgoing }) => outgoing.map(({ to }) => to).filter((to) => !to.endsWith(uri("dispatch")));
      expect(toOthers(await first())).toEqual([]);
      const passed = await second();
      expect(toOthers(passed)).toEqual([`affiliation/user/${uri("ann")}`]);
      const [notify] = (await world.ann.whenSignal(passed.signals[0])).messages;
      expect(header(notify, "subscription-state")).toBe("terminated;reason=rejected");
      expect(dispatch.state.watched?.size ?? 0).toBe(0);
    },
  );
});

test("other methods in a subscription's dialog are refused", async () => {
  const request = { ...presenceRequest("BYE", "participating", "radio-ann", {}), toTag: "any" };
  expect(answerOf(await new World().send(request, peerOf("ann1")))).toBe("405");
});
