import { parentPort, workerData } from "node:worker_threads";
import { FleetError, parseFleet } from "./index.ts";

try {
  parentPort?.postMessage({ fleet: parseFleet(workerData.bytes, workerData.source) });
} catch (error) {
  if (!(error instanceof FleetError)) throw error;
  parentPort?.postMessage({ problems: error.problems, omitted: error.omitted });
}
