import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LOOPBACK } from "./addresses.ts";
import type { ChildSpec } from "./child.ts";
import { StartupError } from "./errors.ts";
import { type PostgresAccount, postgresAccount } from "./postgres-account.ts";
import { findPostgres } from "./postgres-programs.ts";
import type { Supervisor } from "./supervisor.ts";

const USER = "mcptt";
const CONNECTIONS_PER_REPLICA = 100;

/** Builds the database under another name first, so that an interrupted run leaves no half-made one. */
async function initialise(folder: string, account: PostgresAccount, password: string): Promise<void> {
  const passwordFile = join(folder, "password");
  rmSync(join(folder, "new"), { recursive: true, force: true });
  writeFileSync(passwordFile, password, { mode: 0o600 });
  account.give(passwordFile);
  const { file, args, options } = account.command("initdb", [
    `--pgdata=${account.home}/new`,
    `--pwfile=${account.home}/password`,
    `--username=${USER}`,
    "--auth=scram-sha-256",
    "--encoding=UTF8",
    "--locale=C",
  ]);
  const initdb = spawn(file, args, options);
  let complaints = "";
  initdb.stdout?.resume();
  initdb.stderr?.on("data", (chunk) => {
    complaints += chunk;
  });
  const [status] = await once(initdb, "close").finally(() => rmSync(passwordFile));
  if (status !== 0) throw new StartupError(`Postgres could not create its files in ${folder}:\n${complaints.trim()}`);
  renameSync(join(folder, "new"), join(folder, "data"));
}

/** Kills the Postgres processes that still work in `data`, and says whether there were any. */
function killLeftovers(data: string): boolean {
  const { dev, ino } = statSync(data);
  let found = false;
  for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      if (readFileSync(`/proc/${pid}/comm`, "utf8") !== "postgres\n") continue;
      const cwd = statSync(`/proc/${pid}/cwd`);
      if (cwd.dev === dev && cwd.ino === ino) found = process.kill(Number(pid), "SIGKILL");
    } catch {
      // It has ended, or is another user's.
    }
  }
  return found;
}

/**
 * After a kill, busy backends keep the shared memory, and the pid file may name a zombie or a stranger. Either stops
 * a new server. The data dir's lock shows that they are ours, and the WAL makes it safe to kill them.
 */
async function clearCrash(data: string): Promise<void> {
  const pidFile = join(data, "postmaster.pid");
  if (process.platform !== "linux" || !existsSync(pidFile)) return;
  while (killLeftovers(data)) await sleep(10);
  rmSync(pidFile, { force: true });
}

export async function embeddedPostgres(
  supervisor: Supervisor,
  replicas: number,
  find: (data: string) => string = findPostgres,
): Promise<{ url: string; spec: ChildSpec }> {
  const folder = supervisor.dir.file("postgres");
  const data = join(folder, "data");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const account = postgresAccount(folder, find(data), supervisor);
  const password = supervisor.dir.secret("postgres-password");
  const port = await supervisor.ports.pick("postgres");
  const settings = {
    listen_addresses: LOOPBACK,
    port,
    unix_socket_directories: "",
    max_connections: CONNECTIONS_PER_REPLICA * (replicas + 1),
    fsync: "on",
  };
  const args = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  return {
    url: `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres`,
    spec: {
      service: "postgres",
      replica: 0,
      readyText: "database system is ready to accept connections",
      async command({ first }) {
        if (first && !existsSync(data)) await initialise(folder, account, password);
        await clearCrash(data);
        return account.command("postgres", ["-D", `${account.home}/data`, ...args]);
      },
    },
  };
}
