import { existsSync, readFileSync } from "node:fs";
import { type Run, sum } from "../measure.ts";
import type { Rig } from "./rig.ts";

const MS_PER_TICK = 10;
const HAS_PROC = existsSync("/proc/self/stat");

/** Milliseconds of CPU that a process and its descendants have used. */
export function cpuOf(pid: number): number {
  try {
    const times = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ").slice(11, 15) ?? [];
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    return sum(times.map(Number)) * MS_PER_TICK + sum(children.map(Number).map(cpuOf));
  } catch {
    // It has just ended, and its parent now has its time.
    return 0;
  }
}

export const cpuOfCluster = ({ cluster }: Rig): number => sum(cluster.processes().map(({ pid }) => cpuOf(pid)));

async function counters({ cluster, database, statuses }: Rig): Promise<[what: string, unit: string, count: number][]> {
  const { rows } = await database.query(
    "SELECT pg_snapshot_xmax(pg_current_snapshot()) AS commits, pg_current_wal_lsn() - '0/0' AS wal",
  );
  const buses = (await statuses()).flatMap(({ bus }) => bus ?? []);
  const cpu = new Map<string, number>();
  for (const { service, pid } of HAS_PROC ? cluster.processes() : []) {
    cpu.set(service, (cpu.get(service) ?? 0) + cpuOf(pid));
  }
  if (HAS_PROC) cpu.set("whole cluster", sum([...cpu.values()]));
  const { user, system } = process.cpuUsage();
  cpu.set("load generator", (user + system) / 1000);
  return [
    ["Commits", "", Number(rows[0].commits)],
    ["Write-ahead log", "kB", Number(rows[0].wal) / 1000],
    ["Bus messages", "", sum(buses.map(({ messages }) => messages))],
    ["Bus traffic", "kB", sum(buses.map(({ bytes }) => bytes)) / 1000],
    ...[...cpu].map(([name, ms]): [string, string, number] => [`CPU of ${name}`, "ms", ms]),
  ];
}

/** Starts counting. The function returned reports what has been spent since, for each of `count` things. */
export async function countCosts(run: Run, rig: Rig): Promise<(count: number, each: string) => Promise<void>> {
  const before = await counters(rig);
  if (!HAS_PROC) run.note("The CPU of each service is read from /proc, which this system lacks.");
  return async (count, each) => {
    for (const [index, [what, unit, total]] of (await counters(rig)).entries()) {
      run.report(`${what}, ${each}`, (total - (before[index]?.[2] ?? 0)) / count, unit);
    }
  };
}
