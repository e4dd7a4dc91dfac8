import { execFileSync, spawnSync } from "node:child_process";
import {
  chmodSync,
  closeSync,
  copyFileSync,
  lchownSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Command } from "./child.ts";
import { StartupError } from "./errors.ts";
import type { Supervisor } from "./supervisor.ts";

/** A way to run Postgres's programs on one folder. Postgres refuses to run as root. */
export interface PostgresAccount {
  /** The folder, as those programs must name it. */
  home: string;
  /** Makes a file theirs. */
  give(path: string): void;
  command(program: string, args: string[]): Command;
}

interface Ids {
  uid: number;
  gid: number;
}

// Neither the user's PG* variables nor their locale may change what the server does or says.
const env = { PATH: process.env.PATH, LC_ALL: "C" };

function nobody(): Ids {
  const id = (flag: string): number => Number(execFileSync("id", [flag, "nobody"], { stdio: "pipe" }));
  return { uid: id("-u"), gid: id("-g") };
}

function runsAs(ids: Ids, programs: string): boolean {
  return spawnSync(join(programs, "postgres"), ["--version"], { ...ids, env, cwd: "/" }).status === 0;
}

/** Copies a tree so that all can read it, by hard links where they will do. */
function mirror(from: string, to: string): void {
  chmodSync(to, 0o755);
  for (const name of readdirSync(from)) {
    const [source, target] = [join(from, name), join(to, name)];
    const stats = statSync(source);
    if (stats.isDirectory()) {
      mkdirSync(target);
      mirror(source, target);
    } else if (!(stats.mode & 0o004 && tryLink(source, target))) {
      copyFileSync(source, target);
      chmodSync(target, 0o755);
    }
  }
}

function tryLink(source: string, target: string): boolean {
  try {
    linkSync(source, target);
    return true;
  } catch {
    return false;
  }
}

/** Postgres resolves the path of its own programs, so below a private folder it needs a copy of them. */
function reachablePrograms(ids: Ids, programs: string, supervisor: Supervisor): string {
  if (runsAs(ids, programs)) return programs;
  const installation = dirname(programs);
  for (const parent of new Set([tmpdir(), "/tmp", "/var/tmp"])) {
    const copy = mkdtempSync(join(parent, "mcptt-postgres-"));
    supervisor.removeAfterStop(copy);
    mirror(installation, copy);
    if (runsAs(ids, join(copy, "bin"))) return join(copy, "bin");
    rmSync(copy, { recursive: true });
  }
  throw new StartupError(`The user nobody can run Postgres neither from ${installation} nor from a temporary folder.`);
}

function asNobody(folder: string, installed: string, supervisor: Supervisor): PostgresAccount {
  const ids = nobody();
  const give = (path: string): void => lchownSync(path, ids.uid, ids.gid);
  if (statSync(folder).uid !== ids.uid) {
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) give(join(folder, name));
    give(folder);
  }
  const programs = reachablePrograms(ids, installed, supervisor);
  // An inherited descriptor reaches the folder without the right to pass through those above it.
  const descriptor = openSync(folder, "r");
  supervisor.afterStop(() => closeSync(descriptor));
  return {
    home: process.platform === "linux" ? "/proc/self/fd/3" : folder,
    give,
    command: (program, args) => ({
      file: join(programs, program),
      args,
      options: { ...ids, env, cwd: "/", stdio: ["ignore", "pipe", "pipe", descriptor] },
    }),
  };
}

function asOurselves(folder: string, programs: string, wrapper: string[] = []): PostgresAccount {
  return {
    home: folder,
    give: () => {},
    command: (program, programArgs) => {
      const [file = "", ...args] = [...wrapper, join(programs, program), ...programArgs];
      return { file, args, options: { env, cwd: "/", stdio: ["ignore", "pipe", "pipe"] } };
    },
  };
}

export function postgresAccount(folder: string, programs: string, supervisor: Supervisor): PostgresAccount {
  if (process.geteuid?.() !== 0) return asOurselves(folder, programs);
  try {
    return asNobody(folder, programs, supervisor);
  } catch (error) {
    // Root in a sandbox may have no other user to become, but can take another name in a user namespace.
    const rename = ["--user", "--map-user=nobody"];
    if (spawnSync("unshare", [...rename, "true"]).status === 0) {
      return asOurselves(folder, programs, ["unshare", ...rename]);
    }
    throw new StartupError(
      `Postgres does not run as root, and running it as nobody failed: ${(error as Error).message}\n` +
        "Run as an ordinary user, or set DATABASE_URL.",
    );
  }
}
