import { once } from "node:events";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, framesOf, GROUP, radiosOn, userId } from "../support/radios.ts";

const POLICE = `sip:police@${DOMAIN}`;
let cluster: Cluster;
const radios = radiosOn(() => cluster);

beforeAll(async () => {
  cluster = await startCluster({ fleet: fleetOf(2, [{ id: POLICE, kind: "prearranged", members: [userId(1)] }]) });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

test("a radio joins and leaves groups, and is told which one it may not join", async () => {
  const [member, outsider] = await radios.signInMany(2, { groups: [] });
  await member.affiliate([GROUP, POLICE]);
  await member.deaffiliate(GROUP);
  expect(member.groups).toEqual([POLICE]);
  await member.deaffiliate(POLICE);
  await member.affiliate(GROUP);
  expect(member.groups).toEqual([GROUP]);
  await expect(outsider.affiliate([GROUP, POLICE])).rejects.toMatchObject({ groups: [POLICE] });
  expect(outsider.groups).toEqual([GROUP]);
  await member.signOut();
});

test("a radio that changes to manual answer rings, and is heard once it accepts", async () => {
  const [caller, callee] = await Promise.all([radios.signIn(1), radios.signIn(2, { packing: "bandwidth-efficient" })]);
  await callee.setAnswerMode("manual");
  const calling = caller.call(GROUP, { implicitFloor: false });
  const [invitation] = await once(callee, "invitation");
  const [call] = await Promise.all([invitation.accept(), calling, caller.joined(), callee.joined()]);
  await call.talk(framesOf(2, 5));
  await expect.poll(() => caller.heard).toEqual(framesOf(2, 5));
});

test("a radio on TCP can be called after the edge has died", async () => {
  const [caller, callee] = await radios.signInMany(2, { transport: "tcp" });
  await Promise.all([once(caller, "registered"), once(callee, "registered"), cluster.kill("sip-edge")]);
  const call = await caller.call(GROUP);
  await callee.joined();
  await call.talk(framesOf(1, 5));
  await expect.poll(() => callee.heard).toEqual(framesOf(1, 5));
});
