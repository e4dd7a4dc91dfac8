import { execFileSync, spawnSync } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  chownSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { embeddedPostgres } from "../../packages/cli/src/up/postgres.ts";
import { findPostgres } from "../../packages/cli/src/up/postgres-programs.ts";
import { SERVICES } from "../../packages/cli/src/up/services.ts";
import { Supervisor } from "../../packages/cli/src/up/supervisor.ts";
import { CLI, cleanEnv, setPortsAside, spawnUp, startCluster } from "../support/cluster.ts";
import { startInfrastructure } from "../support/infrastructure.ts";
import { processControls, readProcesses } from "../support/processes.ts";
import { tokenFor } from "../support/raw-mcptt.ts";

const freePorts = ["--sip-port", "0", "--http-port", "0"];
const scratch = mkdtempSync(join(tmpdir(), "mcptt test "));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A zombie has ended too; in a container nobody may be there to reap it. */
function isRunning(pid: number) {
  if (process.platform !== "linux") return spawnSync("kill", ["-0", String(pid)]).status === 0;
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

const mode = (path: string) => statSync(path).mode & 0o777;

const signIn = async (http: string, username: string, password: string) => {
  const body = new URLSearchParams({ grant_type: "password", username, password });
  return (await fetch(`${http}/idms/token`, { method: "POST", body })).status;
};

async function refusal(args: string[], env = {}) {
  const up = spawnUp(["--data-dir", mkdtempSync(join(scratch, "refused")), ...freePorts, ...args], { env });
  up.ready.then(
    () => up.stop(),
    () => {},
  );
  expect(await up.exited).toBe(1);
  expect(up.output()).not.toMatch(/^\s+at /m);
  return up.output();
}

describe("from a checkout below a private folder with a space in its name", () => {
  const checkout = join(scratch, "check out");
  const cli = join(checkout, "packages/cli/bundle/main.js");
  const dataDir = join(scratch, "data dir");
  const start = () => spawnUp(["--data-dir", "data dir", ...freePorts], { cli, cwd: scratch });
  let up: ReturnType<typeof spawnUp>;
  let addresses: { sip: string; http: string };

  beforeAll(async () => {
    const root = fileURLToPath(new URL("../..", import.meta.url));
    const parts = ["node_modules", "packages", "services", "proto"].map((part) => join(root, part));
    mkdirSync(checkout);
    const linkable = statSync(root).dev === statSync(checkout).dev;
    execFileSync("cp", [linkable ? "-al" : "-a", ...parts, checkout]);
    setPortsAside(dataDir);
    // Other tests run the machine's Postgres. This data dir needs the one from npm, unless that is the same version.
    const supervisor = await Supervisor.open(dataDir, () => {});
    await supervisor.start([(await embeddedPostgres(supervisor, 1, (data) => findPostgres(data, []))).spec]);
    await supervisor.stop();
    up = start();
    addresses = await up.ready;
  });
  afterAll(() => up?.stop());

  test("every service runs as a process of its own, with the demo fleet", async () => {
    const processes = readProcesses(dataDir);
    expect(processes.map(({ service }) => service).sort()).toEqual([...SERVICES, "nats", "postgres"].sort());
    expect(processes.filter(({ ready, pid }) => !ready || !isRunning(pid))).toEqual([]);
    for (const { health } of processes) if (health) expect((await fetch(`${health}/healthz`)).status).toBe(200);
    expect(await signIn(addresses.http, "engine-1", "demo")).toBe(200);
    expect(up.output()).toContain(`demo --sip ${addresses.sip} --http ${addresses.http}`);
  });

  test("the data stays in the data dir, and nothing is opened to other users", () => {
    expect(readFileSync(join(dataDir, "postgres/data/PG_VERSION"), "utf8")).toBe("18\n");
    const secrets = ["admin-token", "kms-secret"].map((name) => join(dataDir, name));
    expect([scratch, ...secrets].map(mode)).toEqual([0o700, 0o600, 0o600]);
    expect(up.output()).toContain(readFileSync(join(dataDir, "admin-token"), "utf8").trim());
  });

  test("a second cluster on the same data dir is refused", async () => {
    expect(await refusal(["--data-dir", dataDir])).toContain(`Another \`mcptt up\` is running on ${dataDir}`);
    expect(await signIn(addresses.http, "engine-1", "demo")).toBe(200);
  });

  test("a taken port is named", async () => {
    const { port } = new URL(addresses.http);
    expect(await refusal(["--http-port", port])).toContain(`TCP port 127.0.0.1:${port} is already in use`);
  });

  test("every child that is killed comes back on the same ports", async () => {
    const controls = processControls(dataDir);
    const before = controls.processes();
    await Promise.all(before.map(({ service }) => controls.kill(service)));
    await controls.whenReady();
    expect(controls.processes()).toEqual(before.map((entry) => ({ ...entry, pid: expect.not.toBeOneOf([entry.pid]) })));
    await expect.poll(() => signIn(addresses.http, "engine-1", "demo")).toBe(200);
    expect(up.output()).toContain("postgres-0 was ended by SIGKILL; restarting it");
  });

  test("an ordinary user runs another cluster beside it, and SIGTERM stops all of that", async () => {
    const folder = join(scratch, "ordinary");
    const node = join(scratch, "node");
    const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
    if (user) {
      copyFileSync(process.execPath, node);
      chownSync(scratch, user.uid, user.gid);
      onTestFinished(() => chownSync(scratch, 0, 0));
    }
    const other = spawnUp(["--data-dir", folder, ...freePorts], { cli, cwd: scratch, ...(user && { ...user, node }) });
    onTestFinished(async () => void (await other.stop()));
    const { http } = await other.ready;
    expect(statSync(folder).uid).not.toBe(0);
    expect(mode(folder)).toBe(0o700);
    expect(http).not.toBe(addresses.http);
    for (const url of [http, addresses.http]) expect(await signIn(url, "engine-1", "demo")).toBe(200);

    const pids = readProcesses(folder).map(({ pid }) => pid);
    expect(await other.stop("SIGTERM")).toBe(0);
    expect([pids.filter(isRunning), readProcesses(folder)]).toEqual([[], []]);
  });

  test("children do not outlive a killed supervisor, and the data dir starts again with the same ports and keys", async () => {
    const before = readProcesses(dataDir);
    const headers = { authorization: `Bearer ${await tokenFor(addresses.http, "engine-1", "demo")}` };
    const keyServer = async () =>
      (await (await fetch(`${addresses.http}/kms/v1/keys`, { headers })).json()).publicAuthenticationKey;
    const publicKey = await keyServer();
    await up.stop("SIGKILL");
    await expect.poll(() => before.filter(({ pid }) => isRunning(pid))).toEqual([]);
    up = start();
    expect(await up.ready).toEqual(addresses);
    expect([publicKey, await keyServer()]).toEqual([expect.stringMatching(/^04/), publicKey]);
    expect(readProcesses(dataDir)).toEqual(before.map((entry) => ({ ...entry, pid: expect.any(Number) })));
  });

  test("SIGINT stops everything, and Postgres cleanly", async () => {
    const pids = readProcesses(dataDir).map(({ pid }) => pid);
    expect(await up.stop("SIGINT")).toBe(0);
    expect(pids.filter(isRunning)).toEqual([]);
    expect(readFileSync(join(dataDir, "logs/postgres-0.log"), "utf8")).toMatch(/database system is shut down\n$/);
  });
});

describe("with Postgres and NATS of its own", () => {
  let infrastructure: Awaited<ReturnType<typeof startInfrastructure>>;
  beforeAll(async () => {
    infrastructure = await startInfrastructure();
  });
  afterAll(() => infrastructure?.stop());

  test("Postgres is durable, wants its password, and restarts past a backend that outlived a kill", async () => {
    const stranger = new pg.Client(infrastructure.databaseUrl.replace(/:\w+@/, ":wrong@"));
    await expect(stranger.connect()).rejects.toThrow("password authentication failed");
    const client = new pg.Client(infrastructure.databaseUrl).on("error", () => {});
    await client.connect();
    const { rows } = await client.query("SELECT pg_backend_pid() AS pid, current_setting('fsync') AS fsync");
    expect(rows[0].fsync).toBe("on");
    if (process.platform === "linux") process.kill(rows[0].pid, "SIGSTOP");
    await infrastructure.kill("postgres");
    await infrastructure.whenReady();
    expect(isRunning(rows[0].pid)).toBe(false);
  });

  test("DATABASE_URL and NATS_URL are used, and a provisioned data dir never gets the demo fleet", async () => {
    const env = { DATABASE_URL: infrastructure.databaseUrl, NATS_URL: infrastructure.natsUrl };
    const fleet = { domain: "own.test", users: [{ id: "sip:a@own.test", password: "secret" }] };
    const cluster = await startCluster({ fleet, env, restarts: true });
    onTestFinished(() => cluster.stop());
    expect(cluster.processes().map(({ service }) => service)).toEqual(SERVICES);
    await cluster.restart();
    expect(cluster.output()).toContain("domain=own.test");
    expect(cluster.output()).not.toContain("demo");
    expect(await signIn(cluster.http, "a", "secret")).toBe(200);

    // Nor does a fresh data dir put it over the fleet in the database.
    expect(await refusal([], env)).toContain("the database holds the fleet of own.test");
    expect(await signIn(cluster.http, "a", "secret")).toBe(200);
  });
});

describe("refusals", () => {
  test("a wrong fleet file is refused before anything is made", async () => {
    const [file, dataDir] = [join(scratch, "wrong.yaml"), join(scratch, "never")];
    writeFileSync(file, "domain: a.test\ngroups:\n  - id: sip:g@a.test\n    kind: chatt\n    members: []\n");
    expect(await refusal(["--provision", file, "--data-dir", dataDir])).toBe(
      `${file}:4: groups[0].kind: "chatt" is not prearranged or chat; did you mean "chat"?\n`,
    );
    expect(existsSync(dataDir)).toBe(false);
    expect(await refusal(["--provision", `${file}.gone`])).toContain("there is no such file");
  });

  test("the demo fleet stays on loopback, and a taken UDP port is named", async () => {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    await once(socket, "listening");
    onTestFinished(() => void socket.close());
    const taken = ["--sip-port", String(socket.address().port)];
    expect(await refusal(taken)).toContain(`UDP port 127.0.0.1:${socket.address().port} is already in use`);
    expect(await refusal([...taken, "--bind", "0.0.0.0"])).toContain("passwords are public");
  });

  test.each([
    ["--replicas", "0"],
    ["--sip-port", "65536"],
    ["--bind", "everywhere"],
    ["--advertise", "::1"],
  ])("%s %s is refused by name", async (flag, value) => expect(await refusal([flag, value])).toContain(flag));

  test("a service that fails at its first start ends the cluster with the cause", async () => {
    const dataDir = join(scratch, "failing");
    const output = await refusal(["--data-dir", dataDir], { MCPTT_TOKEN_LIFETIME_SECONDS: "soon" });
    expect(output).toMatch(/management-0 exited with status 1 while starting.*MCPTT_TOKEN_LIFETIME_SECONDS/s);
    expect(readProcesses(dataDir)).toEqual([]);
  });

  test("mcptt serve runs the named service, which names a missing setting", () => {
    const serve = (name: string) =>
      spawnSync(process.execPath, [CLI, "serve", name], { env: cleanEnv(), encoding: "utf8" });
    expect(serve("management")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("DATABASE_URL: must be set"),
    });
    expect(serve("manager")).toMatchObject({ status: 1, stderr: expect.stringContaining("group-mgmt-client") });
  });
});
