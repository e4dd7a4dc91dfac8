import { connectBus, createLog, openDatabase, parseSettings } from "@mcptt/runtime";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { Ports } from "../../packages/cli/src/up/ports.ts";
import { authority } from "../support/certificates.ts";
import { fakeNames } from "../support/fake-names.mjs";
import { findTool } from "../support/needs.ts";
import { POSTGRES_BIN, startNats, startPostgres } from "../support/servers.ts";

const host = "127.0.0.1";
const openssl = findTool("openssl");
const ports = new Ports({});
const port: Record<string, number> = {};
const servers = [];
let [ours, theirs] = [];

beforeAll(async () => {
  if (!openssl || !POSTGRES_BIN) return;
  [ours, theirs] = [authority(openssl), authority(openssl)];
  const certificate = ours.issue("store", `DNS:store.test,IP:${host}`);
  for (const [kind, tls] of Object.entries({ tls: certificate, plain: undefined })) {
    for (const store of ["postgres", "nats"]) port[`${store} ${kind}`] = await ports.pick(`${store} ${kind}`);
    const account = { user: "mcptt", password: "p@ss/word", database: "mcptt" };
    servers.push(await startPostgres({ host, port: port[`postgres ${kind}`], tls, ...account }));
    servers.push(await startNats({ host, port: port[`nats ${kind}`], tls, token: "p@ss/word" }));
  }
});
afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  for (const one of [ours, theirs]) one?.remove();
  await ports.release();
});
beforeEach(({ skip }) => {
  skip(!openssl || !POSTGRES_BIN, "openssl or Debian's postgresql is not installed");
  return fakeNames(() => [host]);
});

function service(env: Record<string, string>) {
  const stops = [];
  onTestFinished(() => Promise.all(stops.map((stop) => stop())));
  const [settings, log] = [parseSettings({}, env), createLog("test", "silent")];
  return { name: "test", settings, log, onStop: (task) => stops.push(task), readyWhen() {}, status() {} };
}

const STORES = {
  postgres: {
    variables: ["DATABASE_URL", "MCPTT_DATABASE_CA"],
    url: (secret: string, address: string) => `postgres://mcptt:${secret}@${address}/mcptt?sslmode=disable`,
    works: async (env) => (await (await openDatabase(service(env), {})).pool.query("SELECT 1")).rowCount === 1,
  },
  nats: {
    variables: ["NATS_URL", "MCPTT_NATS_CA"],
    url: (secret: string, address: string) => `nats://${secret}@${address}`,
    works: async (env) => (await connectBus(service(env))).connected,
  },
};

describe.for(Object.keys(STORES))("%s", (store) => {
  const { variables, url, works } = STORES[store];
  const [URL_NAME, CA_NAME] = variables;
  const connect = ({ name = "store.test", kind = "tls", ca = ours.caFile, secret = "p%40ss%2Fword" }) =>
    works({ [URL_NAME]: url(secret, `${name}:${port[`${store} ${kind}`]}`), [CA_NAME]: ca });

  test("is reached on TLS by its name or its address, though the URL does not ask for TLS", async () => {
    expect([await connect({}), await connect({ name: host })]).toEqual([true, true]);
  });

  test("stops start-up with another authority's certificate, another name, or no TLS", async () => {
    const settings = `${URL_NAME} or ${CA_NAME}: `;
    await expect(connect({ ca: theirs.caFile })).rejects.toThrow(new RegExp(`^${settings}.*(certificate|signature)`));
    await expect(connect({ name: "other.test" })).rejects.toThrow(`${settings}Hostname/IP does not match`);
    await expect(connect({ kind: "plain" })).rejects.toThrow(new RegExp(`^${settings}.*does not support`));
  });

  test("stops start-up with wrong credentials, or an authority file that is none", async () => {
    await expect(connect({ secret: "wrong" })).rejects.toThrow(new RegExp(`^${URL_NAME}: .*auth`, "i"));
    await expect(connect({ ca: `${ours.caFile}.absent` })).rejects.toThrow(`${CA_NAME}: ENOENT`);
    await expect(connect({ ca: ours.caFile.replace(/pem$/, "key") })).rejects.toThrow("holds no PEM certificate");
  });
});
