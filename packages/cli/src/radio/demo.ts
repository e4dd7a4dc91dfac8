import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { playExchange, type Script } from "./exchange.ts";
import { say } from "./on-air.ts";
import { DEFAULT_SERVER, type Server } from "./server.ts";

const DEMO: Script = {
  group: "sip:fire@mcptt.test",
  users: ["dispatch", "engine-1", "ladder-1"].map((name) => `sip:${name}@mcptt.test`),
  password: "demo",
  lines: [
    { words: "All units, fire at Mill Lane.", clip: "dispatch" },
    { words: "Engine one, responding.", clip: "engine" },
  ],
};

async function accepts(url: string): Promise<boolean> {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname);
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(1000) });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

async function onThrowAwayCluster(signal: AbortSignal): Promise<void> {
  say(`No server answers at ${DEFAULT_SERVER.sip}, so a throw-away cluster is starting.`);
  const { startCluster } = await import("../up/cluster.ts");
  const folder = mkdtempSync(join(tmpdir(), "mcptt-demo-"));
  // The demo fleet must never replace that of a real database.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL$|NATS_URL$|MCPTT_)/.test(name)),
  );
  try {
    const cluster = await startCluster({ dataDir: join(folder, "data"), env, signal, report: console.error });
    await playExchange(cluster, DEMO, signal).finally(() => cluster.stop());
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function demo(given: Partial<Server>, signal: AbortSignal): Promise<void> {
  const server = { ...DEFAULT_SERVER, ...given };
  const useServer = given.sip || given.http || ((await accepts(`sip://${server.sip}`)) && (await accepts(server.http)));
  await (useServer ? playExchange(server, DEMO, signal) : onThrowAwayCluster(signal));
}
