import { spawn } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import { CLI, type Cluster, cleanEnv } from "./cluster.ts";

/** Runs a radio command of the built CLI against `cluster`, until the test ends at the latest. */
export function runCli(cluster: Cluster, [command, ...rest]: string[], { cwd = undefined as string, env = {} } = {}) {
  const server = ["--sip", cluster.sip, "--http", cluster.http];
  const child = spawn(process.execPath, [CLI, command, ...server, ...rest], { cwd, env: { ...cleanEnv(), ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const done = new Promise<{ status: number | null; output: string }>((resolve) =>
    child.on("close", (status) => resolve({ status, output })),
  );
  const interrupt = () => {
    child.kill("SIGINT");
    return done;
  };
  return { done, interrupt, prints: (text: string) => expect.poll(() => output).toContain(text) };
}
