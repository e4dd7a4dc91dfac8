import { setTimeout as sleep } from "node:timers/promises";
import { until } from "../support/processes.ts";
import { emptyHistory, type Fault, type History } from "./history.ts";
import { DOMAIN, Lane, PASSWORD, type Stage, type Workload } from "./lane.ts";
import { type Rig, startRig } from "./rig.ts";
import { inject, type PlannedFault, schedule, targetOf } from "./schedule.ts";
import { WORKLOADS } from "./workloads/index.ts";

const TRANSPORTS = ["udp", "tcp"] as const;
/** Faults come one at a time: after each, at least this long, and until no request is still waiting. */
const CALM_MS = 1500;
const MAX_CALM_MS = 15_000;
/** Ports that were reserved by an owner that then died are freed after 64*T1. */
const CLEAR_UP_MS = 45_000;
/** The counters of /status that return to 0. The others count caches, and ids that are kept for a while. */
const COUNTERS =
  /^(calls|sessions|legs|undeliveredReports|streams\.(backlog|unsettled)|sip\.(pending|ringing|awaitingAck))$/;

export interface RunOptions {
  seed: number;
  replicas: number;
  /** Seconds after which no more faults begin. Without it, every fault comes once. */
  duration?: number;
  /** Only the faults that pass. */
  only?(fault: PlannedFault): boolean;
  onFault?(fault: Fault): void;
  /** Default: all. */
  workloads?: Workload[];
  /** Traffic before the first fault. */
  warmUpMs?: number;
  signal?: AbortSignal;
}

function fleetOf(workloads: Workload[]): object {
  const parts = workloads.flatMap(({ name, fleet }) => TRANSPORTS.map((via) => fleet(Lane.idsOf(`${name}-${via}`))));
  return {
    domain: DOMAIN,
    users: parts.flatMap(({ users }) => users.map((user) => ({ ...user, password: PASSWORD }))),
    groups: parts.flatMap(({ groups = [] }) => groups),
    aliases: parts.flatMap(({ aliases = [] }) => aliases),
  };
}

const flatten = (value: unknown, path = ""): [string, unknown][] =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, inner]) => flatten(inner, path ? `${path}.${key}` : key))
    : [[path, value]];

async function leftovers(rig: Rig): Promise<History["leftovers"]> {
  const found: History["leftovers"] = [];
  for (const entry of rig.processes().filter(({ health }) => health)) {
    for (const [counter, value] of flatten(await rig.status(entry.service, entry.replica))) {
      const process = `${entry.service}-${entry.replica}`;
      if (COUNTERS.test(counter) && value !== 0) found.push({ process, counter, value: Number(value) });
    }
  }
  return found;
}

async function injectFaults(rig: Rig, { history, now }: Stage, options: RunOptions): Promise<void> {
  const { seed, replicas, duration, only = () => true, signal } = options;
  await sleep(options.warmUpMs ?? CALM_MS);
  const endAt = now() + (duration ?? Infinity) * 1000;
  const done = new Set<string>();
  const waiting = (since: number): boolean =>
    history.operations.some(({ media, start, end }) => !media && start < since && end === undefined);
  let running = rig.processes();
  for (const planned of schedule(seed, replicas)) {
    const { kind, service, dice } = planned;
    if (now() >= endAt || signal?.aborted || (duration === undefined && done.has(kind + service))) return;
    done.add(kind + service);
    if (!only(planned)) continue;
    await sleep(dice * 300);
    const replica = await targetOf(rig, planned);
    const at = now();
    await inject(rig, planned, replica);
    const fault = { kind, service, at, over: now() };
    history.faults.push(fault);
    await sleep(CALM_MS);
    const calm = now();
    await until("requests flow", () => !waiting(calm), MAX_CALM_MS).catch(() => {});
    options.onFault?.(fault);

    const before = running;
    running = rig.processes();
    const aimedAt = (one): boolean =>
      one.service === service && kind !== "freeze" && (kind === "outage" || one.replica === replica);
    for (const one of before.filter((entry) => !aimedAt(entry) && !running.some(({ pid }) => pid === entry.pid))) {
      history.crashes.push(`${one.service}-${one.replica}`);
    }
  }
}

/** Starts a cluster, runs every workload under a schedule of faults, and returns what was seen with the logs. */
export async function runChaos(options: RunOptions): Promise<{ history: History; logs: string }> {
  const { replicas, workloads = WORKLOADS } = options;
  const rig = await startRig({
    fleet: fleetOf(workloads),
    replicas,

    natsNodes: replicas > 1 ? 3 : 1,
  });
  const history = emptyHistory(replicas);
  const ending = new AbortController();
  const began = performance.now();
  const now = (): number => Math.round(performance.now() - began);
  const stage: Stage = { server: { sip: rig.sip, http: rig.http }, history, now, ending: ending.signal };
  const lanes = workloads.flatMap((workload) =>
    TRANSPORTS.map((transport) => ({ workload, lane: new Lane(stage, workload.name, transport) })),
  );
  const startedAt = new Date().toISOString();
  try {
    const rounds = await Promise.all(lanes.map(({ workload, lane }) => workload.prepare(lane)));
    // The first requests meet cold caches, and are no measure of anything.
    history.operations.length = 0;
    // All at once, on code that is not compiled yet, they would be an overload and not a steady mix.
    const stagger = (options.warmUpMs ?? CALM_MS) / 2 / lanes.length;
    await Promise.all([
      ...lanes.map(({ lane }, index) => sleep(index * stagger).then(() => lane.run(rounds[index]))),
      injectFaults(rig, stage, options).finally(() => ending.abort()),
    ]);
    const clear = async (): Promise<boolean> => (await leftovers(rig)).length === 0;
    await until("nothing is left", clear, CLEAR_UP_MS).catch(async () => {
      history.leftovers = await leftovers(rig);
    });
    return { history, logs: `The history's times count from ${startedAt}.\n${rig.logs()}` };
  } finally {
    ending.abort();
    await Promise.all(lanes.map(({ lane }) => lane.close()));
    await rig.stop();
  }
}
