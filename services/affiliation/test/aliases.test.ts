import { aliasForm, filterPart, presencePart, readPresence } from "@mcptt/mcptt";
import { MAX_EXPIRES } from "@mcptt/sip";
import { expect, test } from "vitest";
import { ALIASES } from "../src/subject.ts";
import { about, answerOf, nameOf, onlyTuple, presenceRequest, requestsIn, trustedPeer, uri } from "./messages.ts";
import { World } from "./world.ts";

const CONTROLLING = { address: "controlling/private/call", flow: undefined };
const fleetChanged = { $case: "documentsChanged", value: { position: 1 } } as const;

async function givenAliases() {
  const world = new World(ALIASES);
  for (const profile of world.profiles) profile.allow.push("takeover-functional-alias-other-user");
  await world.subscribe("ann1");
  const toOwner = (method, alias, user, part, headers = {}, peer = trustedPeer) =>
    world.send(
      presenceRequest(method, "controlling", "partner", { headers, parts: [about(alias, user), part] }),
      peer,
      alias,
    );
  const resolve = (alias = "medic", user = "dispatch", headers = {}, filter = onlyTuple(uri(user))) =>
    toOwner("SUBSCRIBE", alias, user, filter, { expires: 0, ...headers }, CONTROLLING);
  return {
    world,
    resolve,
    async activate(client, aliases, takeOver = false) {
      const tuples = [{ id: client, affiliations: aliases.map((alias) => ({ group: uri(alias) })), takeOver }];
      const outcome = await world.request(client, "PUBLISH", {
        parts: [about("ann"), presencePart({ entity: uri("ann"), tuples }, aliasForm)],
      });
      await world.settle();
      return outcome;
    },
    /** As another user's server would. */
    async hold(user, takeOver = false) {
      const tuples = [{ id: uri(user), affiliations: [{ client: uri(user) }], takeOver }];
      const outcome = await toOwner(
        "PUBLISH",
        "medic",
        user,
        presencePart({ entity: uri("medic"), tuples }, aliasForm),
      );
      await world.settle();
      return outcome;
    },
    told: () => readPresence(world.notifies.at(-1), aliasForm).tuples[0]?.affiliations[0]?.status,
    async holders() {
      const [notify] = requestsIn(await resolve(), "NOTIFY");
      return readPresence(notify, aliasForm).tuples.map(({ id }) => nameOf(id));
    },
  };
}

test("9A.2.2.2.3: a user holds an alias once, until its last client lets go", async () => {
  const { world, activate, holders } = await givenAliases();
  await activate("ann1", ["medic"]);
  await activate("ann2", ["medic"]);
  await activate("ann1", []);
  expect(await holders()).toEqual(["ann"]);
  await world.logOff("ann2");
  await world.settle();
  expect(await holders()).toEqual([]);
});

test("9A.2.2.2.3: an alias outside the list, and another user's PUBLISH, change nothing", async () => {
  const { activate } = await givenAliases();
  const outcomes = [await activate("ann1", ["medic", "chief"]), await activate("dispatch1", ["medic"])];
  expect(outcomes.map(answerOf)).toEqual(["403 201 9A.2.2.2.3", "403 9A.2.2.2.3 4"]);
  expect(outcomes.flatMap(({ events }) => events)).toEqual([]);
});

test("9A.2.2.3.3: a full alias is offered for a minute, and taken only when asked", async () => {
  const { world, activate, hold, holders, told } = await givenAliases();
  await hold("bob");
  await activate("ann1", ["medic"]);
  expect([told(), await holders()]).toEqual(["take-over-possible", ["bob"]]);
  await world.wait(60_000);
  expect(told()).toBeUndefined();
  await activate("ann1", ["medic"], true);
  expect([told(), await holders()]).toEqual(["affiliated", ["ann"]]);
  await hold("bob", true);
  expect([told(), await holders()]).toEqual([undefined, ["bob"]]);
});

test.each([
  ["the alias", (world) => Object.assign(world.aliases.get(uri("medic")), { allowTakeover: false })],
  ["the user", (world) => Object.assign(world.profiles[0], { allow: [] })],
])("9A.2.2.3.3: no take-over without the permission of %s", async (_, forbid) => {
  const { world, activate, hold, holders, told } = await givenAliases();
  forbid(world);
  await hold("bob");
  await activate("ann1", ["medic"], true);
  expect([told(), await holders()]).toEqual([undefined, ["bob"]]);
});

test("an activation expires on both sides", async () => {
  const { world, activate, holders, told } = await givenAliases();
  await activate("ann1", ["medic"]);
  await world.wait(MAX_EXPIRES * 1000);
  expect(await holders()).toEqual([]);
  expect(told()).not.toBe("affiliated");
});

test("a lower limit keeps the longest-standing holders", async () => {
  const { world, activate, hold, holders, told } = await givenAliases();
  const medic = Object.assign(world.aliases.get(uri("medic")), { maxActive: 2 });
  await hold("bob");
  await activate("ann1", ["medic"]);
  medic.maxActive = 1;
  await world.signal(fleetChanged, "medic");
  await world.settle();
  expect([told(), await holders()]).toEqual([undefined, ["bob"]]);
  expect((await world.signal(fleetChanged, "medic")).events).toEqual([]);
});

test("9A.2.2.3.x: each refusal, and a fetch that stores nothing", async () => {
  const { world, resolve } = await givenAliases();
  world.profiles[1].disabled = true;
  const outcomes = [
    await resolve("medic", "ann", {}, onlyTuple(uri("bob"))),
    await resolve("medic", "ann", { expires: 60 }, filterPart({ entity: uri("medic") })),
    await resolve("nowhere"),
    await resolve("medic", "bob"),
    await resolve(),
  ];
  expect(outcomes.map(answerOf)).toEqual([
    "403 9A.2.2.3.x condition 5",
    "423 9A.2.2.3.x 3",
    "403 9A.2.2.3.x 4",
    "403 9A.2.2.3.x 5",
    "200",
  ]);
  expect(outcomes.flatMap(({ events }) => events)).toEqual([]);
});
