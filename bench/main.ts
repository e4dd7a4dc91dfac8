import { parseArgs } from "node:util";
import type { Measure, Result } from "./measure.ts";
import { affiliation } from "./measures/affiliation.ts";
import { fanOut } from "./measures/fan-out.ts";
import { firstSpeech } from "./measures/first-speech.ts";
import { floor } from "./measures/floor.ts";
import { groupCalls } from "./measures/group-calls.ts";
import { largeFleet } from "./measures/large-fleet.ts";
import { leaks } from "./measures/leaks.ts";
import { memory } from "./measures/memory.ts";
import { overload } from "./measures/overload.ts";
import { parsers } from "./measures/parsers.ts";
import { privateCalls } from "./measures/private-calls.ts";
import { setUp } from "./measures/set-up.ts";
import { sharing } from "./measures/sharing.ts";
import { takeOver } from "./measures/take-over.ts";
import { telemetry } from "./measures/telemetry.ts";
import { describeMachine, toMarkdown } from "./report.ts";

const MEASURES = [
  setUp,
  firstSpeech,
  floor,
  fanOut,
  groupCalls,
  privateCalls,
  affiliation,
  overload,
  memory,
  takeOver,
  telemetry,
  sharing,
  largeFleet,
  parsers,
  leaks,
];

function readArguments(): { json: boolean; quick: boolean; chosen: Measure[] } {
  try {
    const options = { json: { type: "boolean" }, quick: { type: "boolean" }, only: { type: "string" } } as const;
    const { json = false, quick = false, only } = parseArgs({ options }).values;
    const chosen = only?.split(",").map((name) => {
      const measure = MEASURES.find((one) => one.name === name.trim());
      if (!measure) throw new Error(`No measure is named "${name}"`);
      return measure;
    });
    return { json, quick, chosen: chosen ?? MEASURES };
  } catch (error) {
    console.error(`${(error as Error).message}\nUsage: npm run bench -- [--json] [--quick] [--only NAME,...]`);
    console.error(`Measures: ${MEASURES.map(({ name }) => name).join(", ")}`);
    process.exit(2);
  }
}

async function take({ run, ...about }: Measure, quick: boolean): Promise<Result> {
  const result: Result = { ...about, figures: [], notes: [] };
  const deferred: (() => unknown)[] = [];
  const cleanUp = async (): Promise<void> => {
    for (const task of deferred.splice(0).reverse()) await task();
  };
  const interrupt = (): void => void cleanUp().finally(() => process.exit(130));
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    await run({
      size: (full, small) => (quick ? small : full),
      report: (what, value, unit = "") => result.figures.push({ what, value, unit }),
      note: (text) => result.notes.push(text),
      defer: (task) => deferred.push(task),
    });
  } catch (error) {
    result.error = error instanceof Error ? error.message : String(error);
  }
  await cleanUp();
  process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  return result;
}

const { json, quick, chosen } = readArguments();
const machine = describeMachine();
const results: Result[] = [];
if (!json) console.log(`Measured${quick ? " with `--quick`" : ""} on ${machine}.\n`);
for (const measure of chosen) {
  const began = performance.now();
  const result = await take(measure, quick);
  results.push(result);
  if (!json) console.log(toMarkdown(result));
  console.error(`${measure.name} took ${Math.round((performance.now() - began) / 1000)} s`);
}
if (json) console.log(JSON.stringify({ machine, quick, results }, null, 2));
process.exitCode = results.some(({ error }) => error) ? 1 : 0;
