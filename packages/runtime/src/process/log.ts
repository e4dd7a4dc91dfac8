import { trace } from "@opentelemetry/api";
import { type Logger, pino } from "pino";

export type Log = Logger;

export function createLog(service: string, level: string): Log {
  return pino({
    level,
    base: { service, pid: process.pid },
    formatters: { level: (label) => ({ level: label }) },
    // Errors from drivers can carry their connection's settings, password included.
    serializers: { err: (error) => (error instanceof Error ? { message: error.message, stack: error.stack } : error) },
    mixin: () => ({ trace_id: trace.getActiveSpan()?.spanContext().traceId }),
  });
}
