import { AffiliationServiceService } from "@mcptt/proto/affiliation";
import { hostPort, RpcClient } from "@mcptt/runtime";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { CORE, filter, info, MAX, pidf, presencePeersOn } from "../support/presence-peer.ts";
import { fleetOf, GROUP, publicId, radiosOn, userId } from "../support/radios.ts";

const [EMS, CLOSED, PARTNERS] = ["ems", "closed", "partners"].map((name) => `sip:${name}@mcptt.test`);
const DISPATCHER = 4;

let cluster: Cluster;
const radios = radiosOn(() => cluster);

beforeAll(async () => {
  const fleet = fleetOf(4, [
    { id: EMS, kind: "prearranged", members: [userId(1), userId(2)] },
    { id: CLOSED, kind: "prearranged", members: [userId(3)] },
    { id: PARTNERS, kind: "prearranged", members: [userId(3)] },
  ]);
  Object.assign(fleet.users[1], { maxAffiliations: 1 });
  Object.assign(fleet.users[DISPATCHER - 1], { allow: ["request-to-affiliate-other-users"] });
  cluster = await startCluster({ fleet, trust: [CORE] });
});
afterEach(async () => {
  await Promise.all([radios.signOutAll(), closeAll()]);
  await expect.poll(() => affiliated(GROUP)).toEqual({});
});
afterAll(() => cluster?.stop());

/** What the controlling function would be told, as `{ user: clients }`. */
async function affiliated(group: string) {
  const { grpc } = cluster.processes().find(({ service }) => service === "affiliation");
  const client = new RpcClient([hostPort.parse(grpc)], cluster.grpcToken);
  const { answers } = await client.call(AffiliationServiceService.getAffiliated, { questions: [{ group, user: "" }] });
  client.close();
  return Object.fromEntries(answers[0].users.map(({ id, clients }) => [id, clients]));
}

const { core, closeAll } = presencePeersOn(() => cluster);

test("whoever is told affiliated is listed by the owner, until it leaves or signs out", async () => {
  const [one, other] = await Promise.all([radios.signIn(1, { groups: [GROUP, EMS] }), radios.signIn(1)]);
  expect((await affiliated(GROUP))[userId(1)].toSorted()).toEqual([one.clientId, other.clientId].sort());
  await one.deaffiliate(GROUP);
  expect(await affiliated(GROUP)).toEqual({ [userId(1)]: [other.clientId] });
  expect(await affiliated(EMS)).toEqual({ [userId(1)]: [one.clientId] });
  await one.signOut();
  await expect.poll(() => affiliated(EMS)).toEqual({});
  expect(other.groups).toEqual([GROUP]);
});

test("a group of others, an unknown group and a group beyond N2 are left out", async () => {
  const [one, limited] = await radios.signInMany(2);
  await expect(one.affiliate([CLOSED, "sip:nowhere@mcptt.test", EMS])).rejects.toThrow(/closed.*nowhere/);
  await expect(limited.affiliate(EMS)).rejects.toThrow(EMS);
  expect([one.groups, limited.groups]).toEqual([[GROUP, EMS], [GROUP]]);
  expect([await affiliated(CLOSED), Object.keys(await affiliated(EMS))]).toEqual([{}, [userId(1)]]);
});

test("9.2.2.2.3 behind an IMS core: 404, 403, 423, and a refresh and a removal with no body", async () => {
  const peer = await core(publicId(1));
  const parts = [info(userId(1)), pidf(userId(1), "mine", `group="${GROUP}"`)];
  const unknown = await peer.ask("PUBLISH", "participating", parts);
  expect([unknown.status, unknown.get("Warning")]).toEqual([404, expect.stringContaining('"141 ')]);
  const radio = await radios.signIn(1, { groups: [] });
  expect((await peer.ask("SUBSCRIBE", "participating", [info(userId(2))])).status).toBe(403);
  const brief = await peer.ask("PUBLISH", "participating", parts, { Expires: 3600 });
  expect([brief.status, brief.get("Min-Expires")]).toEqual([423, MAX]);

  const first = { "SIP-If-Match": (await peer.ask("PUBLISH", "participating", parts)).get("SIP-ETag") };
  const refreshed = await peer.ask("PUBLISH", "participating", [], first);
  expect([refreshed.status, refreshed.get("Expires")]).toEqual([200, MAX]);
  expect((await peer.ask("PUBLISH", "participating", [], first)).status).toBe(412);
  // Calls name a client by the ID that it signed in with, whatever its tuple id.
  await expect.poll(() => affiliated(GROUP)).toEqual({ [userId(1)]: [radio.clientId] });
  await peer.ask("PUBLISH", "participating", [], { "SIP-If-Match": refreshed.get("SIP-ETag"), Expires: 0 });
  await expect.poll(() => affiliated(GROUP)).toEqual({});
});

test("a dispatcher affiliates and watches another user until it signs out", async () => {
  const [radio, dispatcher] = await Promise.all([radios.signIn(1), radios.signIn(DISPATCHER, { groups: [] })]);
  const peer = await core(publicId(DISPATCHER));
  await peer.ask("SUBSCRIBE", "participating", [info(userId(1))]);
  await peer.notified(`group="${GROUP}" status="affiliated"`);
  const parts = [info(userId(1), userId(DISPATCHER)), pidf(userId(1), radio.clientId, `group="${EMS}"`, "order-7")];
  expect((await peer.ask("PUBLISH", "terminating", parts)).status).toBe(200);
  await peer.notified(">order-7<");
  await expect.poll(() => radio.groups).toEqual([EMS]);
  await dispatcher.signOut();
  expect((await peer.notified("terminated")).get("Subscription-State")).toBe("terminated;reason=rejected");
});

test("RFC 6665: a subscription expires, and one whose NOTIFY gets 481 is gone", async () => {
  const peer = await core("sip:partner@mcptt.test");
  const parts = [info(userId(1), userId(1))];
  await peer.ask("SUBSCRIBE", "terminating", parts, { Expires: 1 });
  expect((await peer.notified("terminated")).get("Subscription-State")).toBe("terminated;reason=timeout");

  const ok = await peer.ask("SUBSCRIBE", "terminating", parts);
  const refresh = async () =>
    (await peer.ask("SUBSCRIBE", "terminating", [], { To: ok.get("To"), "Call-ID": ok.callId })).status;
  expect(await refresh()).toBe(200);
  peer.respond(await peer.take(({ status, callId }) => !status && callId === ok.callId), 481);
  await expect.poll(refresh).toBe(481);
});

test("9.2.2.3.3 to .5: another system's server affiliates its user to our group", async () => {
  const peer = await core("sip:partner@mcptt.test");
  const publish = (user: string, fields = {}) =>
    peer.ask("PUBLISH", "controlling", [info(PARTNERS, user), pidf(PARTNERS, user, 'client="theirs"', "p-9")], fields);
  expect((await publish(userId(1))).status).toBe(403);
  const ok = await peer.ask("SUBSCRIBE", "controlling", [info(PARTNERS, userId(3)), filter(userId(3))]);
  expect([ok.status, ok.get("Expires")]).toEqual([200, MAX]);
  expect((await publish(userId(3))).status).toBe(200);
  expect((await peer.notified(">p-9<")).body).toMatch(/client="theirs" expires="2[12]\d\d-/);
  expect(await affiliated(PARTNERS)).toEqual({ [userId(3)]: ["theirs"] });
  expect((await publish(userId(3), { Expires: 0 })).status).toBe(200);
  expect(await affiliated(PARTNERS)).toEqual({});
});

test("affiliations and subscriptions outlive kill -9 of the service", async () => {
  const radio = await radios.signIn(1);
  await cluster.kill("affiliation");
  await cluster.whenReady();
  expect(await affiliated(GROUP)).toEqual({ [userId(1)]: [radio.clientId] });
  await radio.affiliate(EMS);
  await radio.deaffiliate(GROUP);
  expect([radio.groups, await affiliated(GROUP)]).toEqual([[EMS], {}]);
  expect(new Set(radio.received("NOTIFY").map(({ callId }) => callId)).size).toBe(1);
  expect(cluster.logs("affiliation")).not.toMatch(/"level":(50|"error")/);
});
