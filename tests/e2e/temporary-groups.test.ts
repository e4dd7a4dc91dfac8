import { randomInt } from "node:crypto";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { framesOf, PASSWORD, radiosOn, type TestRadio } from "../support/radios.ts";

// Each cluster has a loopback address to itself, so any port is free there.
const sipPort = randomInt(5100, 5900);
const NORTH = { domain: "north.test", host: "127.0.0.21" };
const SOUTH = { domain: "south.test", host: "127.0.0.22" };
const north = (name: string) => `sip:${name}@${NORTH.domain}`;
const south = (name: string) => `sip:${name}@${SOUTH.domain}`;

function start(own: typeof NORTH, other: typeof NORTH, groups: object[]) {
  const allow = ["private-call", "private-call-participation"];
  const users = ["a", "b", "c"].map((name) => ({ id: `sip:${name}@${own.domain}`, password: PASSWORD, allow }));
  const partner = {
    domain: other.domain,
    addresses: [other.host],
    nextHop: `sip:${other.host}:${sipPort}`,
    mutualAid: "untrusted",
  };
  return startCluster({ bind: own.host, sipPort, fleet: { domain: own.domain, users, groups, partners: [partner] } });
}

const prearranged = (id: string, members: string[], more = {}) => ({ id, kind: "prearranged", members, ...more });
const clusters: Cluster[] = [];
const [inNorth, inSouth] = [0, 1].map((index) => radiosOn(() => clusters[index]));
const northRadio = (name: string, ...groups: string[]) => inNorth.signIn(0, { user: north(name), groups });
const southRadio = (name: string, ...groups: string[]) => inSouth.signIn(0, { user: south(name), groups });

beforeAll(async () => {
  clusters.push(
    await start(NORTH, SOUTH, [
      prearranged(north("fire"), ["a", "b", "c"].map(north)),
      prearranged(north("incident"), [], { constituents: [north("fire"), south("police")] }),
      prearranged(north("liaison"), [north("a"), south("a")]),
    ]),
  );
  clusters.push(
    await start(SOUTH, NORTH, [
      prearranged(south("police"), ["a", "b"].map(south), { regroupedInto: north("incident") }),
      prearranged(south("orphan"), ["a", "b"].map(south), { regroupedInto: north("disbanded") }),
    ]),
  );
});
afterEach(async () => {
  await Promise.all([inNorth.signOutAll(), inSouth.signOutAll()]);
  // A call that one cluster has yet to leave would invite the next test's radios.
  await expect.poll(() => Promise.all(clusters.map(liveCalls))).toEqual([0, 0]);
});
afterAll(() => Promise.all(clusters.map((cluster) => cluster.stop())));

/** Each of `talkers` takes the floor in turn, and every other radio must hear it and know who it was. */
async function talkInTurn(radios: TestRadio[], talkers: [TestRadio, string][]) {
  await Promise.all(radios.map((radio) => radio.joined()));
  for (const [mark, [talker, id]] of talkers.entries()) {
    await expect.poll(() => talker.events.at(-1)).toBe("idle");
    const listeners = radios.filter((radio) => radio !== talker);
    const before = listeners.map(({ heard }) => heard.length);
    await talker.calls[0].talk(framesOf(mark, 5));
    await expect
      .poll(() => listeners.map(({ heard }, index) => heard.slice(before[index])))
      .toEqual(listeners.map(() => framesOf(mark, 5)));
    await expect
      .poll(() => listeners.map(({ events }) => events.findLast((event) => event.startsWith("talker"))))
      .toEqual(listeners.map(() => `talker ${id}`));
  }
}

const signInCrews = () =>
  Promise.all([
    northRadio("a", north("fire")),
    northRadio("b", north("fire")),
    southRadio("a", south("police")),
    southRadio("b", south("police")),
  ]);

test("a call to one cluster's group becomes the temporary group's, and a radio in each cluster is heard in both", async () => {
  const radios = await signInCrews();
  const [firefighter, colleague, officer] = radios;
  await firefighter.call(north("fire"), { implicitFloor: false });
  await talkInTurn(radios, [
    [firefighter, north("a")],
    [officer, south("a")],
  ]);
  expect((await colleague.joined()).group).toBe(north("incident"));

  const late = await northRadio("c", north("fire"));
  await talkInTurn([...radios, late], [[late, north("c")]]);
});

test("a call from the non-controlling side gets 148, with its implicit floor request granted across the clusters", async () => {
  const radios = await signInCrews();
  const [firefighter, , officer] = radios;
  const call = await officer.call(south("police"));
  expect(call.warnings).toEqual([{ code: 148, text: "MCPTT group is regrouped" }]);
  await call.requestFloor();
  await call.releaseFloor();
  await talkInTurn(radios, [
    [officer, south("a")],
    [firefighter, north("a")],
  ]);

  await Promise.all(radios.slice(0, 3).map((radio) => radio.calls[0].hangUp()));
  await radios[3].calls[0].hangUp();
  await expect.poll(() => Promise.all(clusters.map(liveCalls))).toEqual([0, 0]);
});

async function liveCalls(cluster: Cluster) {
  const health = cluster.processes().find(({ service }) => service === "controlling")?.health;
  return (await (await fetch(`${health}/status`)).json()).calls;
}

test("when the other side refuses, the group's own server controls the call", async () => {
  const radios = await Promise.all(["a", "b"].map((name) => southRadio(name, south("orphan"))));
  expect((await radios[0].call(south("orphan"), { implicitFloor: false })).warnings).toEqual([]);
  await talkInTurn(radios, [[radios[1], south("b")]]);
});

test("a user affiliates to a partner's group, and calls and is called in it", async () => {
  const radios = await Promise.all([northRadio("a", north("liaison")), southRadio("a", north("liaison"))]);
  for (const caller of radios) {
    const call = await caller.call(north("liaison"), { implicitFloor: false });
    await talkInTurn(radios, [
      [radios[0], north("a")],
      [radios[1], south("a")],
    ]);
    await call.hangUp();
    await expect.poll(() => radios.flatMap(({ calls }) => calls)).toEqual([]);
  }
});
