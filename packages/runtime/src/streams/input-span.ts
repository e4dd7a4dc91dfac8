import { SpanKind } from "@opentelemetry/api";
import { type Span, startSpan, startTrace } from "../telemetry/tracing.ts";
import type { Input } from "./aggregate.ts";
import { describeInput } from "./input.ts";

const GROUP_STREAM = "group/";

/** The span of one input to `stream`, which is KIND/ID. */
export function startInputSpan(service: string, stream: string, input: Input, traceparent: string | undefined): Span {
  const name = `${service} ${describeInput(input)}`;
  const span = traceparent ? startSpan(name, traceparent, SpanKind.CONSUMER) : startTrace(name);
  if (!span.isRecording()) return span;
  const message = input.kind === "request" ? input.request : input.kind === "response" ? input.response : undefined;
  return span.setAttributes({
    "mcptt.stream": stream,
    "mcptt.group": stream.startsWith(GROUP_STREAM) ? stream.slice(GROUP_STREAM.length) : undefined,
    "sip.call_id": message?.callId,
  });
}
