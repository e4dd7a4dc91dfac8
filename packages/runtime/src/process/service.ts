import { setTimeout as delay } from "node:timers/promises";
import type { z } from "zod";
import { allMetrics } from "../telemetry/metrics.ts";
import { measureProcess } from "../telemetry/process-metrics.ts";
import { writePrometheus } from "../telemetry/prometheus.ts";
import { startSdk } from "../telemetry/sdk.ts";
import { serveHealth } from "./health.ts";
import { createLog, type Log } from "./log.ts";
import { answerRollCalls } from "./roll-call.ts";
import { type CommonSettings, parseSettings, SettingError, type Settings } from "./settings.ts";

const STOP_STEP_TIMEOUT = 2000;
/** A process reports itself once it has started, so as not to slow that, or after this long if it is stuck. */
const SLOW_START = 3000;
const ROLL_CALL_WAIT = 250;

type Task = () => unknown;

/** What a service's parts need of their process. */
export interface Service<Own extends CommonSettings = CommonSettings> {
  name: string;
  settings: Own;
  log: Log;
  /** Runs on SIGTERM before anything stops, for as long as it needs. */
  onDrain(task: Task): void;
  /** Runs at shutdown, last registered first. */
  onStop(task: Task): void;
  /** Adds a condition to /readyz. */
  readyWhen(condition: () => boolean): void;
  /** Adds a field to /status. */
  status(name: string, read: () => unknown): void;
}

/** The `main` of every service. SIGTERM drains and then stops; SIGINT, or losing the supervisor, just stops. */
export async function runService<Shape extends z.ZodRawShape>(
  name: string,
  shape: Shape,
  start: (service: Service<Settings<Shape>>) => Promise<void>,
): Promise<void> {
  let log = createLog(name, "info");
  const drains: Task[] = [];
  const stops: Task[] = [];
  const conditions: (() => boolean)[] = [];
  const fields = new Map<string, () => unknown>([
    ["memory", memoryUse],
    ["timers", timerCount],
  ]);
  let phase: "starting" | "serving" | "draining" | "stopping" = "starting";

  const attempt = async (task: Task): Promise<void> => {
    try {
      await task();
    } catch (err) {
      log.warn({ err }, "a shutdown step failed");
    }
  };
  const stop = async (): Promise<void> => {
    if (phase === "stopping") return;
    phase = "stopping";
    for (const task of stops.toReversed()) await Promise.race([attempt(task), delay(STOP_STEP_TIMEOUT)]);
    process.exit(0);
  };
  const drain = async (): Promise<void> => {
    if (phase === "draining" || phase === "stopping") return;
    phase = "draining";
    await Promise.all(drains.map(attempt));
    await stop();
  };
  const crash = (err: unknown): never => {
    if (err instanceof SettingError) log.fatal(err.message);
    else log.fatal({ err }, err instanceof Error ? err.message : "crashed");
    process.exit(1);
  };
  process.on("SIGINT", stop).on("disconnect", stop).on("SIGTERM", drain).on("uncaughtException", crash);

  let reporting: Promise<unknown> | undefined;
  try {
    const settings = parseSettings(shape, process.env);
    log = createLog(name, settings.LOG_LEVEL);
    const labels = { component: name };
    const ready = (): boolean => phase === "serving" && conditions.every((holds) => holds());
    stops.push(await startSdk(name, labels, log));
    measureProcess(ready);
    if (settings.MCPTT_HEALTH_LISTEN) {
      await serveHealth(settings.MCPTT_HEALTH_LISTEN, {
        ready,
        metrics: () => writePrometheus(allMetrics(), labels),
        status: () => Object.fromEntries([...fields].map(([field, read]) => [field, read()])),
      });
    }
    const service: Service<Settings<Shape>> = {
      name,
      settings,
      log,
      onDrain: (task) => drains.push(task),
      onStop: (task) => stops.push(task),
      readyWhen: (condition) => conditions.push(condition),
      status: (field, read) => fields.set(field, read),
    };
    const started = start(service);
    const partitions = (): number | undefined => (fields.get("streams")?.() as { partitions?: number })?.partitions;
    reporting = Promise.race([started, delay(SLOW_START, undefined, { ref: false })])
      .then(() => settings.NATS_URL && answerRollCalls(service, () => ({ ready: ready(), partitions: partitions() })))
      .catch((err: unknown) => log.warn({ err }, "cannot answer roll calls"));
    await started;
  } catch (error) {
    crash(error);
  }
  if (phase !== "starting") return;
  phase = "serving";
  log.info("ready");
  // So that the health of a cluster that is said to be ready lacks no replica.
  await Promise.race([reporting, delay(ROLL_CALL_WAIT, undefined, { ref: false })]);
  if (process.connected) process.send?.("ready");
}

/** Under `node --expose-gc`, what is left after a collection. */
function memoryUse(): NodeJS.MemoryUsage {
  globalThis.gc?.();
  return process.memoryUsage();
}

function timerCount(): number {
  return process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
}
