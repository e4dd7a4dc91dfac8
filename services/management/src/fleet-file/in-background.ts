import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { FleetError } from "./errors.ts";
import { parseFleet } from "./index.ts";
import type { parseUsersCsv } from "./users-csv.ts";

/** Up to this size, parsing takes less time than starting a thread. */
const INLINE_BYTES = 64 * 1024;

interface Parsers {
  fleet: typeof parseFleet;
  users: typeof parseUsersCsv;
}

export async function parseAs(format: keyof Parsers, args: unknown[]): Promise<unknown> {
  const parse = format === "fleet" ? parseFleet : (await import("./users-csv.ts")).parseUsersCsv;
  return Reflect.apply(parse, undefined, args);
}

/** Parses on another thread: a large file takes seconds, and sign-ins must go on meanwhile. */
export async function parseInBackground<Format extends keyof Parsers>(
  format: Format,
  ...args: Parameters<Parsers[Format]>
): Promise<ReturnType<Parsers[Format]>> {
  const [bytes, source] = args;
  if (bytes.length <= INLINE_BYTES) return (await parseAs(format, args)) as ReturnType<Parsers[Format]>;
  const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData: { format, args } });
  const [{ parsed, problems, omitted }] = await once(worker, "message");
  if (parsed) return parsed;
  throw new FleetError(source, problems, omitted);
}
