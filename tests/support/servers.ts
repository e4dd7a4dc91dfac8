import { type ChildProcess, execFile, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { findServer } from "../../packages/cli/src/up/nats.ts";
import { installedPostgres } from "../../packages/cli/src/up/postgres-programs.ts";
import { until } from "./processes.ts";

/** An installed Postgres, since the one from npm comes without pg_dump. */
export const [POSTGRES_BIN] = installedPostgres();
const NOBODY = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
const env = { LC_ALL: "C" };

const running = new Set<ChildProcess>();
process.once("exit", () => {
  for (const child of running) child.kill("SIGINT");
});

export function launch(file: string, args: string[], options: SpawnOptions) {
  const child = spawn(file, args, options);
  running.add(child);
  let output = "";
  let ended = false;
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const exited = once(child, "close").then(([status]) => {
    running.delete(child);
    ended = true;
    return { status, output };
  });
  return {
    exited,
    /** Fails with the output if the process ends first. */
    until: (what: string, condition: (output: string) => boolean | Promise<boolean>) =>
      until(
        what,
        () => (ended ? Promise.reject(new Error(`${what}? It ended:\n${output}`)) : condition(output)),
        180_000,
      ),
    stop(signal: NodeJS.Signals = "SIGINT") {
      child.kill(signal);
      return exited;
    },
  };
}

export const postgresTool = (name: string, args: string[], options = {}) =>
  promisify(execFile)(join(POSTGRES_BIN, name), args, { env, ...options });

interface Listening {
  host: string;
  port: number;
  /** With it, nothing but TLS is taken. */
  tls?: { cert: string; key: string; certFile: string; keyFile: string };
}

type Account = { user: string; password: string; database: string; args?: string[] };

export async function startPostgres({ host, port, tls, user, password, database, args = [] }: Listening & Account) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-postgres-"));
  const hba = `${tls ? "hostssl" : "host"} all all 127.0.0.0/8 scram-sha-256\n`;
  const files = { password, hba, cert: tls?.cert ?? "", key: tls?.key ?? "" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { mode: 0o600 });
  if (NOBODY) for (const name of ["", ...Object.keys(files)]) chownSync(join(folder, name), NOBODY.uid, NOBODY.gid);
  const options = { env, cwd: folder, ...NOBODY };
  await postgresTool(
    "initdb",
    ["data", "--no-sync", "--encoding=UTF8", `--username=${user}`, "--pwfile=password"],
    options,
  );
  const creating = postgresTool("postgres", ["--single", "-F", "-D", "data", "postgres"], options);
  creating.child.stdin.end(`CREATE DATABASE ${database}\n`);
  await creating;
  const settings = [
    ...[`listen_addresses=${host}`, `port=${port}`, "unix_socket_directories=", `hba_file=${folder}/hba`],
    ...(tls ? ["ssl=on", `ssl_cert_file=${folder}/cert`, `ssl_key_file=${folder}/key`] : []),
    "fsync=off",
  ];
  const server = launch(
    join(POSTGRES_BIN, "postgres"),
    ["-D", "data", ...settings.map((one) => `--${one}`), ...args],
    options,
  );
  await server.until("Postgres is up", (output) => output.includes("ready to accept connections"));
  return {
    ...server,
    stop: () => server.stop().finally(() => rmSync(folder, { recursive: true, force: true })),
  };
}

export async function runNats(args: string[]) {
  const server = launch(findServer(), args, { env });
  await server.until("NATS is up", (output) => output.includes("Server is ready"));
  return server;
}

export const startNats = ({ host, port, tls, token }: Listening & { token: string }) =>
  runNats([
    ...["--addr", host, "--port", String(port), "--auth", token],
    ...(tls ? ["--tls", "--tlscert", tls.certFile, "--tlskey", tls.keyFile] : []),
  ]);
