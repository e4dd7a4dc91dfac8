import { createHash } from "node:crypto";
import { request } from "node:http";
import { DirectoryServiceService, IdentityServiceService, type WatchResponse } from "@mcptt/proto/directory";
import { FleetEvent } from "@mcptt/proto/fleet";
import { Directory, hostPort, RpcClient, TokenVerifier, Unavailable } from "@mcptt/runtime";
import { createRemoteJWKSet, jwtVerify } from "jose";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { adminApi } from "../support/admin-api.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";

const id = (name: string) => `sip:${name}@crew.test`;
const engine = { id: id("engine"), publicId: id("radio-17"), password: "pässword & more", maxAffiliations: 8 };
const others = [
  { id: id("dispatch"), password: "dispatch-secret" },
  { id: id("guessed"), password: "guessed-secret" },
  { id: id("retired"), password: "retired-secret", disabled: true },
  { id: id("ims-only") },
];
const fire = { id: id("fire"), kind: "prearranged", members: [engine.id, { id: id("dispatch"), priority: 7 }] };
const fleet = {
  domain: "crew.test",
  users: [engine, ...others],
  groups: [fire],
  aliases: [{ id: id("duty"), users: [id("dispatch")], maxActive: 2 }],
};
const withEngine = (change: object) => ({ ...fleet, users: [{ ...engine, ...change }, ...others] });
const nothing = { added: [], changed: [], removed: [] };

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster({ fleet, replicas: 2 });
});
afterAll(() => cluster?.stop());
beforeEach(async () => {
  await cluster.whenReady();
  await cluster.apply(fleet);
});

function clientOf(service: string, replica = 0, token = cluster.grpcToken) {
  const entry = cluster.processes().find((entry) => entry.service === service && entry.replica === replica);
  const client = new RpcClient([hostPort.parse(entry?.grpc)], token);
  onTestFinished(() => client.close());
  return client;
}

function watch(client: RpcClient) {
  const heard: WatchResponse[] = [];
  onTestFinished(client.watch(DirectoryServiceService.watch, {}, { onMessage: (change) => heard.push(change) }));
  return heard;
}

const documents = (client: RpcClient, wanted: object, patience?: number) =>
  client.call(
    DirectoryServiceService.getDocuments,
    { users: [], publicIds: [], groups: [], aliases: [], ...wanted },
    patience,
  );

async function query(text: string) {
  const client = new pg.Client(cluster.databaseUrl);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

const post = (body: BodyInit, headers = {}) => fetch(`${cluster.http}/idms/token`, { method: "POST", body, headers });
const form = (username: string, password: string) =>
  new URLSearchParams({ grant_type: "password", username, password });
const signIn = (username: string, password: string) => post(form(username, password));
const tokenOf = async (username: string, password: string) =>
  (await (await signIn(username, password)).json()).access_token;
const put = (body: BodyInit, token = cluster.adminToken) =>
  fetch(`${cluster.http}/api/v1/fleet`, { method: "PUT", body, headers: { authorization: `Bearer ${token}` } });

describe("access tokens", () => {
  test("a token has the claims of TS 33.180 B.2.2 and verifies against the published keys", async () => {
    const response = await post(`${form("radio-17", engine.password)}&client_id=handset`, {
      "content-type": "application/x-www-form-urlencoded; charset=UTF-8",
    });
    expect(response.headers.get("cache-control")).toBe("no-store");
    const body = await response.json();
    expect(body).toMatchObject({ token_type: "Bearer", expires_in: 43_200 });
    const keys = createRemoteJWKSet(new URL(`${cluster.http}/idms/jwks`));
    const { payload, protectedHeader } = await jwtVerify(body.access_token, keys);
    expect(protectedHeader).toMatchObject({ alg: "ES256", kid: expect.any(String) });
    expect(payload).toMatchObject({
      iss: `${cluster.http}/idms`,
      sub: engine.publicId,
      mcptt_id: engine.id,
      client_id: "handset",
      scope: "3gpp:mc:ptt_service",
      exp: Number(payload.iat) + 43_200,
    });
    expect(await (await fetch(`${cluster.http}/idms/jwks`)).text()).not.toContain('"d"');
  });

  test.each(["radio-17", "radio-17@CREW.test", "SIP:radio-17@crew.test"])("%s names the user", async (username) => {
    expect((await signIn(username, engine.password)).status).toBe(200);
  });

  test.each([
    ["a wrong password", "radio-17", "wrong", "the user name or the password is wrong"],
    ["an unknown user", "nobody\0'; --", "x", "the user name or the password is wrong"],
    ["a user without a password", "ims-only", "", "the user name or the password is wrong"],
    ["a disabled user", "retired", "retired-secret", "the user is disabled"],
  ])("%s is refused", async (_, username, password, error_description) => {
    const response = await signIn(username, password);
    expect([response.status, await response.json()]).toEqual([400, { error: "invalid_grant", error_description }]);
  });

  test.each([
    ["grant_type=client_credentials", "unsupported_grant_type", "must be password"],
    ["grant_type=password&username=a", "invalid_request", "password must be given once"],
    ["grant_type=password&username=a&username=b&password=c", "invalid_request", "username must be given once"],
    [`grant_type=password&x=${"x".repeat(9000)}`, "invalid_request", "8192 bytes"],
  ])("malformed request %# gets an OAuth error", async (text, error, reason) => {
    const response = await post(new URLSearchParams(text));
    expect([response.status, await response.json()]).toEqual([
      400,
      { error, error_description: expect.stringContaining(reason) },
    ]);
  });

  test("wrong passwords lock out one user at one source, and nobody else", async () => {
    const attempts = await Promise.all(Array.from({ length: 15 }, () => signIn("guessed", "wrong")));
    expect(attempts.filter(({ status }) => status === 400)).toHaveLength(10);
    const locked = await signIn("guessed@crew.test", "guessed-secret");
    expect([locked.status, Number(locked.headers.get("retry-after")) > 0]).toEqual([429, true]);
    expect((await signIn("dispatch", "dispatch-secret")).status).toBe(200);
    if (process.platform !== "linux") return;
    const elsewhere = await new Promise((resolve, reject) => {
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      request(`${cluster.http}/idms/token`, { method: "POST", localAddress: "127.0.0.2", headers }, (response) =>
        resolve(response.resume().statusCode),
      )
        .on("error", reject)
        .end(String(form("guessed", "guessed-secret")));
    });
    expect(elsewhere).toBe(200);
  });
});

describe("the directory", () => {
  test("group-mgmt-client serves documents, and leaves out those that do not exist", async () => {
    const found = await documents(clientOf("group-mgmt-client"), {
      users: [engine.id, id("nobody"), "\0"],
      publicIds: [engine.publicId],
      groups: [fire.id, engine.id],
      aliases: [id("duty")],
    });
    expect(found).toMatchObject({
      users: [{ id: engine.id, publicId: engine.publicId, maxAffiliations: 8, maxClients: 8 }],
      groups: [{ id: fire.id, inviteMembers: true, hangTimeMs: 30_000, members: [{ priority: 1 }, { priority: 7 }] }],
      aliases: fleet.aliases.map((alias) => ({ ...alias, allowTakeover: false })),
    });
  });

  test("credentials are the HA1s of RFC 7616, and only for callers with the gRPC token", async () => {
    const wanted = { publicIds: [engine.publicId, id("ims-only")] };
    const { credentials } = await clientOf("management").call(IdentityServiceService.getCredentials, wanted);
    const expected = ["radio-17", "radio-17@crew.test"].flatMap((username) =>
      ["MD5", "SHA-256"].map((algorithm) => ({
        publicId: engine.publicId,
        username,
        realm: "crew.test",
        algorithm,
        ha1: createHash(algorithm).update(`${username}:crew.test:${engine.password}`).digest("hex"),
      })),
    );
    expect(new Set(credentials)).toEqual(new Set(expected));
    const stranger = clientOf("management", 0, "wrong");
    await expect(stranger.call(IdentityServiceService.getCredentials, wanted)).rejects.toThrow("MCPTT_GRPC_TOKEN");
  });

  test("a change reaches the watchers and caches of every replica", async () => {
    const clients = ["management", "group-mgmt-client"].flatMap((name) => [clientOf(name, 0), clientOf(name, 1)]);
    const watchers = clients.map(watch);
    await expect.poll(() => watchers.map((heard) => heard[0]?.reset)).toEqual([true, true, true, true]);
    const byPublicId = { publicIds: [engine.publicId, id("radio-18")] };
    for (const client of clients) await documents(client, byPublicId);

    await cluster.apply(withEngine({ publicId: id("radio-18") }));
    for (const heard of watchers) {
      await expect.poll(() => heard.at(-1)).toMatchObject({ reset: false, users: [engine.id], ...byPublicId });
    }
    for (const client of clients) {
      expect((await documents(client, byPublicId)).users).toMatchObject([{ publicId: id("radio-18") }]);
    }
    expect((await signIn("radio-17", engine.password)).status).toBe(400);
    expect((await signIn("radio-18", engine.password)).status).toBe(200);
  });
});

describe("PUT /api/v1/fleet", () => {
  test("applying a fleet twice changes nothing", async () => {
    const before = await query("SELECT max(position)::int FROM management.events");
    expect(await cluster.apply(fleet)).toEqual({
      users: nothing,
      groups: nothing,
      aliases: nothing,
      position: before[0].max,
    });
  });

  test("the file is the whole fleet, and each change is an event with its author", async () => {
    const { position } = await cluster.apply(fleet);
    const applied = await cluster.apply({
      domain: fleet.domain,
      users: [{ ...engine, password: "changed-secret" }, ...others.slice(1), { id: id("new") }],
      groups: [{ ...fire, members: [engine.id, id("new")] }],
    });
    expect(applied).toMatchObject({
      users: { added: [id("new")], changed: [engine.id], removed: [id("dispatch")] },
      groups: { ...nothing, changed: [fire.id] },
      aliases: { ...nothing, removed: [id("duty")] },
    });
    const events = await query(`SELECT * FROM management.events WHERE position > ${position} ORDER BY position`);
    expect(events.map((row) => [row.author, row.id, FleetEvent.decode(row.body).kind?.$case])).toEqual([
      ["admin", engine.id, "passwordSet"],
      ["admin", id("new"), "userAdded"],
      ["admin", id("dispatch"), "userRemoved"],
      ["admin", fire.id, "memberRemoved"],
      ["admin", fire.id, "memberAdded"],
      ["admin", id("duty"), "aliasRemoved"],
    ]);
    expect((await signIn("dispatch", "dispatch-secret")).status).toBe(400);
    expect((await signIn("radio-17", "changed-secret")).status).toBe(200);
  });

  test("fleets that are applied together do not mix", async () => {
    const crews = ["a", "b", "c"].map((crew) => [1, 2, 3].map((n) => id(`${crew}${n}`)));
    await Promise.all(crews.map((ids) => cluster.apply({ domain: fleet.domain, users: ids.map((id) => ({ id })) })));
    expect(crews).toContainEqual((await query("SELECT id FROM management.documents ORDER BY id")).map(({ id }) => id));
  });

  test("a fleet of many batches loads whole, and resets the watchers", async () => {
    const heard = watch(clientOf("group-mgmt-client"));
    await expect.poll(() => heard.length).toBe(1);
    const users = Array.from({ length: 6000 }, (_, n) => ({ id: id(`u${n}`), password: `p${n}` }));
    const applied = await cluster.apply({ domain: fleet.domain, users });
    expect(applied.users.added).toEqual(users.map(({ id }) => id));
    await expect.poll(() => heard[1]).toMatchObject({ reset: true, position: applied.position });
    expect((await signIn("u5999", "p5999")).status).toBe(200);
  });

  test("a wrong fleet is refused whole, by line", async () => {
    const response = await put(`domain: crew.test\nusers:\n  - id: ${id("a")}\n    pasword: x\n`);
    expect(response.headers.get("content-type")).toContain("application/problem+json");
    expect(await response.json()).toMatchObject({
      status: 422,
      errors: [{ line: 4, reason: 'users[0]: unknown key "pasword"; did you mean "password"?' }],
    });
    expect((await put("")).status).toBe(422);
    expect((await put("domain: other.test")).status).toBe(409);
    expect((await put(`{ domain: crew.test, identities: { controlling: ${id("cf")} } }`)).status).toBe(409);
    expect((await put("domain: crew.test", "wrong")).status).toBe(401);
    expect((await put("domain: crew.test", "")).status).toBe(401);
    expect((await cluster.apply(fleet)).users).toEqual(nothing);
  });

  test("no event, document or log holds a password, a hash or a token", async () => {
    const token = await tokenOf("dispatch", "dispatch-secret");
    const hashes = await query("SELECT md5, sha256 FROM management.credentials");
    const bodies = await query("SELECT body FROM management.events UNION ALL SELECT body FROM management.documents");
    const written = `${Buffer.concat(bodies.map(({ body }) => body))}${cluster.logs()}`;
    expect(written).toContain(engine.publicId);
    const secrets = [engine.password, "dispatch-secret", token, cluster.adminToken, ...hashes.flatMap(Object.values)];
    expect(secrets.filter((secret) => written.includes(secret))).toEqual([]);
  });
});

describe("outages", () => {
  const signalManagement = (signal: NodeJS.Signals) =>
    Promise.all([0, 1].map((replica) => cluster.kill("management", { replica, signal })));

  test("health shows a replica that does not answer, and one that has come back from a crash", async () => {
    const api = await adminApi(cluster);
    const health = async () => {
      const { items, ...whole } = (await api("GET", "/health")).body;
      return { ...whole, ...items.find(({ service }) => service === "affiliation"), whole: whole.status };
    };
    const ready = { state: "ready", partitions: 32 };
    await expect.poll(health).toMatchObject({ whole: "ok", postgres: true, nats: true, replicas: [ready, ready] });

    await cluster.kill("affiliation", { replica: 1, signal: "SIGSTOP" });
    try {
      const replicas = [{ state: "ready" }, { name: "affiliation-1", state: "down", partitions: 0 }];
      await expect.poll(health).toMatchObject({ whole: "degraded", status: "degraded", replicas });
    } finally {
      await cluster.kill("affiliation", { replica: 1 });
    }
    await cluster.whenReady();
    await expect.poll(health).toMatchObject({ replicas: [{ restarts: 0 }, { state: "ready", restarts: 1 }] });
  });

  test("while management is away, cached documents are served, but not to one who knows of later changes", async () => {
    const client = clientOf("group-mgmt-client");
    await documents(client, { groups: [fire.id] });
    const { position } = await cluster.apply(fleet);
    await signalManagement("SIGSTOP");
    try {
      expect((await documents(client, { groups: [fire.id], minPosition: position })).groups).toHaveLength(1);
      await expect(documents(client, { groups: [fire.id], minPosition: position + 1 }, 300)).rejects.toThrow(
        Unavailable,
      );
      await expect(documents(client, { groups: [id("uncached")] }, 300)).rejects.toThrow(Unavailable);
    } finally {
      await signalManagement("SIGCONT");
    }
  });

  test("the key and live changes outlive management, whose replicas share the key", async () => {
    await cluster.apply(withEngine({ maxAffiliations: 3 }));
    const token = await tokenOf("radio-17", engine.password);
    await signalManagement("SIGKILL");
    await cluster.whenReady();
    for (const replica of [0, 1]) {
      const management = clientOf("management", replica);
      expect(await TokenVerifier.using(management).verify(token)).toEqual({ mcpttId: engine.id });
      expect((await documents(management, { users: [engine.id] })).users).toMatchObject([{ maxAffiliations: 3 }]);
    }
  });

  test("the other replica takes over the HTTP port", async () => {
    const replicas = cluster.processes().filter(({ service }) => service === "management");
    const serving = () =>
      Promise.all(replicas.map(async ({ health }) => (await (await fetch(`${health}/status`)).json()).servingHttp));
    const holder = (await serving()).indexOf(true);
    await cluster.kill("management", { replica: holder, signal: "SIGTERM" });
    await cluster.whenReady();
    expect(await serving()).toEqual([holder === 1, holder === 0]);
    expect((await signIn("dispatch", "dispatch-secret")).status).toBe(200);
  });

  test("without Postgres a sign-in gets 503 with Retry-After, and afterwards changes flow again", async () => {
    const directory = new Directory(clientOf("group-mgmt-client"));
    onTestFinished(directory.close);
    expect(await directory.user(engine.id)).toMatchObject({ maxAffiliations: 8 });

    // A frozen server accepts nobody, and its backends are ended first so that none answers instead.
    const admin = new pg.Client(cluster.databaseUrl).on("error", () => {});
    await admin.connect();
    await cluster.kill("postgres", { signal: "SIGSTOP" });
    try {
      await admin.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name ~ 'management'");
      for (const response of await Promise.all([signIn("dispatch", "dispatch-secret"), put(JSON.stringify(fleet))])) {
        expect([response.status, response.headers.get("retry-after")]).toEqual([503, "1"]);
      }
    } finally {
      await cluster.kill("postgres");
      await cluster.whenReady();
    }

    await expect.poll(async () => (await signIn("dispatch", "dispatch-secret")).status).toBe(200);
    await cluster.apply(withEngine({ maxAffiliations: 2 }));
    await expect.poll(() => directory.user(engine.id)).toMatchObject({ maxAffiliations: 2 });
  });
});
