import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { FleetError } from "./errors.ts";
import type { Fleet } from "./fleet.ts";
import { parseFleet } from "./index.ts";

/** Up to this size, parsing takes less time than starting a thread. */
const INLINE_BYTES = 64 * 1024;

/** `parseFleet` on another thread: a large file takes seconds, and sign-ins must go on meanwhile. */
export async function parseFleetInBackground(bytes: Uint8Array, source: string): Promise<Fleet> {
  if (bytes.length <= INLINE_BYTES) return parseFleet(bytes, source);
  const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData: { bytes, source } });
  const [{ fleet, problems, omitted }] = await once(worker, "message");
  if (fleet) return fleet;
  throw new FleetError(source, problems, omitted);
}
