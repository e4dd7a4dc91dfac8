import { spawn } from "node:child_process";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { CLI, type Cluster, cleanEnv, startCluster } from "../support/cluster.ts";
import { DOMAIN, fleetOf, framesOf, PASSWORD, publicId, radiosOn, userId } from "../support/radios.ts";

// User 4 has priority 200 and may override, user 3 has priority 20, and user 5 only listens.
const members = [
  userId(1),
  userId(2),
  { id: userId(3), priority: 20 },
  { id: userId(4), priority: 200 },
  { id: userId(5), receiveOnly: true },
];
const KINDS = {
  queue: {},
  preempt: {},
  limit: { maxTalkTime: 1 },
  cutin: { audioCutIn: true },
  dual: { dualFloor: true },
  multi: { maxTalkers: 2 },
  cli: { maxTalkers: 2 },
  buffered: { unconfirmed: true },
};
const groupId = (name: string) => `sip:${name}@${DOMAIN}`;

let cluster: Cluster;
const radios = radiosOn(() => cluster);

beforeAll(async () => {
  const fleet = fleetOf(
    5,
    Object.entries(KINDS).map(([name, keys]) => ({ id: groupId(name), kind: "prearranged", members, ...keys })),
  );
  Object.assign(fleet.users[3], { allow: ["override-of-transmission"] });
  cluster = await startCluster({ fleet, env: { MCPTT_FLOOR_QUEUE: "2", MCPTT_FLOOR_T1_MS: "6000" } });
});
afterEach(() => radios.signOutAll());
afterAll(() => cluster?.stop());

/** These users in a call with an idle floor. The one named by `legacy` has no queueing. */
async function inCall(name: string, users: number[], legacy?: number) {
  const all = await Promise.all(
    users.map((n) => radios.signIn(n, { groups: [groupId(name)], queueing: n !== legacy })),
  );
  await all[0].call(groupId(name), { implicitFloor: false });
  return Promise.all(
    all.map(async (radio) => {
      const call = await radio.joined();
      const from = new Map<string | undefined, unknown[]>();
      call.on("frame", (frame, _packet, talker) => from.set(talker, [...(from.get(talker) ?? []), frame]));
      const sees = (event: string) => expect.poll(() => radio.events).toContain(event);
      return Object.assign(call, { radio, sees, heardFrom: (n: number) => from.get(userId(n)) });
    }),
  );
}

test("the queue goes by priority, tells positions, and refuses when full or receive-only", async () => {
  const [four, one, three, two, five] = await inCall("queue", [4, 1, 3, 2, 5]);
  await four.requestFloor();
  const first = one.talk(framesOf(1, 3));
  await one.sees("queued 1");
  const second = three.talk(framesOf(3, 3));
  await one.sees("queued 2");
  await expect(two.requestFloor()).rejects.toMatchObject({ denyCause: 7 });
  await expect(five.requestFloor()).rejects.toMatchObject({ denyCause: 5 });
  await Promise.all([four.releaseFloor(), first, second]);
  await expect.poll(() => five.radio.heard).toEqual([...framesOf(3, 3), ...framesOf(1, 3)]);
});

test("an override pre-empts above one digit of priority, and the queue is kept", async () => {
  const [three, one, four] = await inCall("preempt", [3, 1, 4]);
  await three.requestFloor();
  const queued = one.requestFloor();
  await one.sees("queued 1");
  const lowered = four.requestFloor({ priority: 0 }).catch(({ reason }) => reason);
  await four.sees("queued 2");
  await four.releaseFloor();
  expect([await lowered, three.floorState]).toEqual(["withdrawn", "has-permission"]);
  await four.talk(framesOf(4, 3));
  await Promise.all([three.sees("revoked 4"), queued]);
  await expect.poll(() => three.radio.heard).toEqual(framesOf(4, 3));
});

test("the talk-time limit passes the floor on", async () => {
  const [one, two] = await inCall("limit", [1, 2]);
  await one.requestFloor();
  const [sent] = await Promise.all([one.send(framesOf(1, 500)), two.requestFloor()]);
  expect(sent).toBeLessThan(500);
  await one.sees("revoked 2");
});

test("audio cut-in takes the floor from a higher priority", async () => {
  const [four, one] = await inCall("cutin", [4, 1]);
  await four.requestFloor();
  await one.talk(framesOf(1, 3));
  await four.sees("revoked 4");
  await expect.poll(() => four.radio.heard).toEqual(framesOf(1, 3));
});

test.each(["dual", "multi"])(
  "%s: two talk at once, and a client without queueing hears the more important",
  async (name) => {
    const [one, four, two, five] = await inCall(name, [1, 4, 2, 5], 5);
    await one.requestFloor();
    await four.requestFloor();
    await expect
      .poll(() => [one, four, two, five].map(({ talkers }) => talkers))
      .toEqual([[4], [1], [1, 4], [4]].map((ns) => ns.map(userId)));
    await Promise.all([one.send(framesOf(1, 5)), four.send(framesOf(4, 5))]);
    await expect
      .poll(() => [two.heardFrom(1), two.heardFrom(4), four.heardFrom(1), one.heardFrom(4)])
      .toEqual([1, 4, 1, 4].map((n) => framesOf(n, 5)));
    await four.releaseFloor();
    await expect.poll(() => [two.talkers, five.talkers]).toEqual([[userId(1)], [userId(1)]]);
    await one.talk(framesOf(9, 3));
    await expect.poll(() => five.radio.heard).toEqual([...framesOf(4, 5), ...framesOf(9, 3)]);
  },
);

test("mcptt call shows who talks together, and its place in the queue", async () => {
  const [one, two] = await inCall("cli", [1, 2]);
  for (const call of [one, two]) {
    await call.requestFloor();
    void call.send(framesOf(1, 1400));
  }
  const flags = ["--user", publicId(3), "--password", PASSWORD, "--sip", cluster.sip, "--http", cluster.http];
  const child = spawn(process.execPath, [CLI, "call", groupId("cli"), ...flags], { env: cleanEnv() });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output).toContain("waiting for the floor, at position 1");
  await expect.poll(() => output).toContain(`talking together: ${userId(1)}, ${userId(2)}`);
  await one.releaseFloor();
  await expect.poll(() => output).toContain("floor granted");
});

test("an unconfirmed caller talks at once, and a member who answers afterwards hears every word", async () => {
  const groups = [groupId("buffered")];
  const [one, two] = [await radios.signIn(1, { groups }), await radios.signIn(2, { groups })];
  const three = await radios.signIn(3, { groups });
  await three.setAnswerMode("manual");
  const invited = new Promise<{ accept(): unknown }>((resolve) => three.once("invitation", resolve));
  const call = await one.call(groups[0]);
  await call.talk(framesOf(1, 25));
  await (await invited).accept();
  for (const member of [two, three]) {
    await expect.poll(() => member.events.slice(-2)).toEqual([`talker ${userId(1)}`, "idle"]);
    expect(member.heard).toEqual(framesOf(1, 25));
  }
});
