import { PostgresStore, RpcClient } from "@mcptt/runtime";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { sqlOn } from "../../services/management/src/sql.ts";
import { expireViews } from "../../services/management/src/views/retention.ts";
import { SOURCES } from "../../services/management/src/views/sources.ts";
import { Views } from "../../services/management/src/views/views.ts";
import { groupId, outcomeOf, user } from "../support/calls.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";
import { historyOf } from "../support/history.ts";
import { EVERY_RIGHT, nextCall, nextRing } from "../support/private-calls.ts";
import { DOMAIN, framesOf, radiosOn, type TestRadio, userId } from "../support/radios.ts";
import { INFO, infoXml, multipart, PARTICIPATING, tokenFor } from "../support/raw-mcptt.ts";
import { rawRadio } from "../support/raw-radio.ts";

const TEAMS = 16;
const allow = [
  ...EVERY_RIGHT,
  "emergency-group-call",
  "imminent-peril-call",
  "cancel-emergency-alert",
  "cancel-group-emergency",
];
const numbersOf = (team: number) => [1, 2, 3].map((n) => team * 10 + n);
const DUTY = groupId("duty");
let fleet = {
  domain: DOMAIN,
  aliases: [{ id: DUTY, users: Array.from({ length: TEAMS }, (_, team) => numbersOf(team).map(userId)).flat() }],
  users: Array.from({ length: TEAMS }, (_, team) => numbersOf(team).map((n) => user(n, { allow }))).flat(),
  groups: Array.from({ length: TEAMS }, (_, team) => ({
    id: groupId(`team-${team}`),
    kind: "prearranged",
    hangTime: 600,
    maxTalkTime: 600,
    allow: ["MCPTT-emergency-call", "MCPTT-emergency-alert", "imminent-peril-call"],
    members: numbersOf(team).map((n, at) => ({ id: userId(n), priority: at + 1 })),
  })),
};
const location = { latitude: -33.8568, longitude: 151.2153 };
const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/);

let cluster: Cluster;
const radios = radiosOn(() => cluster);
const { send, get, list, callLike, ladder, rebuild, follow, database, cli, tablesWith } = historyOf(() => cluster);
const post = (path: string, token = "olga-token") => send(path, { method: "POST", token });
const userPath = (id: string, action: string) => `users/${encodeURIComponent(id)}/${action}`;
beforeAll(async () => {
  const env = { MCPTT_API_TOKENS: "olga:administrator:olga-token,wall:read-only:wall-token" };
  cluster = await startCluster({ fleet, env });
});
afterEach(radios.signOutAll);
afterAll(() => cluster?.stop());

let teams = 0;
/** A group and up to three of its members, whom no other test uses. */
async function team(size = 3, options = {}) {
  const [group, numbers] = [groupId(`team-${teams}`), numbersOf(teams++)];
  const crew = await Promise.all(numbers.slice(0, size).map((n) => radios.signIn(n, { groups: [group], ...options })));
  return { group, crew, numbers };
}

/** What a radio itself has seen of its calls, in the form of `ladder`. Only the wire has the rest. */
function wireOf({ sip }: TestRadio) {
  const seen = sip.flatMap(({ direction, message: { method, status, cseq } }) => {
    const counts = /INVITE|BYE/.test(method) && status !== 100 && !(method === "BYE" && status && direction === "out");
    return counts ? `${cseq}:${direction} ${status || ""} ${method}` : [];
  });
  return [...new Set(seen)].map((line) => line.replace(/^\d+:/, ""));
}

describe("calls", () => {
  test("a group call: who is in it, talks and waits, live and afterwards", async () => {
    const seen = await follow();
    const { group, crew } = await team();
    const [ann, bob, cat] = crew;
    await ann.call(group, { implicitFloor: false });
    const calls = await Promise.all(crew.map((radio) => radio.joined()));
    await calls[0].requestFloor();
    let held = true;
    function* speech() {
      while (held) yield* framesOf(1, 1);
    }
    const speaking = calls[0].send(speech());
    const waits = [];
    for (const at of [1, 2]) {
      waits.push(calls[at].requestFloor().catch(() => {}));
      await expect.poll(() => crew[at].events).toContainEqual(expect.stringMatching(/^queued/));
    }
    // The later request has the higher priority.
    const busy = {
      live: true,
      joined: 3,
      talkers: [{ user: ann.id, since: TIME }],
      queue: [{ user: cat.id }, { user: bob.id }],
    };
    const { id } = await callLike({ group, live: true }, { ...busy, kind: "prearranged", group, initiator: ann.id });
    const told = () => seen("calls").findLast((call) => call.id === id);
    await expect.poll(told).toMatchObject(busy);
    held = false;
    await speaking;

    for (const [from, to] of [
      [0, 2],
      [2, 1],
    ]) {
      await calls[from].releaseFloor();
      await waits[to - 1];
    }
    await calls[1].releaseFloor();
    await callLike({ group }, { talkers: [], queue: [] });
    await calls[2].hangUp();
    await callLike({ group }, { joined: 2 });
    await calls[0].hangUp();
    await expect.poll(told).toMatchObject({ live: false, joined: 0, endedAt: TIME, endReason: "one participant left" });

    const { participants, talks } = await get(`calls/${id}`);
    expect(talks).toEqual([ann, cat, bob].map(({ id: user }) => ({ user, since: TIME, until: TIME })));
    expect(participants.toSorted((a, b) => a.user.localeCompare(b.user))).toMatchObject([
      { user: ann.id, client: ann.clientId, state: "left", joinedAt: TIME, leftAt: TIME, reason: "hung up" },
      { user: bob.id, invitedAt: TIME, joinedAt: TIME, reason: "call ended" },
      { user: cat.id, invitedAt: TIME, reason: "hung up" },
    ]);
    await calls[1].ended;
    for (const radio of crew) expect(await ladder(id, radio.id)).toEqual(wireOf(radio));
    expect(await ladder(id, bob.id)).toEqual(["in  INVITE", "out 200 INVITE", "in  BYE"]);
    const events = await list(`calls/${id}/events`);
    expect(await list(`calls/${id}/events`, { limit: 7 })).toEqual(events);
    expect(events).toContainEqual({ at: TIME, type: "floor-queued", user: bob.id });
    expect(events).toContainEqual({ at: TIME, type: "left", user: cat.id, reason: "hung up" });

    const [tables, arrows, json] = await Promise.all([
      cli("call", id),
      cli("call", id, "--events"),
      cli("calls", "--group", group, "--from", "1h", "--json"),
    ]);
    expect(tables).toMatch(
      new RegExp(`^${cat.id} +left .* hung up .*\n(.*\n)*TALKER .*\n${ann.id} +${talks[0].since}`, "m"),
    );
    expect(arrows).toMatch(new RegExp(`sip +${bob.id} -> controlling +200 INVITE\n`));
    expect(JSON.parse(json)).toEqual(await get("calls", { group }));
  });

  test("private calls that are declined and cancelled, newest first, by user and by time", async () => {
    const [ann, bob] = (await team(2, { answerMode: "manual" })).crew;
    const ring = nextRing(bob);
    const outcome = outcomeOf(ann.private.call(bob.id));
    (await ring).decline();
    const status = Number.parseInt(await outcome, 10);
    const first = await callLike(
      { user: bob.id },
      { kind: "private", called: [bob.id], live: false, endReason: "declined" },
    );
    expect(await ladder(first.id, bob.id)).toEqual(["in  INVITE", `out ${status} INVITE`]);
    expect((await ladder(first.id, ann.id)).at(-1)).toBe(`in ${status} INVITE`);
    expect((await get(`calls/${first.id}`)).participants[1]).toMatchObject({ user: bob.id, state: "declined", status });

    const giveUp = new AbortController();
    const ringing = nextRing(ann);
    const abandoned = bob.private.call(ann.id, { signal: giveUp.signal }).catch(() => {});
    await ringing;
    await expect.poll(() => wireOf(bob)).toContain("in 180 INVITE");
    giveUp.abort();
    await abandoned;
    const second = await callLike({ user: bob.id }, { initiator: bob.id, live: false });
    expect(await ladder(second.id, bob.id)).toEqual(["out  INVITE", "in 180 INVITE", "out  CANCEL", "in 487 INVITE"]);
    expect(await ladder(second.id, ann.id)).toEqual(["in  INVITE", "in  CANCEL"]);

    const ids = async (query: object) => (await list("calls", { user: ann.id, ...query })).map(({ id }) => id);
    expect(await ids({ limit: 1 })).toEqual([second.id, first.id]);
    expect(await ids({ to: first.startedAt })).toEqual([first.id]);
    expect(await ids({ from: second.endedAt })).toEqual([second.id]);
    expect([await ids({ kind: "chat" }), await ids({ live: true })]).toEqual([[], []]);
  });

  test("an administrator ends a group call, and is named", async () => {
    const { group, crew } = await team(2);
    await crew[0].call(group);
    const calls = await Promise.all(crew.map((radio) => radio.joined()));
    const { id } = await callLike({ group }, { live: true });
    expect((await post(`calls/${id}/end`, "wall-token")).status).toBe(403);
    expect((await post(`calls/${id}/end`)).status).toBe(204);
    expect(await Promise.all(calls.map(({ ended }) => ended))).toEqual(["released", "released"]);
    await callLike({ group }, { live: false, endReason: "administrator-action", endedBy: "olga" });
    expect([(await post(`calls/${id}/end`)).status, (await post("calls/00/end")).status]).toEqual([409, 404]);
  });

  test("11.1.6.4.3: of an ambient listening call that an administrator ends, only the listener is told why", async () => {
    const [ann, bob] = (await team(2)).crew;
    const [heard, listening] = await Promise.all([nextCall(bob, "microphone"), ann.private.listenTo(bob.id)]);
    const { id } = await callLike({ user: bob.id }, { kind: "ambient-listening", talkers: [{ user: bob.id }] });
    await post(`calls/${id}/end`);
    await Promise.all([heard.ended, listening.ended]);
    expect([listening.releaseReason, bob.received("BYE")[0].parts]).toEqual(["administrator-action", []]);
  });
});

describe("periods", () => {
  test("who is affiliated now, and who was at a moment", async () => {
    const seen = await follow();
    const { group, crew } = await team(2);
    const [ann, bob] = crew;
    const usersAt = async (query = {}) =>
      (await list("affiliations", { group, ...query })).map(({ user }) => user).sort();
    await expect.poll(usersAt).toEqual([ann.id, bob.id]);
    await ann.deaffiliate(group);
    await expect.poll(usersAt).toEqual([bob.id]);

    const past = await list("affiliations", { user: ann.id.replace(DOMAIN, DOMAIN.toUpperCase()), all: true });
    expect(past).toEqual([{ group, user: ann.id, clients: [ann.clientId], since: TIME, until: TIME }]);
    await expect.poll(() => seen("affiliations")).toContainEqual(past[0]);
    const justBefore = (time: string) => new Date(Date.parse(time) - 1).toISOString();
    expect(await usersAt({ at: justBefore(past[0].until), limit: 1 })).toEqual([ann.id, bob.id]);
    expect(await usersAt({ at: past[0].until })).toEqual([bob.id]);
    expect(await usersAt({ at: justBefore(past[0].since) })).not.toContain(ann.id);
    expect(await cli("affiliations", "--group", group, "--at", past[0].until)).toMatch(
      new RegExp(`^GROUP +USER +SINCE +UNTIL\n${group} +${bob.id} +\\S+ +-\n$`),
    );
  });

  test("a group's alert and emergency outlive its call; a private call's end with it", async () => {
    const seen = await follow();
    const { group, crew } = await team(2);
    const [ann, bob] = crew;
    const call = await ann.call(group, { priority: "imminent-peril" });
    await callLike({ group }, { priority: "imminent-peril" });
    await (await bob.joined()).upgrade("emergency");
    await ann.alert(group, { location });
    await call.hangUp();
    await callLike({ group }, { live: false, priority: "emergency" });
    const there = { latitude: expect.closeTo(location.latitude, 4), longitude: expect.closeTo(location.longitude, 4) };
    const alert = { group, user: ann.id, location: there, since: TIME };
    const emergency = { group, level: "emergency", users: [bob.id], since: TIME };
    expect([await list("alerts", { group }), await list("emergencies", { group })]).toEqual([[alert], [emergency]]);
    await expect.poll(() => seen("alerts")).toContainEqual(alert);

    await bob.cancelAlert(group, { user: ann.id });
    await bob.cancelPriority(group, "emergency");
    await expect.poll(() => seen("emergencies")).toContainEqual({ ...emergency, until: TIME, endedBy: bob.id });
    expect(await list("alerts", { group, all: true })).toEqual([{ ...alert, until: TIME, endedBy: bob.id }]);

    const urgent = await ann.private.call(bob.id, { priority: "emergency", alert: true });
    const { id } = await callLike({ user: ann.id }, { kind: "private", priority: "emergency" });
    const standing = async () =>
      [...(await list("alerts")), ...(await list("emergencies"))].filter(({ call }) => call === id);
    expect(await standing()).toMatchObject([{ user: ann.id }, { users: [ann.id] }]);
    await urgent.hangUp();
    await expect.poll(standing).toEqual([]);
  });

  test("an administrator signs a user out of its call and its groups, and is named", async () => {
    const { group, crew } = await team(2);
    const [ann] = crew;
    const call = await ann.call(group);
    expect(await (await post(userPath(ann.id, "sign-out"))).json()).toEqual({ clients: [ann.clientId] });
    expect(await call.ended).toBe("released");
    await expect
      .poll(() => list("sign-ins", { user: ann.id, all: true }))
      .toMatchObject([{ client: ann.clientId, until: TIME, reason: "signed out", endedBy: "olga" }]);
    await expect.poll(() => list("affiliations", { user: ann.id, all: true })).toMatchObject([{ until: TIME }]);
    expect(await (await post(userPath(ann.id, "sign-out"))).json()).toEqual({ clients: [] });
    expect((await post(userPath(userId(999), "sign-out"))).status).toBe(404);
  });
});

test("which clause and step refused a request, by user and by the radio's Call-ID", async () => {
  const { group, crew } = await team(1, { groups: [] });
  const [ann] = crew;
  const other = groupId("team-0");
  expect(await outcomeOf(ann.call(group))).toBe("403 120");
  expect(await outcomeOf(ann.alert(other))).toBe("403 120");
  const { callId } = ann.sip.find(({ message }) => message.method === "INVITE").message;
  const warning = { warning: 120, warningText: "user is not affiliated to this group" };
  const refusal = { at: TIME, service: "participating", user: ann.id, status: 403, ...warning };
  const invite = { ...refusal, callId, method: "INVITE", step: "10.1.1.4.2 8a" };
  await expect
    .poll(async () => (await list("refusals", { user: ann.id, limit: 1 })).filter(({ status }) => status === 403))
    .toMatchObject([{ ...refusal, method: "MESSAGE", step: "12.1.3.1" }, invite]);
  expect(await list("refusals", { callId })).toEqual([invite]);
  expect(await cli("refusals", "--call-id", callId)).toMatch(/INVITE +403 +120 +10.1.1.4.2 8a/);
  await expect.poll(() => list("refusals", { group })).toMatchObject([{ service: "controlling", step: invite.step }]);
});

test.each([
  ["affiliations?at=yesterday", /^at: expected a time/],
  ["affiliations?at=2026-01-01T00:00:00Z&all=true", /not both/],
  ["calls?user=ann", /^user: expected a SIP URI/],
  ["calls?cursor=WzEsMl0", /^cursor: /],
  ["sign-ins?group=sip:a@b", /group/],
])("%s is refused with its cause", async (path, detail) => {
  expect(await (await send(path)).json()).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
});

test("the live feed tells of the fleet's changes, and asks for a fresh start after a rebuild", async () => {
  const seen = await follow();
  fleet = { ...fleet, users: [...fleet.users, user(900)] };
  await cluster.apply(fleet);
  await expect.poll(() => seen("fleet")).toContainEqual({ users: [userId(900)], groups: [], aliases: [] });
  const resets = seen("reset").length;
  await rebuild();
  await expect.poll(() => seen("reset").length).toBeGreaterThan(resets);
});

/** From a second radio, which never answers a NOTIFY. */
async function watchDocuments(n: number) {
  const radio = await rawRadio(cluster, n);
  const profile = `org.3gpp.mcptt.user-profile/users/${userId(n)}/`;
  const body = multipart({
    [INFO]: infoXml({ "mcptt-access-token": await tokenFor(cluster.http, `radio-${n}`) }),
    "application/resource-lists+xml": `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list><entry uri="${profile}"/></list></resource-lists>`,
  });
  expect((await radio.ask("SUBSCRIBE", PARTICIPATING, radio.publication("xcap-diff"), body)).status).toBe(200);
}

test("an erased user is in no table, also after a rebuild, while the call and the group that it shared go on", async () => {
  const { group, crew, numbers } = await team();
  const [ann, bob, cat] = crew;
  const traces = [`user-${numbers[0]}@`, `radio-${numbers[0]}@`, "Ann Other"];
  const entry = `users/${encodeURIComponent(ann.id)}`;
  expect((await send(entry, { method: "PATCH", body: '{"name": "Ann Other"}' })).ok).toBe(true);
  await Promise.all([ann.aliases.activate(DUTY), outcomeOf(ann.call(groupId("team-0")))]);
  await (await bob.private.call(ann.id)).hangUp();
  await watchDocuments(numbers[0]);
  const call = await ann.call(group, { priority: "emergency", alert: true, location, implicitFloor: false });
  const [bobs] = await Promise.all([bob.joined(), cat.joined()]);
  await call.talk(framesOf(1, 2));
  const { id } = await callLike({ group }, { joined: 3 });
  const stores = ["affiliation", "controlling", "management", "participating", "sip_edge", "xcap"].map(
    (name) => `${name}.events`,
  );
  expect(await tablesWith(...traces)).toEqual(
    expect.arrayContaining([...stores, "management.call_logs", "participating.refusals"]),
  );

  expect((await post(userPath(ann.id, "erase"))).status).toBe(409);
  expect((await send(entry, { method: "DELETE" })).status).toBe(204);
  await call.ended;
  await ann.close();
  const { pseudonym } = JSON.parse(await cli("erase", ann.id, "--token", "olga-token", "--json"));
  expect(await tablesWith(...traces)).toEqual([]);
  expect(await list("changes", { id: pseudonym })).toMatchObject([{ type: "user-erased", author: "olga" }]);
  expect((await post(userPath(ann.id, "erase"))).status).toBe(404);
  const story = async () => [
    await get(`calls/${id}`),
    await list("alerts", { group }),
    await list("calls", { user: pseudonym }),
  ];
  const erased = await story();
  expect(erased).toMatchObject([{ initiator: pseudonym, joined: 2, talks: [{ user: pseudonym }] }, [{}], [{}, {}]]);
  expect(erased[1]).toEqual([{ group, user: pseudonym, since: TIME }]);
  await rebuild();
  expect([await tablesWith(...traces), await story()]).toEqual([[], erased]);

  // Its next owner has only what is stored to go by.
  await cluster.kill("controlling");
  await cluster.whenReady();
  await bob.cancelAlert(group, { user: pseudonym });
  await bobs.talk(framesOf(2, 3));
  await expect.poll(() => cat.heard.slice(-3)).toEqual(framesOf(2, 3));
  await expect.poll(() => list("alerts", { group })).toEqual([]);
  expect(await tablesWith(...traces)).toEqual([]);

  await cluster.apply(fleet);
  const again = await radios.signIn(numbers[0], { groups: [group] });
  await again.joined();
  await callLike({ user: ann.id }, { id, joined: 3 });
});

describe("the views", () => {
  /** A follower of this process, as another replica of management would have. */
  function rival() {
    const clients = SOURCES.map((source) => {
      const [host, port] = cluster
        .processes()
        .find(({ service }) => service === (source === "xcap" ? "management" : source))
        .grpc.split(":");
      const client = new RpcClient([{ host, port: Number(port) }], cluster.grpcToken);
      onTestFinished(() => client.close());
      return [source, client];
    });
    return new Views(database("management"), Object.fromEntries(clients));
  }

  test("come out the same when rebuilt by rival replicas, one of which is killed", async () => {
    const { group, crew } = await team(2);
    await (await crew[0].call(group)).talk(framesOf(1, 2));
    expect(await outcomeOf(crew[0].call(groupId("team-0")))).toMatch(/^403/);
    const { callId } = crew[0].sip.findLast(({ message }) => message.status === 403).message;
    await Promise.all(crew.map((radio) => radio.signOut()));
    await expect
      .poll(() => list("affiliations", { group, all: true }))
      .toMatchObject([{ until: TIME }, { until: TIME }]);
    const { id } = await callLike({ group }, { live: false });
    const sorted = async (...asked: [string, object?]) =>
      (await list(...asked)).map((one) => JSON.stringify(one)).sort();
    const story = () =>
      Promise.all([
        ...[sorted("calls", { group }), get(`calls/${id}`), list(`calls/${id}/events`)],
        ...[sorted("affiliations", { group, all: true }), sorted("sign-ins", { user: crew[0].id, all: true })],
        sorted("refusals", { callId }),
      ]);
    const rivals = [rival(), rival()];
    await rivals[0].catchUp();
    const before = await story();
    expect(before.map((part) => Object.keys(part).length)).not.toContain(0);

    await rivals[0].rebuild();
    const race = async (views: Views) => {
      for (const source of ["controlling", "affiliation", "participating"] as const) await views.follow(source);
    };
    await Promise.all([...rivals.map(race), cluster.kill("management")]);
    await cluster.whenReady();
    expect(await story()).toEqual(before);
  });

  test("keep what stands, though retention has deleted the events that began it", async () => {
    const { group, crew } = await team(2);
    const [ann, bob] = crew;
    const call = await ann.call(group, { priority: "emergency", alert: true, implicitFloor: false });
    const { id } = await callLike({ group }, { joined: 2 });
    // Fifty events bring a snapshot, which lets the events before it go.
    const [controlling, affiliation] = [database("controlling"), database("affiliation")];
    const hasSnapshot = async ({ pool }) =>
      (await pool.query("SELECT FROM streams WHERE stream = $1 AND snapshot_version > 0", [`group/${group}`])).rowCount;
    while (!(await hasSnapshot(controlling))) await call.talk(framesOf(1, 1));
    const cat = await radios.signIn(numbersOf(teams - 1)[2], { groups: [] });
    while (!(await hasSnapshot(affiliation))) await cat.affiliate(group).then(() => cat.deaffiliate(group));
    for (const one of [controlling, affiliation]) await new PostgresStore(one).expire(new Date(Date.now() + 60_000));
    const first = await affiliation.pool.query("SELECT FROM events WHERE stream = $1 AND version = 1", [
      `group/${group}`,
    ]);
    expect(first.rowCount).toBe(0);

    await rebuild();
    const standing = async () => ({
      affiliated: (await list("affiliations", { group })).map(({ user }) => user).sort(),
      alerts: await list("alerts", { group }),
      calls: await list("calls", { group }),
    });
    const expected = {
      affiliated: [ann.id, bob.id],
      alerts: [{ user: ann.id }],
      calls: [{ id, live: true, joined: 2, priority: "emergency" }],
    };
    await expect.poll(standing).toMatchObject(expected);

    const brief = await bob.private.call(cat.id);
    await brief.hangUp();
    const past = await callLike({ user: cat.id }, { kind: "private", live: false });
    const sql = sqlOn(database("management").pool);
    await expireViews(sql, new Date(past.endedAt));
    expect((await send(`calls/${past.id}`)).status).toBe(200);
    await expireViews(sql, new Date(Date.now() + 60_000));
    expect((await send(`calls/${past.id}`)).status).toBe(404);
    expect(await sql("SELECT FROM call_logs WHERE call_id = $1", past.id)).toEqual([]);
    expect([
      await list("affiliations", { group: groupId("team-0"), all: true }),
      await list("refusals", { group: groupId("team-0") }),
    ]).toEqual([[], []]);
    await expect.poll(standing).toMatchObject(expected);
  });
});
