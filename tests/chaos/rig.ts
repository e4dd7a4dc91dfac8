import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ChildSpec } from "../../packages/cli/src/up/child.ts";
import { embeddedNats } from "../../packages/cli/src/up/nats.ts";
import { embeddedPostgres } from "../../packages/cli/src/up/postgres.ts";
import { Supervisor } from "../../packages/cli/src/up/supervisor.ts";
import { type ClusterOptions, startCluster } from "../support/cluster.ts";
import { copyDatabaseInto } from "../support/database-template.ts";
import { processControls } from "../support/processes.ts";

async function natsCluster(supervisor: Supervisor, size: number): Promise<{ url: string; specs: ChildSpec[] }> {
  const { url, spec } = await embeddedNats(supervisor);
  if (size === 1) return { url, specs: [spec] };
  const { file } = await spec.command({ first: true });
  const nodes = [];
  for (let replica = 0; replica < size; replica++) {
    const address = async (use: string) => `127.0.0.1:${await supervisor.ports.pick(`nats-${replica}.${use}`)}`;
    nodes.push({ replica, clients: await address("clients"), routes: await address("routes") });
  }
  const routes = nodes.map((node) => `nats://${node.routes}`).join(",");
  const specs = nodes.map((node) => {
    const [host, port] = node.clients.split(":");
    const clustering = ["--cluster_name", "chaos", "--cluster", `nats://${node.routes}`, "--routes", routes];
    const args = ["--addr", host, "--port", port, ...clustering];
    return { ...spec, replica: node.replica, command: () => ({ file, args, options: {} }) };
  });
  return { url: nodes.map(({ clients }) => `nats://${clients}`).join(","), specs };
}

/** A cluster on a Postgres and a NATS of its own, which can be kept down where `mcptt up` would restart them at once. */
export async function startRig({ natsNodes = 1, env, ...options }: ClusterOptions & { natsNodes?: number }) {
  const dataDir = mkdtempSync(join(tmpdir(), "mcptt-test-"));
  await copyDatabaseInto(dataDir);
  const supervisor = await Supervisor.open(dataDir, () => {});
  supervisor.afterStop(() => rmSync(dataDir, { recursive: true, force: true }));
  const holds = new Map<string, { over: Promise<void>; end(): void }>();
  const holdable = (spec: ChildSpec): ChildSpec => ({
    ...spec,
    async command(start) {
      await holds.get(`${spec.service}-${spec.replica}`)?.over;
      return spec.command(start);
    },
  });

  const start = async () => {
    const postgres = await embeddedPostgres(supervisor, options.replicas ?? 1);
    const nats = await natsCluster(supervisor, natsNodes);
    await supervisor.start([postgres.spec, ...nats.specs].map(holdable));
    return startCluster({ ...options, env: { ...env, DATABASE_URL: postgres.url, NATS_URL: nats.url } });
  };
  const cluster = await start().catch(async (error) => {
    await supervisor.stop();
    throw error;
  });
  const infrastructure = processControls(dataDir);
  const controlsOf = (service: string) => (["nats", "postgres"].includes(service) ? infrastructure : cluster);
  const processes = () => [...infrastructure.processes(), ...cluster.processes()];
  const entry = (service: string, replica: number) =>
    processes().find((one) => one.service === service && one.replica === replica);
  const status = async (service: string, replica = 0) =>
    (await fetch(`${entry(service, replica).health}/status`)).json();
  const whenReady = () => Promise.all([infrastructure.whenReady(), cluster.whenReady()]);

  return {
    sip: cluster.sip,
    http: cluster.http,
    databaseUrl: cluster.databaseUrl,
    logs: cluster.logs,
    processes,
    entry,
    status,
    whenReady,
    kill: ((service, how) => controlsOf(service).kill(service, how)) as typeof cluster.kill,

    /** The first replica of a service whose /status passes `test`. */
    async replicaWhere(service: string, test: (fields) => boolean) {
      for (const { replica } of processes().filter((one) => one.service === service)) {
        if (test(await status(service, replica))) return replica;
      }
      return undefined;
    },

    /** Kills every node of NATS or Postgres, or just `replica`, and keeps it down until `during` has finished. */
    async without(service: string, during: () => Promise<unknown>, replica?: number) {
      const targets = processes().filter((one) => one.service === service && (replica ?? one.replica) === one.replica);
      let end = () => {};
      const over = new Promise<void>((resolve) => {
        end = resolve;
      });
      for (const target of targets) holds.set(`${service}-${target.replica}`, { over, end });
      try {
        await Promise.all(targets.map((target) => infrastructure.kill(service, { replica: target.replica })));
        await during();
      } finally {
        end();
      }
      await whenReady();
    },

    /** Keeps a process stopped until `during` has finished. */
    async frozen(service: string, replica: number, during: () => Promise<unknown>) {
      await cluster.kill(service, { replica, signal: "SIGSTOP" });
      try {
        await during();
      } finally {
        await cluster.kill(service, { replica, signal: "SIGCONT" });
      }
    },

    async stop() {
      for (const { end } of holds.values()) end();
      await cluster.stop();
      await supervisor.stop();
    },
  };
}

export type Rig = Awaited<ReturnType<typeof startRig>>;
