import { type SpawnOptions, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { copyDatabaseInto } from "./database-template.ts";
import { processControls, until } from "./processes.ts";

export const CLI = fileURLToPath(new URL("../../packages/cli/bundle/main.js", import.meta.url));

/**
 * The environment without settings of ours: a test must never reach the developer's own database. Nor does it need
 * the developer's authorities, which each process would read as it starts.
 */
export const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(DATABASE_URL$|NATS_URL$|NODE_EXTRA_CA_CERTS$|MCPTT_)/.test(name),
    ),
  );

/** In the test suite a busy machine would pass for overload. The benchmarks keep the default. */
const SUITE_ENV = process.env.VITEST ? { MCPTT_SIP_OVERLOAD_DELAY_MS: "60000" } : {};

/**
 * A stopped cluster holds no ports, and another worker's could take them. So a new data dir that will be started twice
 * remembers blocks of this worker's own, from those that `mcptt up` chooses last.
 */
export function setPortsAside(dataDir: string) {
  const worker = Number(process.env.VITEST_POOL_ID ?? 0) % 2;
  const ports = { block: 65_000 + 200 * worker, "media-0.block": 61_000 + 1000 * worker };
  mkdirSync(dataDir, { mode: 0o700 });
  writeFileSync(join(dataDir, "cluster.json"), JSON.stringify({ ports }));
}

type UpOptions = SpawnOptions & { node?: string; cli?: string };

/** Runs the built `mcptt up`. `ready` rejects with its output if it ends first. */
export function spawnUp(args: string[], { node = process.execPath, cli = CLI, env, ...options }: UpOptions = {}) {
  const child = spawn(node, [cli, "up", ...args], { ...options, env: { ...cleanEnv(), ...SUITE_ENV, ...env } });
  let output = "";
  const orphaned = () => child.kill("SIGINT");
  process.once("exit", orphaned);
  const exited = new Promise<number | null>((resolve) => child.on("close", resolve));
  exited.then(() => process.off("exit", orphaned));
  const ready = new Promise<{ sip: string; http: string }>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on("data", (chunk) => {
        output += chunk;
        const [, sip, http] = /^ready sip=(\S+) http=(\S+) /m.exec(output) ?? [];
        if (sip && http) resolve({ sip, http });
      });
    }
    exited.then((status) => reject(new Error(`mcptt up exited with status ${status}:\n${output}`)));
  });
  ready.catch(() => {});
  const stop = (signal: NodeJS.Signals = "SIGINT") => {
    child.kill(signal);
    return exited;
  };
  return { ready, exited, stop, output: () => output };
}

export interface ClusterOptions {
  /** The content of a fleet file. Without it the demo fleet is loaded. */
  fleet?: object;
  replicas?: number;
  trust?: string[];
  env?: Record<string, string>;
  bind?: string;
  advertise?: string;
  /** Further flags of `mcptt up`. */
  flags?: string[];
  /** For a cluster whose address another must know before it starts. Default: any free one. */
  sipPort?: number;
  /** For a cluster whose `restart` will be used. */
  restarts?: boolean;
}

/** A whole cluster in a temporary folder, on free ports. It runs the built code, so build first. */
export async function startCluster({
  fleet,
  replicas = 1,
  trust = [],
  env = {},
  bind,
  advertise,
  flags = [],
  sipPort: wantedPort = 0,
  restarts = false,
}: ClusterOptions = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-test-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const dataDir = join(folder, "data");
  const fleetFile = join(folder, "fleet.json");
  if (restarts) setPortsAside(dataDir);
  if (!env.DATABASE_URL) await copyDatabaseInto(dataDir);
  if (fleet) writeFileSync(fleetFile, JSON.stringify(fleet, null, 2));
  const args = [
    ...["--data-dir", dataDir, "--replicas", String(replicas)],
    ...trust.flatMap((address) => ["--trust", address]),
    ...(bind ? ["--bind", bind] : []),
    ...(advertise ? ["--advertise", advertise] : []),
    ...flags,
  ];
  const freePorts = ["--sip-port", String(wantedPort), "--http-port", "0"];
  let up = spawnUp([...args, ...freePorts, ...(fleet ? ["--provision", fleetFile] : [])], { env });
  const { sip, http } = await up.ready.catch((error) => {
    remove();
    throw error;
  });

  const read = (name: string) => readFileSync(join(dataDir, name), "utf8").trim();
  const port = (name: string) => JSON.parse(read("cluster.json")).ports[name];
  const sipPort = Number(sip.slice(sip.lastIndexOf(":") + 1));
  const controls = processControls(dataDir);
  const adminToken = env.MCPTT_ADMIN_TOKEN ?? read("admin-token");
  return {
    sip,
    sipHost: sip.slice(0, sip.lastIndexOf(":")).replace(/[[\]]/g, ""),
    sipPort,
    http,
    dataDir,
    adminToken,
    grpcToken: env.MCPTT_GRPC_TOKEN ?? read("grpc-token"),
    get databaseUrl() {
      return env.DATABASE_URL ?? `postgres://mcptt:${read("postgres-password")}@127.0.0.1:${port("postgres")}/postgres`;
    },
    get natsUrl() {
      return env.NATS_URL ?? `nats://${read("nats-token")}@127.0.0.1:${port("nats")}`;
    },
    ...controls,

    /** What `mcptt up` has printed. */
    output: () => up.output(),

    /** Replaces the fleet through the admin API, and returns what changed once group-mgmt-client has relayed it. */
    async apply(next: object) {
      const response = await fetch(`${http}/api/v1/fleet`, {
        method: "PUT",
        headers: { authorization: `Bearer ${adminToken}`, "content-type": "application/json" },
        body: JSON.stringify(next, null, 2),
      });
      if (!response.ok) throw new Error(`The fleet was refused with ${response.status}: ${await response.text()}`);
      const applied = await response.json();
      for (const { health } of controls.processes().filter(({ service }) => service === "group-mgmt-client")) {
        const position = async () => (await (await fetch(`${health}/status`)).json()).position;
        await until("the change is relayed", async () => (await position()) >= applied.position);
      }
      return applied;
    },

    /** Stops everything with `signal`, and starts it again with the same data, SIP port and HTTP port. */
    async restart({ signal = "SIGINT" as NodeJS.Signals, env: changed = {} } = {}) {
      await up.stop(signal);
      up = spawnUp([...args, "--sip-port", String(sipPort), "--http-port", new URL(http).port], {
        env: { ...env, ...changed },
      });
      await up.ready;
    },

    async stop() {
      await up.stop();
      remove();
    },
  };
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;
