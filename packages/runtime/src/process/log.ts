import { destination, type Logger, type LoggerOptions, pino } from "pino";
import { traceIdOf } from "../telemetry/tracing.ts";

export type Log = Logger;

export function createLog(service: string, level: string): Log {
  const options: LoggerOptions = {
    level,
    base: { service, pid: process.pid },
    formatters: { level: (label) => ({ level: label }) },
    // Errors from drivers can carry their connection's settings, password included.
    serializers: { err: (error) => (error instanceof Error ? { message: error.message, stack: error.stack } : error) },
    mixin: () => ({ trace_id: traceIdOf() }),
  };
  // The asynchronous default flushes at exit, and retries for ever if the reader has gone.
  return pino(options, destination({ sync: true }));
}
