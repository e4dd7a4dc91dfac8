import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { promisify } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { CLI, type Cluster, cleanEnv, startCluster } from "../support/cluster.ts";
import { CORE, filter, info, MAX, pidf, presencePeersOn } from "../support/presence-peer.ts";
import { fleetOf, GROUP, PASSWORD, publicId, radiosOn, userId } from "../support/radios.ts";

const [EMS, CROWD, MEDIC, CHIEF, NOWHERE] = ["ems", "crowd", "medic", "chief", "nowhere"].map(
  (name) => `sip:${name}@mcptt.test`,
);
const [DISPATCHER, AUTOMATIC] = [4, 5];
const crowd = Array.from({ length: 1000 }, (_, n) => `sip:crew-${n}@mcptt.test`);
const PARTNER = "sip:participating@partner.test";

function fleet() {
  const allow = ["getting-affiliation-list"];
  const { domain, users, groups } = fleetOf(5, [
    { id: EMS, kind: "prearranged", members: [1, 2, DISPATCHER, AUTOMATIC].map(userId) },
  ]);
  Object.assign(groups[0], { allow });
  Object.assign(users[1], { allow: ["takeover-functional-alias-other-user"] });
  Object.assign(users[DISPATCHER - 1], {
    allow: [
      "request-to-affiliate-other-users",
      "recommend-to-affiliate-other-users",
      "query-functional-alias-other-user",
    ],
  });
  Object.assign(users[AUTOMATIC - 1], { implicitAffiliations: [EMS] });
  const aliases = [
    { id: MEDIC, users: [1, 2, 3].map(userId), maxActive: 1, allowTakeover: true },
    { id: CHIEF, users: [1, 2].map(userId) },
  ];
  return { domain, users, groups, aliases };
}

let cluster: Cluster;
let isChanged = false;
const radios = radiosOn(() => cluster);
const { core, closeAll } = presencePeersOn(() => cluster);
const signIn = (n: number, ...groups: string[]) => radios.signIn(n, { groups });

function change(edit: (next: ReturnType<typeof fleet>) => unknown) {
  const next = fleet();
  edit(next);
  isChanged = true;
  return cluster.apply(next);
}

beforeAll(async () => {
  cluster = await startCluster({ fleet: fleet(), trust: [CORE] });
});
afterEach(async () => {
  await Promise.all([radios.signOutAll(), closeAll()]);
  if (isChanged) await cluster.apply(fleet());
  isChanged = false;
});
afterAll(() => cluster?.stop());

const wholeOf = (entity: string) => [
  filter("")[0],
  filter("")[1].replace('/pidf:tuple[@id=""]', `[@entity="${entity}"]`),
];
const aliasPidf = (entity: string, tuple: string, attribute: string) => [
  "application/pidf+xml",
  `<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:f="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="${entity}">
  <tuple id="${tuple}"><status><f:functionalAlias ${attribute}/></status></tuple><f:p-id-fa>fa-1</f:p-id-fa></presence>`,
];

describe("group dynamic data", () => {
  test("a client follows the members and the call, until it stops", async () => {
    const watch = await (await signIn(DISPATCHER)).others.watchGroup(GROUP);
    const [one, two] = await radios.signInMany(2);
    await expect.poll(() => watch.state.members.toSorted()).toEqual([one.id, two.id]);
    const call = await one.call(GROUP);
    await expect.poll(() => watch.state.callOngoing).toBe(true);
    await call.hangUp();
    await two.signOut();
    await expect.poll(() => watch.state).toMatchObject({ members: [one.id], callOngoing: false });
    await watch.stop();
    expect(await watch.ended).toBe("timeout");
  });

  test("a watcher is told of the group's emergency, who declared it, and its end", async () => {
    await change(({ users, groups }) => {
      Object.assign(users[0], { allow: ["emergency-group-call", "cancel-group-emergency"] });
      Object.assign(groups[0], { allow: ["getting-affiliation-list", "MCPTT-emergency-call"] });
    });
    const watch = await (await signIn(DISPATCHER)).others.watchGroup(GROUP);
    const [one] = await radios.signInMany(2);
    const call = await one.call(GROUP, { priority: "emergency" });
    await expect.poll(() => watch.state).toMatchObject({ priority: "emergency", modifiedBy: one.id });
    await call.cancelPriority();
    await expect.poll(() => watch.state.priority).toBeUndefined();
  });

  test("9.2.2.3.9 from a peer: 423, 403 for each cause, and a fetch with expires", async () => {
    const [one, peer] = await Promise.all([radios.signIn(1), core(PARTNER)]);
    const ask = async (group: string, user: string, fields = {}, selected = group) =>
      peer.ask("SUBSCRIBE", "controlling", [info(group, user), wholeOf(selected)], fields);
    expect((await ask(GROUP, userId(2), { Expires: 3600 })).get("Min-Expires")).toBe(MAX);
    const refused = [
      await ask(NOWHERE, userId(2)),
      await ask(EMS, userId(2)),
      await ask(GROUP, crowd[0]),
      await ask(GROUP, userId(2), {}, EMS),
    ];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
    expect((await ask(GROUP, userId(2), { Expires: 0 })).status).toBe(200);
    expect((await peer.notified("terminated")).body).toContain(`client="${one.clientId}" expires="`);
    await expect(one.others.watchGroup(EMS)).rejects.toMatchObject({ status: 403, refusedBy: "9.2.2.3.9 5" });
  });

  test("a client behind an IMS core loses its subscription when it logs off", async () => {
    const [one, peer] = await Promise.all([signIn(1), core(publicId(1))]);
    expect((await peer.ask("SUBSCRIBE", "participating", [info(GROUP), wholeOf(GROUP)])).status).toBe(200);
    await peer.notified("groupCallOngoing");
    await one.signOut();
    await peer.notified("terminated;reason=rejected");
  });
});

describe("functional aliases", () => {
  test("activation, the limit, take-over, deactivation and log-off, as a watcher sees them", async () => {
    const [one, two, three, dispatcher] = await Promise.all([1, 2, 3, DISPATCHER].map((n) => signIn(n)));
    const watch = await dispatcher.others.watchAlias(MEDIC);
    await one.aliases.activate([MEDIC, CHIEF]);
    await expect.poll(() => watch.state).toEqual([one.id]);
    await expect(three.aliases.activate(MEDIC, { takeOver: true })).rejects.toMatchObject({ takeOverPossible: false });
    await expect(two.aliases.activate(MEDIC)).rejects.toMatchObject({ aliases: [MEDIC], takeOverPossible: true });
    await two.aliases.activate(MEDIC, { takeOver: true });
    await expect.poll(() => [one.aliases.active, watch.state]).toEqual([[CHIEF], [two.id]]);
    await two.aliases.deactivate(MEDIC);
    await three.aliases.activate(MEDIC);
    await expect.poll(() => watch.state).toEqual([three.id]);
    await three.signOut();
    await expect.poll(() => watch.state).toEqual([]);
  });

  test("an alias outside the user's list gets 403/201 and changes nothing, and resolving takes a right", async () => {
    const three = await signIn(3);
    for (const alias of [CHIEF, NOWHERE, GROUP]) {
      await expect(three.aliases.activate([MEDIC, alias])).rejects.toMatchObject({
        status: 403,
        warning: { code: 201 },
      });
    }
    expect((await three.others.watchAlias(MEDIC)).state).toEqual([]);
    await expect(three.others.watchAlias(CHIEF)).rejects.toMatchObject({ status: 403 });
  });

  test("9A.2.2.2.3 and .4 behind an IMS core, with a removal that has no body", async () => {
    const [, peer] = await Promise.all([signIn(1), core(publicId(1))]);
    const [type, text] = info(userId(1));
    const request =
      "<anyExt><request-type>functional-alias-status-determination</request-type></anyExt></mcptt-Params>";
    await peer.ask("SUBSCRIBE", "participating", [[type, text.replace("</mcptt-Params>", request)]]);
    const parts = [info(userId(1)), aliasPidf(userId(1), "mine", `functionalAliasID="${CHIEF}"`)];
    // A state that is only passed through is notified if no NOTIFY is outstanding: a round trip lets our answer arrive.
    const refusedAfter = async (notice: string) => {
      await peer.notified(notice);
      expect((await peer.ask("PUBLISH", "participating", parts, { Expires: 60 })).status).toBe(423);
    };
    await refusedAfter("<presence");
    const published = await peer.ask("PUBLISH", "participating", parts);
    expect((await peer.notified("p-id-fa>fa-1<")).body).toContain(`functionalAliasID="${CHIEF}" status="activating"`);
    await refusedAfter('status="activated"');
    await peer.ask("PUBLISH", "participating", [], { Expires: 0, "SIP-If-Match": published.get("SIP-ETag") });
    await peer.notified('status="deactivating"');
  });

  test("9A.2.2.3.3, .x and .y from a peer: every holder, whichever filter it sends", async () => {
    const [one, peer] = await Promise.all([signIn(1), core(PARTNER)]);
    await one.aliases.activate(CHIEF);
    const publish = (user: string, fields = {}) =>
      peer.ask("PUBLISH", "controlling", [info(CHIEF, user), aliasPidf(CHIEF, CHIEF, `user="${user}"`)], fields);
    expect([(await publish(userId(3))).status, (await publish(userId(2))).status]).toEqual([403, 200]);
    const resolve = (alias: string, selection: string[], Expires = 0) =>
      peer.ask("SUBSCRIBE", "controlling", [info(alias, userId(3)), selection], { Expires });
    for (const selection of [filter(userId(3)), filter(CHIEF), wholeOf(CHIEF)]) {
      expect((await resolve(CHIEF, selection)).status).toBe(200);
      const { body } = await peer.notified("terminated");
      expect(Array.from(body.matchAll(/functionalAlias user="(.*?)" expires="/g), ([, user]) => user)).toEqual([
        userId(1),
        userId(2),
      ]);
    }
    const refused = [
      await resolve(CHIEF, wholeOf(CHIEF), 60),
      await resolve(NOWHERE, filter(userId(3))),
      await resolve(CHIEF, filter(userId(1))),
    ];
    expect(refused.map(({ status }) => status)).toEqual([423, 403, 403]);
    await publish(userId(2), { Expires: 0 });
  });
});

describe("other users", () => {
  test("9.2.2.2.8: a request reaches its target, whose own PUBLISH makes the change", async () => {
    const [one, dispatcher] = await Promise.all([signIn(1, GROUP), signIn(DISPATCHER)]);
    const asked = once(one, "affiliationRequest");
    await dispatcher.others.askToAffiliate(one.id, { affiliate: [EMS], deaffiliate: [GROUP] });
    const [request] = await asked;
    expect([request.from, one.groups]).toEqual([dispatcher.id, [GROUP]]);
    expect(one.received("MESSAGE")[0].headers).toContainEqual({
      name: "accept-contact",
      value: expect.stringMatching(/icsi-ref=.*;require;explicit/),
    });
    await request.accept();
    expect(one.groups).toEqual([EMS]);
    await expect(one.others.askToAffiliate(dispatcher.id, { affiliate: [EMS] })).rejects.toMatchObject({
      status: 403,
      refusedBy: "9.2.2.2.8 3",
    });
    await expect(dispatcher.others.askToAffiliate(userId(2), { affiliate: [EMS] })).rejects.toMatchObject({
      status: 404,
    });
    await expect(dispatcher.others.askToAffiliate(one.id, {})).rejects.toMatchObject({ status: 400 });
  });

  test("9.2.2.2.15: the profile's groups are affiliated at sign-in, and the radio keeps them", async () => {
    const radio = await signIn(AUTOMATIC);
    await expect.poll(() => radio.groups).toEqual([EMS]);
    await radio.affiliate(GROUP);
    expect(radio.groups).toEqual([EMS, GROUP]);
  });

  test("7.3.6: a user's own settings are notified, until log-off", async () => {
    const [one, peer] = await Promise.all([signIn(1), core(publicId(1))]);
    const subscribe = (user: string) => peer.ask("SUBSCRIBE", "participating", [info(user)], { Event: "poc-settings" });
    expect([(await subscribe(userId(2))).status, (await subscribe(one.id)).status]).toEqual([403, 200]);
    expect((await peer.notified(">automatic<")).body).toContain(`id="${one.clientId}"`);
    await one.setAnswerMode("manual");
    await peer.notified(">manual<");
    await one.signOut();
    await peer.notified("terminated;reason=rejected");
    expect((await subscribe(one.id)).status).toBe(404);
  });

  test("the commands affiliate, alias and watch", async () => {
    const mcptt = async (n: number, ...args: string[]) => {
      const account = ["--user", publicId(n), "--password", PASSWORD, "--sip", cluster.sip, "--http", cluster.http];
      return (await promisify(execFile)(process.execPath, [CLI, ...args, ...account], { env: cleanEnv() })).stdout;
    };
    const one = await signIn(1, GROUP);
    await one.aliases.activate(MEDIC);
    const [watched, affiliated] = await Promise.all([
      mcptt(DISPATCHER, "watch", "group", GROUP, "--once"),
      mcptt(2, "affiliate", EMS, "--duration", "0.1"),
      mcptt(DISPATCHER, "affiliate", EMS, "--for", one.id),
      expect(mcptt(3, "alias", MEDIC)).rejects.toThrow("others hold it"),
    ]);
    expect(watched).toContain(`no call; affiliated: ${one.id}`);
    expect(affiliated).toContain(`affiliated to ${EMS}`);
    await expect.poll(() => one.groups).toEqual([GROUP, EMS]);
    expect(await mcptt(2, "alias", MEDIC, "--take-over", "--duration", "0.1")).toContain(`holding ${MEDIC}`);
  }, 60_000);
});

describe("a change of the fleet", () => {
  test("removing a member, disabling a group, narrowing an alias and lowering N2 are notified", async () => {
    const [one, two, dispatcher] = await Promise.all([
      signIn(1, GROUP, EMS),
      signIn(2, EMS, GROUP),
      signIn(DISPATCHER),
    ]);
    await one.aliases.activate([MEDIC, CHIEF]);
    const watch = await dispatcher.others.watchGroup(GROUP);
    await change(({ groups, users, aliases }) => {
      groups[0].members.shift();
      Object.assign(users[1], { maxAffiliations: 1 });
      aliases[0].users.shift();
    });
    await expect
      .poll(() => [one.groups, two.groups, one.aliases.active, watch.state.members])
      .toEqual([[EMS], [EMS], [CHIEF], []]);
    await change(({ groups, aliases }) => [Object.assign(groups[1], { disabled: true }), aliases.pop()]);
    await expect.poll(() => [one.groups, two.groups, one.aliases.active]).toEqual([[], [], []]);
    await expect(one.affiliate(EMS)).rejects.toThrow(EMS);
  });

  test("a watcher who loses the right loses the subscription", async () => {
    const { others } = await signIn(DISPATCHER);
    const watches = await Promise.all([
      others.watchGroup(GROUP),
      others.watchAlias(MEDIC),
      others.watchUser(userId(1)),
    ]);
    await change(({ groups, users }) =>
      [groups[0], users[DISPATCHER - 1]].map((one) => Object.assign(one, { allow: [] })),
    );
    expect(await Promise.all(watches.map(({ ended }) => ended))).toEqual(["rejected", "rejected", "rejected"]);
  });

  test("a disabled user is logged off, and leaves its call, groups and aliases", async () => {
    const [one, , dispatcher] = await Promise.all([signIn(1, GROUP), signIn(2, GROUP), signIn(DISPATCHER)]);
    await one.aliases.activate(MEDIC);
    const [group, alias] = await Promise.all([
      dispatcher.others.watchGroup(GROUP),
      dispatcher.others.watchAlias(MEDIC),
    ]);
    const call = await one.call(GROUP);
    await change(({ users }) => Object.assign(users[0], { disabled: true }));
    expect(await call.ended).toBe("released");
    await expect.poll(() => [one.groups, group.state.members, alias.state]).toEqual([[], [userId(2)], []]);
  });

  test("a change that was made while the services were down takes effect when they are back", async () => {
    const [one, two] = await Promise.all([signIn(1, GROUP, EMS), signIn(2, GROUP)]);
    const frozen = cluster.processes().filter(({ service }) => ["affiliation", "participating"].includes(service));
    for (const { pid } of frozen) process.kill(pid, "SIGSTOP");
    await change(({ groups, users }) => [
      groups[0].members.shift(),
      Object.assign(users[1], { disabled: true }),
    ]).finally(() => {
      for (const { pid } of frozen) process.kill(pid, "SIGKILL");
    });
    await expect.poll(() => [one.groups, two.groups], { timeout: 50_000 }).toEqual([[EMS], []]);
  }, 60_000);
});

test("1,000 members who affiliate reach a watcher over UDP in a few NOTIFYs", async () => {
  await change(({ users, groups }) => {
    users.push(...crowd.map((id) => ({ id })));
    groups.push({ ...groups[0], id: CROWD, members: [userId(DISPATCHER), ...crowd] });
  });
  const [dispatcher, peer] = await Promise.all([signIn(DISPATCHER), core(PARTNER)]);
  const watch = await dispatcher.others.watchGroup(CROWD);
  const [began, waiting] = [Date.now(), crowd.values()];
  const affiliate = async () => {
    for (const user of waiting) {
      const parts = [info(CROWD, user), pidf(CROWD, user, `client="urn:uuid:${randomUUID()}"`)];
      let status = 503;
      // An overloaded cluster sheds load, and a server tries again.
      while (status === 503) ({ status } = await peer.ask("PUBLISH", "controlling", parts));
      expect(status).toBe(200);
    }
  };
  await Promise.all(Array.from({ length: 25 }, affiliate));
  await expect.poll(() => watch.state.members.length).toBe(1000);
  // However slow the machine, there is at most one for each quarter of a second.
  expect(dispatcher.received("NOTIFY").length).toBeLessThan(4 + (Date.now() - began) / 250);

  await peer.ask("SUBSCRIBE", "controlling", [info(CROWD, crowd[0]), wholeOf(CROWD)]);
  expect((await peer.notified("terminated;reason=noresource")).body).toBe("");
}, 120_000);
