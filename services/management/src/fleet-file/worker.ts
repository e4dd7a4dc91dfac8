import { parentPort, workerData } from "node:worker_threads";
import { FleetError } from "./errors.ts";
import { parseAs } from "./in-background.ts";

try {
  parentPort?.postMessage({ parsed: await parseAs(workerData.format, workerData.args) });
} catch (error) {
  if (!(error instanceof FleetError)) throw error;
  parentPort?.postMessage({ problems: error.problems, omitted: error.omitted });
}
