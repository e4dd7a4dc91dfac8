import { randomInt } from "node:crypto";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PROMISED } from "./checkers/index.ts";
import { nameOf } from "./history.ts";
import { describe, summarise } from "./report.ts";
import { type RunOptions, runChaos } from "./run.ts";
import { repertoire } from "./schedule.ts";
import { WORKLOADS } from "./workloads/index.ts";

/** Until the services' code is compiled, every request is slow, fault or no fault. */
const WARM_UP_MS = 10_000;
const USAGE =
  "Usage: npm run chaos -- [--seed N] [--replicas 1|2] [--duration SECONDS] [--only TEXT] [--traffic NAME,...] [--json]";

function readArguments(): RunOptions & { json: boolean } {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    options: { seed: text, replicas: text, duration: text, only: text, traffic: text, json: { type: "boolean" } },
  });
  const whole = (name: "seed" | "replicas" | "duration", least: number, most: number): number | undefined => {
    const given = values[name];
    if (given === undefined) return undefined;
    if (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most) return Number(given);
    throw new Error(`--${name} must be a whole number from ${least} to ${most}, not "${given}"`);
  };
  const replicas = whole("replicas", 1, 2) ?? 2;
  const only = (fault): boolean => nameOf(fault).includes(values.only ?? "");
  if (!repertoire(replicas).some(only)) {
    throw new Error(`--only "${values.only}" is part of none of: ${repertoire(replicas).map(nameOf).join(", ")}`);
  }
  const workloads = values.traffic?.split(",").map((name) => {
    const workload = WORKLOADS.find((one) => one.name === name.trim());
    if (!workload) throw new Error(`--traffic "${name}" is none of: ${WORKLOADS.map((one) => one.name).join(", ")}`);
    return workload;
  });
  const seed = whole("seed", 0, 2 ** 31 - 1) ?? randomInt(1_000_000);
  return { seed, replicas, duration: whole("duration", 1, 3600), only, workloads, json: values.json ?? false };
}

let options: ReturnType<typeof readArguments>;
try {
  options = readArguments();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}

const { seed, replicas } = options;
const interrupted = new AbortController();
process.once("SIGINT", () => interrupted.abort());
console.error(`Seed ${seed}, ${replicas} of each service`);
const { history, logs } = await runChaos({
  ...options,
  warmUpMs: WARM_UP_MS,
  signal: interrupted.signal,
  onFault: (fault) => console.error(`  ${nameOf(fault)}`),
});
const summary = summarise(history, PROMISED);
console.log(options.json ? JSON.stringify({ seed, replicas, ...summary }, null, 2) : describe(summary));
if (Object.keys(summary.violations).length > 0) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-chaos-"));
  writeFileSync(join(folder, "history.json"), JSON.stringify(history));
  writeFileSync(join(folder, "cluster.log"), logs);
  console.error(`The history and the logs are in ${folder}`);
  process.exitCode = 1;
}
