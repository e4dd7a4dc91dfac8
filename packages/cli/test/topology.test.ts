import { expect, onTestFinished, test } from "vitest";
import { Ports } from "../src/up/ports.ts";
import { placeReplicas } from "../src/up/topology.ts";

async function settingsOf(service: string, bind: string, env = {}) {
  const ports = new Ports({});
  onTestFinished(() => ports.release());
  const layout = { replicas: 2, bind, advertise: "::1", mediaHost: "::1", sipPort: 5060, httpPort: 8080 };
  const placed = await placeReplicas({ ...layout, trust: [], adminToken: "t", kmsSecret: "k", env }, ports);
  return placed.filter((replica) => replica.service === service).map((replica) => replica.env);
}

test("on ::, edges share the SIP port in both families, and each has a port of its own", async () => {
  const [first, second] = await settingsOf("sip-edge", "::");
  expect(first?.MCPTT_SIP_SHARED_LISTEN).toBe("[::]:5060,0.0.0.0:5060");
  expect(first?.MCPTT_SIP_LISTEN).toMatch(/^\[::\]:(\d+),0\.0\.0\.0:\1$/);
  expect(second?.MCPTT_SIP_LISTEN).not.toBe(first?.MCPTT_SIP_LISTEN);
});

test("each media replica has a range of its own, unless the user set one", async () => {
  const ranges = async (env: object) => (await settingsOf("media", "127.0.0.1", env)).map((it) => it.MCPTT_MEDIA_PORTS);
  expect(new Set(await ranges({})).size).toBe(2);
  expect(await ranges({ MCPTT_MEDIA_PORTS: "4000-4999" })).toEqual(["4000-4999", "4000-4999"]);
});

test("every replica of management gets the key server's secret", async () => {
  expect((await settingsOf("management", "127.0.0.1")).map((it) => it.MCPTT_KMS_SECRET)).toEqual(["k", "k"]);
});
