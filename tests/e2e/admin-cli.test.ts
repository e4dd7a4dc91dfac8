import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { type AdminApi, adminApi } from "../support/admin-api.ts";
import { CLI, type Cluster, cleanEnv, startCluster } from "../support/cluster.ts";
import { fleetOf, GROUP, PASSWORD, radiosOn, userId } from "../support/radios.ts";

const id = (name: string) => `sip:${name}@mcptt.test`;
const at = (kind: string, uri: string) => `/${kind}/${encodeURIComponent(uri)}`;
const crew = fleetOf(3, [
  { id: id("chat"), kind: "chat", name: "null", hangTime: 1.5, members: [{ id: userId(1), mayJoin: false }] },
  { id: id("storm"), kind: "chat", members: [], constituents: [id("chat"), "sip:aid@partner.test"] },
]);
Object.assign(crew.users[1], { allow: ["activate-emergency-alert"] });
Object.assign(crew.groups[0], { allow: ["MCPTT-emergency-alert"] });
const fleet = {
  ...crew,
  identities: { "private-call": id("private") },
  partners: [{ domain: "partner.test", nextHop: "sip:127.0.0.1:9", mutualAid: "trusted" }],
  users: [...crew.users, { id: id("odd"), name: ' #007: "🚒" \u2028', maxClients: 2, privateCallList: [id("duty")] }],
  aliases: [{ id: id("duty"), users: [userId(1)], maxActive: 1 }],
};

let cluster: Cluster;
let api: AdminApi;
const radios = radiosOn(() => cluster);
beforeAll(async () => {
  cluster = await startCluster({ fleet });
  api = await adminApi(cluster);
});
afterAll(() => cluster?.stop());
beforeEach(() => cluster.apply(fleet));
afterEach(radios.signOutAll);

/** Runs in the data dir, with `input` as the file "input". */
async function mcptt([command, ...rest]: string[], input?: string | Uint8Array) {
  const cwd = cluster.dataDir;
  if (input) writeFileSync(join(cwd, "input"), input);
  const args = [CLI, command, "--http", cluster.http, "--data-dir", ".", ...rest];
  const child = spawn(process.execPath, args, { cwd, env: cleanEnv() });
  child.stdin.end(rest.includes("-") ? input : undefined);
  const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, out, err };
}

const user = async (uri: string) => (await api("GET", at("users", uri))).body;
const position = async () => (await api("GET", "/fleet")).headers.get("etag");

async function signsIn(username: string, password: string) {
  const body = new URLSearchParams({ grant_type: "password", username, password });
  return (await fetch(`${cluster.http}/idms/token`, { method: "POST", body })).ok;
}

describe("apply and export", () => {
  test("a dry run shows the difference and stores nothing; the real run stores it", async () => {
    const next = JSON.stringify({
      ...fleet,
      users: [{ ...crew.users[0], maxClients: 3, password: "new-secret" }, ...crew.users.slice(1), { id: id("new") }],
      groups: [{ ...crew.groups[0], members: [{ id: userId(1), priority: 5 }, userId(2), id("new")] }],
    });
    const before = await position();
    expect((await mcptt(["apply", "--dry-run", "input"], next)).out).toBe(`+ user ${id("new")}
~ user ${userId(1)}
    maxClients: 8 -> 3
    password: set
- user ${id("odd")}
~ group ${GROUP}
    members: - "${userId(3)}"
    members: "${userId(1)}" -> {"id":"${userId(1)}","priority":5}
    members: + "${id("new")}"
- group ${id("chat")}
- group ${id("storm")}
users: 1 added, 1 changed, 1 removed
groups: 1 changed, 2 removed
Dry run: nothing was stored.
`);
    expect((await api("PUT", "/fleet?dryRun=true", { body: next })).body.details).toHaveLength(5);
    expect([await position(), await signsIn("radio-1", PASSWORD)]).toEqual([before, true]);
    expect(JSON.parse((await mcptt(["apply", "-", "--json"], next)).out).users.added).toEqual([id("new")]);
    expect(await signsIn("radio-1", "new-secret")).toBe(true);
  });

  test("an export holds no password, applies again with no change, and loses none", async () => {
    const { out } = await mcptt(["export"]);
    expect(out).toMatch(/private-call: .*sip:private@[\s\S]*mutualAid: trusted/);
    expect(out).not.toMatch(/secret|maxGroupCalls|regroupedInto/);
    expect(await mcptt(["apply", "input"], out)).toEqual({ status: 0, out: "No changes.\n", err: "" });
    expect(await signsIn("radio-1", PASSWORD)).toBe(true);
  });

  test("an export that is applied where its passwords are not says so", async () => {
    const { body } = await api("GET", "/fleet");
    await api("PATCH", at("users", userId(2)), { body: { hasPassword: false } });
    expect((await mcptt(["apply", "input"], JSON.stringify(body))).err).toContain(`such as ${userId(2)}`);
  });

  test.each([
    [["apply", "input"], 'input:2: unknown key "user"; did you mean "users"?\nNothing was stored.\n'],
    [["apply", "absent"], "absent: there is no such file\n"],
    [["export", "--token", "wrong"], "Send the admin token as a bearer token.\n"],
    [["get", "users", "--live"], "--live does not apply to users.\n"],
  ])("%j fails with its cause", async (args, err) => {
    expect(await mcptt(args, "domain: mcptt.test\nuser: []")).toEqual({ status: 1, out: "", err });
  });
});

describe("import", () => {
  test("it adds users and changes only the columns that it has, with progress", async () => {
    const rows = Array.from({ length: 1200 }, (_, n) => `${id(`u${n}`)};Zoë ${n};pä${n}\r\n`);
    const csv = `\uFEFFRadios 2026;;\r\nID;Name;Password;Remarks\r\n${userId(1)};Chief;\r\n${rows.join("")}`;
    expect(await mcptt(["import", "input"], Buffer.from(csv, "utf16le"))).toEqual({
      status: 0,
      out: "users: 1200 added, 1 changed\n",
      err: "0 of 1201\n1201 of 1201\nThese columns were skipped: Remarks\n",
    });
    expect(await user(userId(1))).toMatchObject({ name: "Chief", publicId: id("radio-1"), hasPassword: true });
    expect(await signsIn("u1199", "pä1199")).toBe(true);
    const { items } = JSON.parse((await mcptt(["get", "users", "--search", "zoË", "--json"])).out);
    expect(new Set(items.map((item: { id: string }) => item.id)).size).toBe(1200);
  });

  test("rows that do not fit the fleet are reported by line, and none is stored", async () => {
    const before = await position();
    const rows = [`${id("fine")},,`, `${id("a")},,${id("nowhere")}`, `${id("b")},${id("radio-2")},`, `${GROUP},,`];
    const csv = `id,publicId,implicitAffiliations\n${rows.join("\n")}`;
    const { status, err } = await mcptt(["import", "input"], csv);
    expect([status, err]).toEqual([
      1,
      expect.stringMatching(
        /^input:3: .*not a group\ninput:4: .*publicId of sip:user-2.*\ninput:5: .*id of a group\nNoth/,
      ),
    ]);
    expect((await api("POST", "/users/import", { body: csv })).status).toBe(409);
    const dry = await api("POST", "/users/import?dryRun=true", { body: `id,maxClients\n${id("odd")},3` });
    expect(dry.body.details).toEqual([{ id: id("odd"), key: "maxClients", from: 2, to: 3 }]);
    expect(await position()).toBe(before);
  });
});

describe("get and status", () => {
  test("get prints a table, or one entry", async () => {
    expect(await mcptt(["get", "groups", "--limit", "2"])).toEqual({
      status: 0,
      out: `ID                   KIND         MEMBERS  DISABLED  REGROUPED INTO        NAME
sip:chat@mcptt.test  chat         1        no        sip:storm@mcptt.test  null
sip:fire@mcptt.test  prearranged  3        no        -                     -
`,
      err: "There are more than these 2: raise --limit.\n",
    });
    expect((await mcptt(["get", "aliases", id("duty")])).out).toContain("maxActive: 1\n");
  });

  test("status lists each replica with its partitions", async () => {
    const healthy = { status: 0, out: expect.stringMatching(/^controlling +controlling-0 +ready +64 [\s\S]*\nok\n$/m) };
    await expect.poll(() => mcptt(["status"])).toMatchObject(healthy);
  });

  test("get shows a live call and its affiliations, and a member who is removed is put out of both", async () => {
    const [first, second, third] = await radios.signInMany(3);
    await first.call(GROUP);
    await Promise.all([second.joined(), third.joined()]);
    expect((await api("DELETE", `${at("groups", GROUP)}/members/${userId(3)}`)).status).toBe(204);
    await expect.poll(() => third.calls).toEqual([]);
    expect(second.calls).toHaveLength(1);

    await second.alert(GROUP);
    const count = async (path: string) => (await api("GET", path)).body.items.length;
    await expect
      .poll(() => Promise.all(["/affiliations", "/calls?live=true", "/alerts"].map(count)))
      .toEqual([2, 1, 1]);
    const printed = await Promise.all(
      [["affiliations", "--user", userId(2)], ["calls", "--live"], ["alerts"], ["changes", GROUP]].map(async (args) =>
        (await mcptt(["get", ...args])).out.split("\n")[1]?.split(/ +/),
      ),
    );
    expect(printed).toEqual([
      expect.arrayContaining([GROUP, userId(2)]),
      expect.arrayContaining(["prearranged", GROUP, userId(1), "yes"]),
      expect.arrayContaining([userId(2), GROUP]),
      expect.arrayContaining(["admin", "member-removed", GROUP, userId(3)]),
    ]);
  });
});
