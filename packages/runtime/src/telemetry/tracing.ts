import { createHash, randomBytes } from "node:crypto";
import {
  type Attributes,
  INVALID_SPAN_CONTEXT,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  TraceFlags,
  trace,
} from "@opentelemetry/api";
import { activeSpan, withSpan } from "./active-span.ts";
import type { SpanBudget } from "./span-budget.ts";

export { type Span, withSpan };

const TRACEPARENT = /^00-([0-9a-f]{32})-([0-9a-f]{16})-0([01])$/;
/** An unsampled trace has no spans, but its id must travel with one. */
const NO_SPAN_ID = "0000000000000001";

const tracer = trace.getTracer("mcptt");
const noSpan = trace.wrapSpanContext(INVALID_SPAN_CONTEXT);
let enabled = false;
let budget: SpanBudget | undefined;
let nextTraceId: string | undefined;

export const idGenerator = {
  generateTraceId: (): string => nextTraceId ?? randomBytes(16).toString("hex"),
  generateSpanId: (): string => randomBytes(8).toString("hex"),
};

/** For when the SDK has started with `idGenerator`. Without a budget, the SDK's sampler alone decides. */
export function enableTracing(limit: SpanBudget | undefined): void {
  enabled = true;
  budget = limit;
}

/** It costs next to nothing, and still gives logs their trace id. */
const unsampled = (traceId: string): Span =>
  trace.wrapSpanContext({ traceId, spanId: NO_SPAN_ID, traceFlags: TraceFlags.NONE });

function startRoot(name: string, traceId: string, kind: SpanKind, attributes?: Attributes): Span {
  budget?.spend(traceId);
  nextTraceId = traceId;
  const span = tracer.startSpan(name, { attributes, kind }, ROOT_CONTEXT);
  nextTraceId = undefined;
  return span;
}

/** A span under `traceparent`, sampled if that is. Outside a trace it does nothing. */
export function startSpan(name: string, traceparent: string, kind?: SpanKind): Span {
  const [, traceId, spanId, sampled] = (enabled && TRACEPARENT.exec(traceparent)) || [];
  if (!traceId || !spanId) return noSpan;
  if (sampled === "0") return unsampled(traceId);
  budget?.spend(traceId);
  const parent = trace.setSpanContext(ROOT_CONTEXT, { traceId, spanId, traceFlags: TraceFlags.SAMPLED });
  return tracer.startSpan(name, { kind }, parent);
}

/** Begins a trace for work that no traced message caused, such as a timer's. */
export function startTrace(name: string): Span {
  if (!enabled) return noSpan;
  const traceId = idGenerator.generateTraceId();
  return !budget || budget.mayBegin(false) ? startRoot(name, traceId, SpanKind.INTERNAL) : unsampled(traceId);
}

/**
 * A span for a message from the wire. SIP carries no trace context, so the trace id comes from the Call-ID:
 * ours begin with it, and another's is hashed. Every request of a call thus lands in one trace.
 */
export function startCallSpan(name: string, callId: string, begins?: "call" | "other"): Span {
  if (!enabled) return noSpan;
  const traceId =
    /^([0-9a-f]{32})\./.exec(callId)?.[1] ?? createHash("sha256").update(callId).digest("hex").slice(0, 32);
  const wanted = !budget || budget.mayContinue(traceId) || (begins && budget.mayBegin(begins === "call"));
  return wanted ? startRoot(name, traceId, SpanKind.SERVER, { "sip.call_id": callId }) : unsampled(traceId);
}

export function traceIdOf(span: Span | undefined = activeSpan()): string | undefined {
  return span === noSpan ? undefined : span?.spanContext().traceId;
}

/** Empty outside a trace. */
export function traceparentOf(span: Span | undefined = activeSpan()): string {
  if (!span || span === noSpan) return "";
  const { traceId, spanId, traceFlags } = span.spanContext();
  return `00-${traceId}-${spanId}-0${traceFlags & TraceFlags.SAMPLED}`;
}

export const isSampled = (traceparent: string): boolean => traceparent.endsWith("-01");

/** Runs `work` in a child span of `traceparent`; outside a sampled trace, just runs it. */
export async function traced<Result>(
  name: string,
  traceparent: string,
  kind: SpanKind,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!isSampled(traceparent)) return work();
  const span = startSpan(name, traceparent, kind);
  try {
    return await withSpan(span, work);
  } catch (error) {
    span.setStatus({ code: SpanStatusCode.ERROR, message: String(error) });
    throw error;
  } finally {
    span.end();
  }
}
