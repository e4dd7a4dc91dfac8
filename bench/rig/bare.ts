import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { Run } from "../measure.ts";

const SCRIPT = fileURLToPath(new URL("bare-udp.mjs", import.meta.url));

/** Runs bare-udp.mjs for the rest of the measure, and returns its port. */
export async function bareUdp(
  run: Pick<Run, "defer">,
  mode: "echo" | "relay" | "spread" | "deaf",
  ...numbers: number[]
): Promise<number> {
  const child = spawn(process.execPath, [SCRIPT, mode, ...numbers.map(String)], { stdio: ["pipe", "pipe", "inherit"] });
  run.defer(() => child.kill());
  return Number(String(await once(child.stdout, "data")));
}
