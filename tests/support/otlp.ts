import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";

export interface ReceivedSpan {
  service: string;
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  attributes: Record<string, unknown>;
}

type KeyValues = { key: string; value: object }[];
type ExportedSpan = Omit<ReceivedSpan, "service" | "attributes"> & { attributes: KeyValues };
type Resource = { attributes: KeyValues };
type Points = { dataPoints: { attributes: KeyValues; asDouble?: number; count?: number }[] };
type ExportedMetric = { name: string; unit: string; sum?: Points; gauge?: Points; histogram?: Points };
type Export = {
  resourceSpans?: { resource: Resource; scopeSpans: { spans: ExportedSpan[] }[] }[];
  resourceMetrics?: { resource: Resource; scopeMetrics: { metrics: ExportedMetric[] }[] }[];
};

const flatten = (attributes: KeyValues) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

const pointsOf = ({ name, unit, sum, gauge, histogram }: ExportedMetric) =>
  ((sum ?? gauge ?? histogram)?.dataPoints ?? []).map(({ attributes, asDouble, count }) => ({
    name,
    unit,
    labels: flatten(attributes),
    value: Number(asDouble ?? count),
  }));

/** An OTLP/HTTP receiver. `env` points a cluster at it. */
export async function startOtlpReceiver() {
  const spans: ReceivedSpan[] = [];
  /** The last export of each service. A histogram's value is its count. */
  const metrics = new Map<unknown, { resource: object; points: ReturnType<typeof pointsOf> }>();
  const server = createServer(async (request, response) => {
    const body = (await json(request).catch(() => ({}))) as Export;
    for (const { resource, scopeSpans } of body.resourceSpans ?? []) {
      const service = flatten(resource.attributes)["service.name"];
      for (const span of scopeSpans.flatMap((scope) => scope.spans)) {
        spans.push({ ...span, service, attributes: flatten(span.attributes) });
      }
    }
    for (const { resource, scopeMetrics } of body.resourceMetrics ?? []) {
      const points = scopeMetrics.flatMap((scope) => scope.metrics).flatMap(pointsOf);
      metrics.set(flatten(resource.attributes)["service.name"], { resource: flatten(resource.attributes), points });
    }
    // Protobuf is taken and not read.
    const type = request.headers["content-type"] ?? "";
    response.writeHead(200, { "content-type": type }).end(type.includes("json") ? "{}" : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_BSP_SCHEDULE_DELAY: "100",
    OTEL_METRIC_EXPORT_INTERVAL: "1000",
  };
  return { spans, metrics, env, stop: () => server.close().closeAllConnections() };
}
