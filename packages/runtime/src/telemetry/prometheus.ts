import { BUCKETS, type Distribution, type Labels, type Metric } from "./metrics.ts";

export const PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";
const UNITS = { s: "_seconds", By: "_bytes" };

/** The name that a collector gives the same metric when it comes by OTLP. */
function nameOf({ kind, definition: { name, unit } }: Metric): string {
  return `${name.replaceAll(".", "_")}${unit ? UNITS[unit] : ""}${kind === "counter" ? "_total" : ""}`;
}

function sample(name: string, labels: Labels, value: number): string {
  const escaped = (text: string): string => text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n");
  const pairs = Object.entries(labels).map(([label, text]) => `${label}="${escaped(text)}"`);
  return `${name}{${pairs.join(",")}} ${value}`;
}

function histogramSamples(name: string, labels: Labels, { counts, sum }: Distribution): string[] {
  let total = 0;
  const buckets = counts.map((count, index) => {
    total += count;
    return sample(`${name}_bucket`, { ...labels, le: String(BUCKETS[index] ?? "+Inf") }, total);
  });
  return [...buckets, sample(`${name}_sum`, labels, sum), sample(`${name}_count`, labels, total)];
}

/** Prometheus's text format. OpenTelemetry's own writer would stall speech at the first scrape, while its SDK loads. */
export function writePrometheus(metrics: Metric[], common: Labels): string {
  const lines = metrics.flatMap((metric) => {
    if (metric.series.size === 0) return [];
    const name = nameOf(metric);
    const samples = [...metric.series.values()].flatMap((series) => {
      const labels = { ...common, ...series.labels };
      return "counts" in series ? histogramSamples(name, labels, series) : sample(name, labels, series.value);
    });
    return [`# HELP ${name} ${metric.definition.help}`, `# TYPE ${name} ${metric.kind}`, ...samples];
  });
  return `${lines.join("\n")}\n`;
}
