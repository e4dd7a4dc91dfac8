import { Validator } from "@seriousme/openapi-schema-validator";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type AdminApi, adminApi } from "../support/admin-api.ts";
import { type Cluster, startCluster } from "../support/cluster.ts";

const MCPTT_API_TOKENS = "wall:read-only:wall-token, alice:administrator:alice-token";

let cluster: Cluster;
let api: AdminApi;
beforeAll(async () => {
  cluster = await startCluster({ fleet: { domain: "mcptt.test" }, env: { MCPTT_API_TOKENS } });
  api = await adminApi(cluster);
});
afterAll(() => cluster?.stop());

describe("the frame", () => {
  test("openapi.json is valid OpenAPI 3.1, and needs no token", async () => {
    const description = await (await fetch(`${cluster.http}/api/v1/openapi.json`)).json();
    expect(await new Validator().validate(description)).toEqual({ valid: true });
  });

  test("each token has a name and a role", async () => {
    expect((await api("GET", "/me")).body).toEqual({ name: "admin", role: "administrator" });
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

  test("a misspelt parameter is refused, not ignored", async () => {
    const { status, body } = await api("PUT", "/fleet?dry=true", { body: "domain: mcptt.test" });
    expect([status, body.detail]).toEqual([400, 'query: Unrecognized key: "dry"']);
  });
});
