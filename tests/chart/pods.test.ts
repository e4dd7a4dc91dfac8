// One story, in order: a trial is installed, backed up, restored under the production values, and upgraded.
import { randomInt } from "node:crypto";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { IdentityServiceService } from "@mcptt/proto/directory";
import { RpcClient } from "@mcptt/runtime";
import { afterAll, afterEach, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { Ports } from "../../packages/cli/src/up/ports.ts";
import { authority } from "../support/certificates.ts";
import { findTool } from "../support/needs.ts";
import { DOMAIN, fleetOf, framesOf, GROUP, PASSWORD, publicId, radiosOn, userId } from "../support/radios.ts";
import { POSTGRES_BIN, postgresTool, startNats, startPostgres } from "../support/servers.ts";
import { CHART, HELM, NO_HELM, PRODUCTION, render } from "./helm.ts";
import { kubelet } from "./kubelet.ts";

// Some of these start seven processes and more.
vi.setConfig({ testTimeout: 240_000 });

const SERVICES = readdirSync(`${CHART}/../../services`);
const WORKSHOP = `sip:workshop@${DOMAIN}`;
const openssl = findTool("openssl");
const subnet = `127.${randomInt(100, 250)}.${randomInt(250)}`;
let hosts = 100;
const freshAddress = () => `${subnet}.${++hosts}`;
/** The same in both installs, as a production cluster's public addresses are after a restore. */
const addressOf = (service: string) => `${subnet}.${SERVICES.indexOf(service) + 1}`;

const ports = new Ports({});
const port: Record<string, number> = {};
const folder = mkdtempSync(join(tmpdir(), "mcptt-backup-"));
const backup = join(folder, "mcptt.dump");
const cleanUps = [() => ports.release(), () => rmSync(folder, { recursive: true })];
const { signInMany, signOutAll } = radiosOn(() => ({
  sip: `${addressOf("sip-edge")}:${port.sip}`,
  http: `http://${addressOf("management")}:${port.http}`,
}));
let [values, cluster, radios, postgres] = [];

beforeAll(async () => {
  for (const name of ["sip", "tls", "http", "postgres", "nats"]) {
    port[name] = await ports.pick(name);
  }
  const listening = async (name: string) => ({
    grpcPort: await ports.pick(`${name}.grpc`),
    healthPort: await ports.pick(`${name}.health`),
  });
  const [low, high] = (await ports.range("speech")).split("-").map(Number);
  values = {
    domain: DOMAIN,
    http: { port: port.http, bind: "$(POD_IP)" },
    sip: { port: port.sip, tls: { port: port.tls }, advertise: "" },
    media: { ports: { low: Math.ceil(low / 4) * 4, high } },
    postgres: { trial: { port: port.postgres } },
    nats: { trial: { port: port.nats } },
    defaults: await listening("other"),
    services: { "sip-edge": await listening("edge"), media: await listening("media") },
  };
});
beforeEach(({ skip }) => {
  skip(!HELM, NO_HELM);
  skip(!openssl || !POSTGRES_BIN, "openssl or Debian's postgresql is not installed");
});
afterEach(() => expect(cluster?.crashes ?? []).toEqual([]));
afterAll(async () => {
  await signOutAll();
  await cluster?.stop();
  for (const cleanUp of cleanUps.toReversed()) await cleanUp();
});

async function api(path: string, token: string, request: RequestInit = {}) {
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  const response = await fetch(`http://${addressOf("management")}:${port.http}/api/v1/${path}`, {
    headers,
    ...request,
  });
  expect(response.status, await response.clone().text()).toBe(200);
  return response.json();
}

const startServices = () => Promise.all(SERVICES.map((service) => cluster.start(service, addressOf(service))));
const helmTest = async (name: string) => (await cluster.start(`test-${name}`, freshAddress())).exited;

/** A pod that is ready may not have found the others yet: it looks their names up once a second. */
const passesHelmTest = () =>
  expect
    .poll(() => Promise.all(["ready", "call"].map(helmTest)), { timeout: 60_000 })
    .toEqual([
      { status: 0, output: expect.stringContaining("crew-mcptt-media: 1 of 1 ready") },
      { status: 0, output: expect.stringContaining("heard ") },
    ]);

/** Speaks until it is heard: what is said while a call moves is lost. */
async function expectSpeech(mark: number) {
  const [talker] = await Promise.all(radios.map((radio) => radio.joined()));
  const frames = framesOf(mark, 5);
  const heard = () => talker.talk(frames).then(() => radios[1].heard);
  await expect.poll(heard).toEqual(expect.arrayContaining(frames));
}

test("the default values make a trial whose `helm test` makes a call", async () => {
  cluster = kubelet(await render(values));
  await Promise.all([startServices(), ...["postgres", "nats"].map((store) => cluster.start(store, freshAddress()))]);
  await passesHelmTest();
});

test("gRPC refuses a caller without the token", async () => {
  const client = new RpcClient([{ host: addressOf("management"), port: values.defaults.grpcPort }], undefined);
  onTestFinished(() => client.close());
  await expect(client.call(IdentityServiceService.getTokenKeys, {}, 20_000)).rejects.toThrow("does not match");
});

test("a backup is taken while radios are signed in", async () => {
  const secrets = cluster.secrets["crew-mcptt-generated"];
  const fleet = fleetOf(4, [{ id: WORKSHOP, kind: "prearranged", members: [userId(3), userId(4)] }]);
  Object.assign(fleet.groups[0], { hangTime: 600 });
  await api("fleet", secrets["admin-token"], { method: "PUT", body: JSON.stringify(fleet) });
  radios = await signInMany(2);
  await expect.poll(async () => (await api("calls", secrets["admin-token"])).items).not.toEqual([]);
  const url = secrets["postgres-url"].replace("crew-mcptt-postgres", cluster.pod("postgres").ip);
  await postgresTool("pg_dump", ["--format=custom", `--file=${backup}`, url]);
  await cluster.stop();
  cluster = undefined;
});

test("the production values run on the restored backup, with TLS to Postgres and NATS", async () => {
  const ca = authority(openssl);
  const host = freshAddress();
  const tls = ca.issue("stores", `DNS:stores.test,IP:${host}`);
  postgres = await startPostgres({ host, port: port.postgres, tls, user: "crew", password: "pg", database: "crew" });
  const nats = await startNats({ host, port: port.nats, tls, token: "bus" });
  cleanUps.push(ca.remove, postgres.stop, nats.stop);
  const urlAt = (name: string) => `postgres://crew:pg@${name}:${port.postgres}/crew`;
  await postgresTool("pg_restore", [
    "--no-owner",
    "--no-acl",
    "--single-transaction",
    `--dbname=${urlAt(host)}`,
    backup,
  ]);

  cluster = kubelet(
    await render({ ...values, test: { group: WORKSHOP, talker: publicId(3), listener: publicId(4) } }, PRODUCTION),
    {
      "mcptt-secrets": { "grpc-token": "grpc", "admin-token": "admin" },
      "mcptt-fleet": { "fleet.yaml": JSON.stringify(fleetOf(1)) },
      "mcptt-postgres": { url: urlAt("stores.test"), "ca.crt": ca.ca },
      "mcptt-nats": { url: `nats://bus@stores.test:${port.nats}`, "ca.crt": ca.ca },
      "mcptt-sip-tls": { "tls.crt": tls.cert, "tls.key": tls.key },
      "mcptt-radio-check": { password: PASSWORD },
    },
    (pods) =>
      Object.fromEntries([["stores.test", [host]], ...pods.map(({ node, ip }) => [`${node}.nodes.example.org`, [ip]])]),
  );
  await startServices();
  await passesHelmTest();
});

test("radios that signed in before the backup call each other without signing in again", async () => {
  await radios[0].call(GROUP);
  await expectSpeech(1);
});

test("the history goes on from the backup", async () => {
  const callers = async () => new Set((await api("calls", "admin")).items.map(({ initiator }) => initiator));
  await expect.poll(callers).toEqual(new Set([`sip:check-1@${DOMAIN}`, userId(3), userId(1)]));
  const affiliated = async () =>
    (await api(`affiliations?group=${GROUP}`, "admin")).items.map(({ user }) => user).sort();
  await expect.poll(affiliated).toEqual([userId(1), userId(2)]);
});

test("a call outlives the replacement of every pod but its edge, and moves to the new media pod", async () => {
  const old = SERVICES.filter((service) => service !== "sip-edge").map(cluster.pod);
  const invitations = radios.map((radio) => radio.received("INVITE").length);
  await Promise.all(old.map(({ component }) => cluster.start(component, freshAddress())));
  for (const pod of old) {
    const { status, output } = await pod.delete();
    expect(status, output).toBe(0);
    expect(output).not.toContain("dropping sessions");
  }
  for (const [index, radio] of radios.entries()) {
    await expect.poll(() => radio.received("INVITE").length).toBeGreaterThan(invitations[index]);
  }
  await expectSpeech(2);
  await signOutAll();
});

test("without Postgres its users are alive but not ready, and `helm test` fails", async () => {
  await postgres.stop();
  const failing = async (probe: string) => {
    const passed = await Promise.all(SERVICES.map((service) => cluster.pod(service).passes(probe)));
    return SERVICES.filter((_, index) => !passed[index]);
  };
  await expect
    .poll(() => failing("readinessProbe"))
    .toEqual(["affiliation", "controlling", "management", "participating", "sip-edge"]);
  expect(await failing("livenessProbe")).toEqual([]);
  expect(await helmTest("ready")).toEqual({ status: 1, output: expect.stringContaining("sip-edge: 0 of 1 ready") });
});

test("an edge does not start with an advertised address that leads elsewhere", async () => {
  const wrong = kubelet(
    await render({ ...values, sip: { ...values.sip, advertise: "$(NODE_NAME).test" } }),
    {},
    (pods) => Object.fromEntries(pods.map(({ node }) => [`${node}.test`, [`${subnet}.99`]])),
  );
  onTestFinished(wrong.stop);
  await Promise.all(["postgres", "nats"].map((store) => wrong.start(store, freshAddress())));
  await expect(wrong.start("sip-edge", freshAddress())).rejects.toThrow(/MCPTT_SIP_ADVERTISE: .* did not arrive/);
});
