import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { Ports } from "../../packages/cli/src/up/ports.ts";
import type { Cluster } from "./cluster.ts";

export const monitoringFile = (name: string) =>
  fileURLToPath(new URL(`../../deploy/monitoring/${name}`, import.meta.url));
const read = (name: string) => readFileSync(monitoringFile(name), "utf8");

export const alertRules = (): { alert: string; expr: string }[] =>
  parse(read("alerts.yaml")).groups.flatMap(({ rules }) => rules);

/** With Grafana's variables filled in. */
export const dashboardQueries = (): string[] =>
  JSON.parse(read("dashboard.json"))
    .panels.flatMap(({ targets = [] }) => targets)
    .map(({ expr }) => expr.replaceAll("$namespace", ".*").replaceAll("$__rate_interval", "1m"));

const healthUrls = (cluster: Cluster) => cluster.processes().flatMap(({ health }) => health ?? []);

/** The /metrics page of each service. A kept connection could be closed just as it is used again. */
export const metricPages = (cluster: Cluster) =>
  Promise.all(
    healthUrls(cluster).map(async (url) =>
      (await fetch(`${url}/metrics`, { headers: { connection: "close" } })).text(),
    ),
  );

export async function scrape(cluster: Cluster) {
  const text = (await metricPages(cluster)).join("");
  const samples = [...text.matchAll(/^(\w+)\{(.*)\} (\S+)$/gm)].map(([, name, pairs, value]) => ({
    name,
    labels: Object.fromEntries([...pairs.matchAll(/(\w+)="([^"]*)"/g)].map(([, label, text]) => [label, text])),
    value: Number(value),
  }));
  /** Of the series of `name` that have these labels. */
  const sum = (name: string, labels: Record<string, string> = {}) =>
    samples
      .filter((one) => one.name === name && Object.entries(labels).every(([key, text]) => one.labels[key] === text))
      .reduce((total, { value }) => total + value, 0);
  return { samples, sum };
}

/** A real Prometheus that scrapes `cluster` until the test ends. Returns a way to query it. */
export async function startPrometheus(program: string, cluster: Cluster) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-prometheus-"));
  const ports = new Ports({});
  const address = `127.0.0.1:${await ports.pick("prometheus")}`;
  const targets = healthUrls(cluster).map((url) => new URL(url).host);
  const job = { job_name: "mcptt", scrape_interval: "500ms", static_configs: [{ targets }] };
  writeFileSync(join(folder, "config.yaml"), JSON.stringify({ scrape_configs: [job] }));
  const flags = ["--config.file=config.yaml", "--storage.tsdb.path=data", `--web.listen-address=${address}`];
  const child = spawn(program, flags, { cwd: folder, stdio: "ignore" });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await Promise.all([exited, ports.release()]);
    rmSync(folder, { recursive: true, force: true });
  });
  return async (query: string): Promise<unknown[]> => {
    const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
    const { data, error } = await response.json();
    if (error) throw new Error(`${query}: ${error}`);
    return data.result;
  };
}
