import { readFilter, readInfo, readPresence } from "@mcptt/mcptt";
import { allSubscriptions, sipOf, table } from "@mcptt/runtime";
import { createResponse, header, MAX_EXPIRES, requestInDialog } from "@mcptt/sip";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { answerOf, perGroup, pIdOf, requestsIn, uri } from "./messages.ts";
import { givenAffiliated, peerOf, type World } from "./world.ts";

const OWNER = { address: `affiliation/group/${uri("fire")}`, flow: undefined };
const describeAll = (messages) => messages.map(({ status, method }) => (status ? `${status} ${method}` : method));

/** A NOTIFY that the owner of fire did not write itself. */
function notifyFromOwner(world: World, state: string, part = perGroup("fire", "ann", ["other"])) {
  const [{ dialog }] = allSubscriptions(world.group("fire").state.subscriptions);
  return requestInDialog(dialog, "NOTIFY", { headers: { "subscription-state": state }, parts: [part] });
}

describe("9.2.2.2.6", () => {
  test("the PUBLISH names the user and all its clients, with a new p-id", async () => {
    const world = await givenAffiliated("fire");
    const outcome = await world.publish("ann2", ["fire"], { pId: "mine" });
    const [publish] = requestsIn(outcome, "PUBLISH");
    expect([publish.uri, outcome.outgoing.at(-1).to]).toEqual([uri("controlling"), OWNER.address]);
    expect([header(publish, "event"), header(publish, "expires")]).toEqual(["presence", "4294967295"]);
    expect(readInfo(publish)).toEqual({ requestUri: uri("fire"), callingUserId: uri("ann") });
    expect(readPresence(publish)).toMatchObject({
      entity: uri("fire"),
      tuples: [{ id: uri("ann"), affiliations: [{ client: "ann1" }, { client: "ann2" }] }],
    });
    expect([undefined, "mine", pIdOf(world.traffic[0])]).not.toContain(pIdOf(publish));
    expect(requestsIn(outcome, "SUBSCRIBE")).toEqual([]);
  });

  test("a client is listed by the client ID of its sign-in, which its calls carry, whatever its tuple id", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann2", ["fire"], { tuple: "made-up" });
    await world.settle();
    expect(table.get(world.group("fire").state.members, uri("ann"))?.clients).toEqual(["ann1", "ann2"]);
    expect(world.ann.state.clients.get("made-up")?.groups.get(uri("fire"))?.status).toBe("affiliated");
  });

  test("joining and leaving each take six messages, and the last client ends the subscription", async () => {
    const world = await givenAffiliated("fire");
    const joining = world.traffic.splice(0);
    expect(describeAll(joining)).toEqual([
      "PUBLISH",
      "SUBSCRIBE",
      "200 PUBLISH",
      "200 SUBSCRIBE",
      "NOTIFY",
      "200 NOTIFY",
    ]);
    expect(readFilter(joining[1])).toEqual({ tupleId: uri("ann") });
    await world.publish("ann1", []);
    await world.settle();
    expect(describeAll(world.traffic)).toEqual([
      "SUBSCRIBE",
      "PUBLISH",
      "200 SUBSCRIBE",
      "NOTIFY",
      "200 PUBLISH",
      "200 NOTIFY",
    ]);
    expect(world.traffic.slice(0, 2).map((request) => header(request, "expires"))).toEqual(["0", "0"]);
    expect([world.told, await world.listed("fire")]).toEqual([{ ann1: {} }, []]);
  });

  test("a refusal drops that group and no other", async () => {
    const world = await givenAffiliated("closed", "unknown", "fire");
    expect(world.told).toEqual({ ann1: { fire: "affiliated" } });
    expect(table.entries(world.ann.state.owners).map(([group]) => group)).toEqual([uri("fire")]);
  });

  test("a refusal drops the group from every client, and from the owner's list", async () => {
    const world = await givenAffiliated("fire");
    world.documents.delete(uri("fire"));
    await world.publish("ann2", ["fire"]);
    await world.settle();
    expect([world.told, await world.listed("fire")]).toEqual([{ ann1: {}, ann2: {} }, []]);
  });

  test("a timeout drops the group, and the user is withdrawn until the owner has answered", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann2", ["fire"]);
    await world.timeOut();
    expect(world.told).toEqual({ ann1: {}, ann2: {} });
    await world.timeOut(1);
    await world.settle();
    expect(await world.listed("fire")).toEqual(["ann1"]);
    await world.wait(5000);
    await world.settle();
    expect([await world.listed("fire"), table.entries(world.ann.state.owners)]).toEqual([[], []]);
  });
});

describe("9.2.2.2.7", () => {
  test("a client is affiliated by the owner's NOTIFY, not by its 200", async () => {
    const world = await givenAffiliated();
    await world.publish("ann1", ["fire"]);
    for (let step = 0; step < 4; step++) await world.deliver();
    expect(world.told).toEqual({ ann1: { fire: "affiliating" } });
    await world.deliver();
    expect(world.told).toEqual({ ann1: { fire: "affiliated" } });
  });

  test("the NOTIFY may overtake both 200s", async () => {
    const world = await givenAffiliated();
    await world.publish("ann1", ["fire"]);
    for (const index of [0, 0, 2]) await world.deliver(index);
    expect(world.told).toEqual({ ann1: { fire: "affiliated" } });
    await world.publish("ann1", []);
    await world.settle();
    expect([world.told, allSubscriptions(world.group("fire").state.subscriptions)]).toEqual([{ ann1: {} }, []]);
  });

  test("a SUBSCRIBE that times out drops the group on both sides", async () => {
    const world = await givenAffiliated();
    await world.publish("ann1", ["fire"]);
    await world.timeOut(1);
    await world.settle();
    expect([world.told, await world.listed("fire")]).toEqual([{ ann1: {} }, []]);
  });

  test.each(["active", "terminated;reason=rejected"])(
    "an %s NOTIFY without the client deaffiliates it",
    async (state) => {
      const world = await givenAffiliated("fire", "ems");
      const outcome = await world.send(notifyFromOwner(world, state), OWNER);
      expect(world.told).toEqual({ ann1: { ems: "affiliated" } });
      expect(requestsIn(outcome, "PUBLISH").map((request) => header(request, "expires"))).toEqual(["0"]);
    },
  );

  test.each([
    ["its p-id", true, {}],
    ["another p-id", false, { fire: "affiliating" }],
  ])("an affiliating client is missing from a NOTIFY with %s", async (_, echoes, told) => {
    const world = await givenAffiliated("fire");
    const [publish] = requestsIn(await world.publish("ann2", ["fire"]), "PUBLISH");
    const part = perGroup("fire", "ann", ["ann1"], echoes ? pIdOf(publish) : "old", world.ann.now + 1000);
    await world.send(notifyFromOwner(world, "active", part), OWNER);
    expect(world.told).toEqual({ ann1: { fire: "affiliated" }, ann2: told });
  });

  test("only the owner can notify", async () => {
    const world = await givenAffiliated("fire");
    for (const state of ["active", "terminated"]) {
      expect(answerOf(await world.send(notifyFromOwner(world, state), peerOf("bob1")))).toBe("403 RFC 3261 12.2.2");
    }
  });

  test("the user is published again at half the owner's expiry, and withdrawn at its own", async () => {
    const world = await givenAffiliated("fire");
    expect((await world.wait(MAX_EXPIRES * 500 - 1)).messages).toEqual([]);
    expect(describeAll((await world.wait(1)).messages)).toEqual(["PUBLISH"]);
    await world.settle();
    expect(await world.listed("fire")).toEqual(["ann1"]);
    await world.wait(MAX_EXPIRES * 500);
    await world.settle();
    expect(await world.listed("fire")).toEqual([]);
  });
});

describe("races", () => {
  const CLIENTS = ["ann1", "ann2"];
  const GROUPS = ["fire", "ems", "closed"];
  const publishing = fc.record({ client: fc.constantFrom(...CLIENTS), groups: fc.subarray(GROUPS) });
  const delivering = (fates: string[]) => fc.record({ pick: fc.nat(), fate: fc.constantFrom(...fates) });
  const messageOf = (envelope) => sipOf(envelope).message;

  /** Requests keep their order between two streams; a response may come at any time. */
  async function deliverOne(world: World, { pick, fate }) {
    const eligible = [...world.inFlight.entries()].filter(
      ([index, one]) =>
        messageOf(one).status ||
        !world.inFlight
          .slice(0, index)
          .some((other) => !messageOf(other).status && other.to === one.to && other.from === one.from),
    );
    if (eligible.length === 0) return;
    const [index, envelope] = eligible[pick % eligible.length];
    const message = messageOf(envelope);
    const canGoStale = !message.status && !message.toTag;
    if (fate === "lost" && canGoStale) return void (await world.timeOut(index));
    await world.deliver(index);
    if (fate === "late" && canGoStale) await world.send(createResponse(message, 503), { address: envelope.to });
  }

  const withStatus = (world: World, group: string, status: string) =>
    CLIENTS.filter((client) => world.told[client]?.[group] === status);

  async function run(steps) {
    const world = await givenAffiliated();
    const wanted = {};
    for (const step of steps) {
      if (step.client) {
        wanted[step.client] = step.groups;
        await world.publish(step.client, step.groups);
      } else await deliverOne(world, step);
      for (const group of GROUPS) {
        expect(await world.listed(group)).toEqual(expect.arrayContaining(withStatus(world, group, "affiliated")));
      }
    }
    await world.settle();
    await world.wait(5000);
    await world.settle();
    for (const group of GROUPS) {
      const affiliated = withStatus(world, group, "affiliated");
      expect((await world.listed(group)).toSorted()).toEqual(affiliated);
      expect([...withStatus(world, group, "affiliating"), ...withStatus(world, group, "deaffiliating")]).toEqual([]);
      expect(allSubscriptions(world.group(group).state.subscriptions)).toHaveLength(Math.min(affiliated.length, 1));
      expect(table.get(world.ann.state.owners, uri(group)) !== undefined).toBe(affiliated.length > 0);
    }
    return { world, wanted };
  }

  const schedules = (...fates: string[]) =>
    fc.array(fc.oneof(publishing, { arbitrary: delivering(fates), weight: 4 }), { maxLength: 60, size: "max" });
  const runs = { seed: 24379, numRuns: 30 };

  test("affiliate, deaffiliate, affiliate: the NOTIFY of the first does not confirm the third", async () => {
    const world = await givenAffiliated("fire");
    await world.publish("ann2", ["fire"]);
    await world.publish("ann2", []);
    await world.deliver();
    await world.deliver();
    await world.publish("ann2", ["fire"]);
    expect(describeAll(world.inFlight.map(messageOf))).toEqual(["NOTIFY", "PUBLISH"]);
    await world.deliver();
    expect(world.told.ann2).toEqual({ fire: "affiliating" });
    await world.settle();
    expect([world.told.ann2, await world.listed("fire")]).toEqual([{ fire: "affiliated" }, ["ann1", "ann2"]]);
  });

  test("in any order of delivery, both sides end with each client's last list", async () => {
    const property = fc.asyncProperty(schedules("delivered"), async (steps) => {
      const { world, wanted } = await run(steps);
      for (const group of ["fire", "ems"]) {
        expect(withStatus(world, group, "affiliated")).toEqual(
          CLIENTS.filter((client) => wanted[client]?.includes(group)),
        );
      }
    });
    await fc.assert(property, runs);
  });

  test("with timeouts too, whoever is told affiliated is listed, and the sides end in agreement", async () => {
    await fc.assert(
      fc.asyncProperty(schedules("delivered", "delivered", "lost", "late"), async (steps) => void (await run(steps))),
      runs,
    );
  });
});
