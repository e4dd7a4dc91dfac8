import { Validator } from "@seriousme/openapi-schema-validator";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type AdminApi, adminApi } from "../support/admin-api.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";

const MCPTT_API_TOKENS = "wall:read-only:wall-token, alice:administrator:alice-token";
const id = (name: string) => `sip:${name}@mcptt.test`;
const at = (kind: string, name: string) => `/${kind}/${encodeURIComponent(id(name))}`;

let cluster: Cluster;
let api: AdminApi;
beforeAll(async () => {
  cluster = await startCluster({ fleet: { domain: "mcptt.test" }, env: { MCPTT_API_TOKENS } });
  api = await adminApi(cluster);
});
afterAll(() => cluster?.stop());

const get = async (path: string) => (await api("GET", path)).body;
const idsIn = ({ items }: { items: { id: string }[] }) => items.map((item) => item.id);

async function create(kind: string, name: string, keys: object = {}) {
  const { status, body } = await api("POST", `/${kind}`, { body: { id: id(name), ...keys } });
  expect(status, body.detail).toBe(201);
  return body;
}
const group = (name: string, keys: object = {}) => create("groups", name, { kind: "prearranged", ...keys });

async function refusal(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
  const answer = await api(method, path, { body, headers });
  return `${answer.status} ${answer.body.detail}`;
}

async function signsIn(username: string, password: string) {
  const body = new URLSearchParams({ grant_type: "password", username, password });
  return (await fetch(`${cluster.http}/idms/token`, { method: "POST", body })).ok;
}

describe("the frame", () => {
  test("openapi.json is valid OpenAPI 3.1, and needs no token", async () => {
    const description = await (await fetch(`${cluster.http}/api/v1/openapi.json`)).json();
    expect(await new Validator().validate(description)).toEqual({ valid: true });
    const names = Object.values<object>(description.paths).flatMap(Object.values);
    expect(new Set(names.map(({ operationId }) => operationId)).size).toBe(names.length);
  });

  test("each token has a name and a role", async () => {
    expect(await get("/me")).toEqual({ name: "admin", role: "administrator" });
    expect((await api("GET", "/me", { token: "wall-token" })).body).toEqual({ name: "wall", role: "read-only" });
  });

  test("every operation needs a token, and all but reading an administrator's", async () => {
    const { paths } = await (await fetch(`${cluster.http}/api/v1/openapi.json`)).json();
    for (const [template, operations] of Object.entries<object>(paths)) {
      for (const method of Object.keys(operations).map((verb) => verb.toUpperCase())) {
        const path = template.replace(/\{\w+\}/g, "x");
        expect((await api(method, path, { token: "wrong" })).status).toBe(401);
        if (method !== "GET") expect((await api(method, path, { token: "wall-token" })).status).toBe(403);
      }
    }
  });

  test.each([
    ["PUT", "/fleet?dryrun=true", "domain: mcptt.test", '400 query: Unrecognized key: "dryrun"'],
    ["GET", "/users?limit=1001", undefined, "400 limit: Too big"],
    ["GET", "/users?cursor=nonsense", undefined, "400 cursor: is not the `next`"],
    ["GET", "/users?q=%00", undefined, "400 The URL holds a NUL"],
    ["GET", "/users/%zz", undefined, "400 '/api/v1/users/%zz' is not a valid url"],
    ["GET", "/users/nobody", undefined, "404 nobody is not a user"],
    ["POST", "/users", '{"id": ', "400 body:1: not valid YAML or JSON"],
    ["POST", "/users", "[]", "422 The body must be an object"],
    ["POST", "/users", {}, "422 body:1: id: is required"],
    ["POST", "/users", { id: id("x"), pasword: "y" }, '422 body:1: unknown key "pasword"; did you mean "password"?'],
    ["POST", "/users", { id: id("x"), name: "a\0b" }, "422 body:1: name: must hold no control characters"],
    ["POST", "/users", { id: id("controlling") }, "already the id of the controlling identity"],
    ["PUT", at("users", "x"), { id: id("y") }, "422 The id in the body is not the one in the path"],
    ["POST", "/groups", { id: id("x"), kind: "chat", members: [id("y")] }, `members: "${id("y")}" is not a user`],
    ["POST", "/aliases", { id: id("x"), users: [id("y")] }, `users: "${id("y")}" is not a user`],
    ["POST", "/users", { id: id("x"), implicitAffiliations: [id("x")] }, `"${id("x")}" is not a group`],
  ])("%s %s %j is refused with its cause", async (method, path, body, cause) => {
    expect(await refusal(method, path, body)).toContain(cause);
    expect((await get(`/changes?id=${id("x")}`)).items).toEqual([]);
  });
});

describe("users", () => {
  test("one is created, read in any spelling, changed, replaced and deleted", async () => {
    const written = { id: "SIP:ann@MCPTT.test", name: "Ann <b>'; --", password: "ann-secret", maxClients: 2 };
    const created = await api("POST", "/users", { body: written });
    expect([created.status, created.headers.get("location")]).toEqual([201, `/api/v1${at("users", "ann")}`]);
    expect(created.body).toMatchObject({ id: id("ann"), name: written.name, hasPassword: true, maxGroupCalls: 16 });
    expect(await get(`/users/${written.id}`)).toEqual(created.body);

    const changed = await api("PATCH", at("users", "ann"), { body: { allow: ["private-call"], maxClients: null } });
    expect(changed.body).toEqual({ ...created.body, allow: ["private-call"], maxClients: 8 });
    expect((await api("PUT", at("users", "ann"), { body: {} })).body).toMatchObject({ name: "", allow: [] });
    expect(await signsIn("ann", "ann-secret")).toBe(true);

    expect((await api("DELETE", at("users", "ann"))).status).toBe(204);
    expect((await api("DELETE", at("users", "ann"))).status).toBe(404);
    expect(await signsIn("ann", "ann-secret")).toBe(false);
  });

  test("a password is set and removed, is never returned, and must be given again with a new publicId", async () => {
    const path = at("users", "bob");
    await create("users", "bob");
    await api("PATCH", path, { body: { password: "bob-secret" } });
    expect(await refusal("PATCH", path, { publicId: id("radio-b") })).toMatch(/^422 .*password: give it again/);
    expect(await signsIn("bob", "bob-secret")).toBe(true);
    await api("PATCH", path, { body: { publicId: id("radio-b"), password: "bob-secret" } });
    expect(await signsIn("radio-b", "bob-secret")).toBe(true);

    const answers = JSON.stringify(await Promise.all([path, "/users", "/changes", "/fleet"].map(get)));
    expect(`${answers}${cluster.logs()}`).not.toMatch(/bob-secret|alice-token/);
    expect(answers).not.toMatch(/[\da-f]{32}/);

    expect((await api("PATCH", path, { body: { password: null } })).body.hasPassword).toBe(false);
    expect(await signsIn("radio-b", "bob-secret")).toBe(false);
  });

  test("no two entries share an id, a public identity or a user name", async () => {
    await create("users", "cat", { password: "p" });
    const post = (kind: string, body: object) => refusal("POST", `/${kind}`, body);
    expect(await post("users", { id: id("cat") })).toMatch(/^409 .*is already a user/);
    expect(await post("groups", { id: id("cat"), kind: "chat" })).toMatch(/^409 .*already the id of a user/);
    expect(await post("users", { id: id("cat2"), publicId: id("cat") })).toMatch(/^409 .*already the publicId of/);
    expect(await post("users", { id: "sip:cat@other.test", password: "p" })).toMatch(/^409 .*user name "cat"/);
  });

  test("of those who read the same tag, one changes the entry and the others get 412", async () => {
    await create("users", "dan");
    const path = at("users", "dan");
    const tag = String((await api("GET", path)).headers.get("etag"));
    expect((await api("GET", path, { headers: { "if-none-match": tag } })).status).toBe(304);
    const headers = { "if-match": tag };
    const race = await Promise.all(
      ["a", "b", "c"].map((password) => api("PATCH", path, { body: { password }, headers })),
    );
    expect(race.map(({ status }) => status).sort()).toEqual([200, 412, 412]);
    expect(race.find(({ status }) => status === 200)?.headers.get("etag")).toBe(
      (await api("GET", path)).headers.get("etag"),
    );
    expect((await api("DELETE", path, { headers })).status).toBe(412);
    expect((await api("PUT", path, { body: {}, headers: { "if-none-match": "*" } })).status).toBe(412);
    expect((await api("PUT", at("users", "dan2"), { body: {}, headers })).status).toBe(412);
    expect((await api("PUT", "/fleet", { body: "domain: mcptt.test", headers })).status).toBe(412);
  });

  test("pages hold each match once, and the search is for plain text in any case", async () => {
    const names = Array.from({ length: 7 }, (_, n) => `paged-${n}`);
    await Promise.all(names.map((name) => create("users", name, { name: `Équipe 100% ${name}` })));
    const seen: string[][] = [];
    for (let cursor = ""; cursor !== undefined; ) {
      const page = await get(`/users?q=${encodeURIComponent("éQUIPE 100%")}&limit=3${cursor && `&cursor=${cursor}`}`);
      seen.push(idsIn(page));
      cursor = page.next;
    }
    expect(seen).toEqual([names.slice(0, 3), names.slice(3, 6), names.slice(6)].map((page) => page.map(id)));
    expect(await get("/users?q=paged_")).toEqual({ items: [] });
  });

  test("deleting one takes it out of groups, aliases and call lists, but lifts no restriction", async () => {
    await Promise.all(["eve", "fay"].map((name) => create("users", name)));
    await create("users", "gus", { privateCallList: [id("eve"), id("fay")], password: "gus-secret" });
    await group("eves", { members: [id("eve"), id("fay")] });
    await create("aliases", "eve-duty", { users: [id("eve")] });
    expect((await api("DELETE", at("users", "eve"))).status).toBe(204);
    expect(await get(at("users", "gus"))).toMatchObject({ privateCallList: [id("fay")], hasPassword: true });
    expect(await get(at("aliases", "eve-duty"))).toMatchObject({ users: [] });
    expect(await refusal("DELETE", at("users", "fay"))).toMatch(/^409 .*only entry in the privateCallList of sip:gus/);
    expect(idsIn(await get(`${at("groups", "eves")}/members`))).toEqual([id("fay")]);
  });
});

describe("groups and aliases", () => {
  test("what is read can be written back, and that changes nothing", async () => {
    await create("users", "hal", { password: "p" });
    await group("hals", { hangTime: 1.5, members: [{ id: id("hal"), priority: 9 }] });
    await create("aliases", "hal-duty", { users: [id("hal")], maxActive: 2 });
    for (const path of [at("users", "hal"), at("groups", "hals"), at("aliases", "hal-duty")]) {
      const read = await api("GET", path);
      const written = await api("PUT", path, { body: read.body });
      expect([written.body, written.headers.get("etag")]).toEqual([read.body, read.headers.get("etag")]);
    }
    const changed = await api("PATCH", at("groups", "hals"), { body: { kind: "chat" } });
    expect(changed.body).toMatchObject({ kind: "chat", hangTime: 1.5, members: [{ priority: 9 }] });
  });

  test("members change one at a time, as events that name their author", async () => {
    await Promise.all(["ida", "jon"].map((name) => create("users", name)));
    await group("crew");
    const members = `${at("groups", "crew")}/members`;
    const alice = async (method: string, name: string, body?: object) =>
      (await api(method, name ? `${members}/${id(name)}` : members, { body, token: "alice-token" })).status;
    expect(await alice("POST", "", { id: id("jon"), required: true })).toBe(201);
    expect(await alice("POST", "", { id: id("jon") })).toBe(409);
    expect(await alice("PUT", "ida", {})).toBe(201);
    expect(await alice("PUT", "nobody", {})).toBe(422);
    expect(await alice("PATCH", "jon", { priority: 7 })).toBe(200);
    expect(await get(`${members}/${id("jon")}`)).toMatchObject({ priority: 7, required: true, mayJoin: true });
    const first = await get(`${members}?limit=1`);
    expect([idsIn(first), idsIn(await get(`${members}?cursor=${first.next}`))]).toEqual([[id("ida")], [id("jon")]]);
    expect(idsIn(await get(`${members}?q=JON`))).toEqual([id("jon")]);
    expect([await alice("DELETE", "ida"), await alice("DELETE", "ida")]).toEqual([204, 404]);

    const newest = await get(`/changes?id=${id("crew")}&limit=2`);
    expect(newest.items).toMatchObject([
      { author: "alice", type: "member-removed", entry: { id: id("ida") } },
      { author: "alice", type: "member-changed", entry: { id: id("jon"), priority: 7 } },
    ]);
    expect((await get(`/changes?id=${id("crew")}&author=admin&cursor=${newest.next}`)).items).toMatchObject([
      { kind: "groups", type: "group-added" },
    ]);
  });

  test("a temporary group regroups its constituents until it is changed or deleted", async () => {
    await Promise.all(["north", "south", "east"].map((name) => group(name)));
    const into = () =>
      Promise.all(["north", "south", "east"].map(async (name) => (await get(at("groups", name))).regroupedInto));
    await group("storm", { constituents: [id("north"), id("south")] });
    await api("PUT", at("groups", "north"), { body: { kind: "prearranged", name: "North" } });
    expect(await into()).toEqual([id("storm"), id("storm"), ""]);

    const flood = (name: string) => refusal("PUT", at("groups", "flood"), { kind: "chat", constituents: [id(name)] });
    expect(await flood("north")).toMatch(/^409 .*already regrouped into/);
    expect(await flood("storm")).toMatch(/^409 .*itself a temporary group/);
    expect(await flood("flood")).toMatch(/^422 .*regrouped into itself/);

    await api("PATCH", at("groups", "storm"), { body: { constituents: [id("east")] } });
    expect(await into()).toEqual(["", "", id("storm")]);
    expect(await refusal("DELETE", at("groups", "east"))).toMatch(/^409 .*only constituent/);
    await api("DELETE", at("groups", "storm"));
    expect(await into()).toEqual(["", "", ""]);
  });

  test("a page of large groups ends early, and the next goes on from there", async () => {
    const members = Array.from({ length: 2600 }, (_, n) => `sip:${"m".repeat(200)}${n}@partner.test`);
    for (const name of ["large-1", "large-2", "large-3"]) await group(name, { members });
    const first = await get("/groups?q=large-");
    const second = await get(`/groups?q=large-&cursor=${first.next}`);
    expect([idsIn(first), idsIn(second)]).toEqual([[id("large-1"), id("large-2")], [id("large-3")]]);
    for (const name of ["large-1", "large-2", "large-3"]) await api("DELETE", at("groups", name));
  });
});
