import { createHash, randomBytes } from "node:crypto";
import {
  type Attributes,
  context,
  INVALID_SPAN_CONTEXT,
  isSpanContextValid,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
} from "@opentelemetry/api";

export type { Span };

const tracer = trace.getTracer("mcptt");
const noSpan = trace.wrapSpanContext(INVALID_SPAN_CONTEXT);
let enabled = false;
let nextTraceId: string | undefined;

/** Starts the SDK if OTEL_* names somewhere to send spans; loading it doubles a restart. Returns its shutdown. */
export async function startTracing(service: string): Promise<() => Promise<void>> {
  const { env } = process;
  const exporter =
    env.OTEL_TRACES_EXPORTER || env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT;
  if (!exporter || exporter === "none" || env.OTEL_SDK_DISABLED === "true") return async () => {};
  env.OTEL_METRICS_EXPORTER ||= "none";
  env.OTEL_LOGS_EXPORTER ||= "none";
  const { NodeSDK } = await import("@opentelemetry/sdk-node");
  const sdk = new NodeSDK({
    serviceName: env.OTEL_SERVICE_NAME || `mcptt-${service}`,
    idGenerator: {
      generateTraceId: () => nextTraceId ?? randomBytes(16).toString("hex"),
      generateSpanId: () => randomBytes(8).toString("hex"),
    },
  });
  sdk.start();
  enabled = true;
  return () => sdk.shutdown();
}

/** A span under `traceparent`, or a new trace when that is empty. */
export function startSpan(name: string, traceparent: string, attributes?: Attributes, kind?: SpanKind): Span {
  if (!enabled) return noSpan;
  return tracer.startSpan(name, { attributes, kind }, propagation.extract(ROOT_CONTEXT, { traceparent }));
}

/**
 * A span for a message from the wire. SIP carries no trace context, so the trace id comes from the Call-ID:
 * ours begin with it, and another's is hashed. Every request of a call thus lands in one trace.
 */
export function startCallSpan(name: string, callId: string, attributes?: Attributes): Span {
  if (!enabled) return noSpan;
  nextTraceId = /^([0-9a-f]{32})\./.exec(callId)?.[1] ?? createHash("sha256").update(callId).digest("hex").slice(0, 32);
  const span = startSpan(name, "", { "sip.call_id": callId, ...attributes }, SpanKind.SERVER);
  nextTraceId = undefined;
  return span;
}

/** Empty when tracing is off. */
export function traceparentOf(span: Span | undefined = trace.getActiveSpan()): string {
  const ids = span?.spanContext();
  return ids && isSpanContextValid(ids) ? `00-${ids.traceId}-${ids.spanId}-0${ids.traceFlags & 1}` : "";
}

export function withSpan<Result>(span: Span, work: () => Result): Result {
  return enabled ? context.with(trace.setSpan(ROOT_CONTEXT, span), work) : work();
}

/** Runs `work` in a child span of `traceparent`; outside a trace, just runs it. */
export async function traced<Result>(
  name: string,
  traceparent: string,
  kind: SpanKind,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!traceparent) return work();
  const span = startSpan(name, traceparent, undefined, kind);
  try {
    return await withSpan(span, work);
  } catch (error) {
    span.setStatus({ code: SpanStatusCode.ERROR, message: String(error) });
    throw error;
  } finally {
    span.end();
  }
}
