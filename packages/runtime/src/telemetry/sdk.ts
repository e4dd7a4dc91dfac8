import { context, DiagLogLevel, diag, metrics, type ObservableResult } from "@opentelemetry/api";
import type { Log } from "../process/log.ts";
import { BUCKETS, type Labels, type Metric, watchMetrics } from "./metrics.ts";
import { SpanBudget } from "./span-budget.ts";
import { enableTracing, idGenerator } from "./tracing.ts";

/** A collector that is down fails every batch. */
const COMPLAINT_INTERVAL = 60_000;

/** The SDK's own default is a collector on localhost; ours is none, until a variable names one. */
function exporterFor(signal: "TRACES" | "METRICS", env: NodeJS.ProcessEnv): string {
  const endpoint = env.OTEL_EXPORTER_OTLP_ENDPOINT || env[`OTEL_EXPORTER_OTLP_${signal}_ENDPOINT`];
  return env[`OTEL_${signal}_EXPORTER`] || (endpoint ? "otlp" : "none");
}

function exportMetric(metric: Metric, common: Labels): void {
  const meter = metrics.getMeter("mcptt");
  const { name, help: description, unit } = metric.definition;
  if (metric.kind === "histogram") {
    const instrument = meter.createHistogram(name, {
      description,
      unit,
      advice: { explicitBucketBoundaries: BUCKETS },
    });
    metric.onObserved = (seconds, labels) => instrument.record(seconds, { ...common, ...labels });
    return;
  }
  const collect = (result: ObservableResult): void => {
    for (const { value, labels } of metric.series.values()) result.observe(value, { ...common, ...labels });
  };
  if (metric.kind === "counter") meter.createObservableCounter(name, { description, unit }).addCallback(collect);
  else meter.createObservableGauge(name, { description, unit }).addCallback(collect);
}

/** The SDK says nothing of a wrong setting or a failed export unless it is given a logger. */
function logComplaints(log: Log): void {
  let quietUntil = 0;
  // The first word may be no more than the name of a component.
  const complain = (...words: unknown[]): void => {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + COMPLAINT_INTERVAL;
    log.warn({ cause: words.join(" ") }, "telemetry is at fault");
  };
  diag.setLogger({ error: complain, warn: complain, info() {}, debug() {}, verbose() {} }, DiagLogLevel.WARN);
}

/** Starts the SDK if OTEL_* names somewhere to send to, since loading it slows a restart. Returns its shutdown. */
export async function startSdk(service: string, common: Labels, log: Log): Promise<() => Promise<void>> {
  const { env } = process;
  env.OTEL_TRACES_EXPORTER = exporterFor("TRACES", env);
  env.OTEL_METRICS_EXPORTER = exporterFor("METRICS", env);
  const tracing = env.OTEL_TRACES_EXPORTER !== "none";
  const measuring = env.OTEL_METRICS_EXPORTER !== "none";
  if (!(tracing || measuring) || env.OTEL_SDK_DISABLED?.toLowerCase() === "true") return async () => {};
  env.OTEL_LOGS_EXPORTER ||= "none";
  // Without an instance id, the metrics of replicas would overwrite each other.
  env.OTEL_NODE_RESOURCE_DETECTORS ||= "serviceinstance,host,process,env";
  if (!env.OTEL_LOG_LEVEL) logComplaints(log);

  const { NodeSDK, resources } = await import("@opentelemetry/sdk-node");
  const named = resources.resourceFromAttributes({ "service.name": `mcptt-${service}` });
  const sdk = new NodeSDK({ resource: resources.defaultResource().merge(named), idGenerator });
  sdk.start();
  // The SDK's context manager would slow every promise; active-span.ts does its job.
  context.disable();
  if (tracing) enableTracing(env.OTEL_TRACES_SAMPLER ? undefined : new SpanBudget());
  if (measuring) watchMetrics((metric) => exportMetric(metric, common));
  return () => sdk.shutdown();
}
