import { type Bounds, CHECKERS, check, PROMISED } from "./checkers/index.ts";
import { type History, nameOf, seconds } from "./history.ts";
import { requestRecovery, speechGap } from "./recovery.ts";

const SHOWN_VIOLATIONS = 10;

export function summarise(history: History, bounds: Bounds) {
  const { faults, operations, calls, timers } = history;
  return {
    faults: faults.map((fault) => ({
      ...fault,
      requestsMs: requestRecovery(history, fault, PROMISED.slow),
      silenceMs: speechGap(history, fault),
    })),
    totals: {
      operations: operations.length,
      refused: operations.filter(({ outcome }) => outcome !== "done").length,
      calls: calls.length,
      framesHeard: calls.reduce((sum, { heard }) => sum + heard.length, 0),
      timers: timers.length,
    },
    violations: check(history, bounds),
  };
}

export function describe({ faults, totals, violations }: ReturnType<typeof summarise>): string {
  const row = (name: string, ...cells: string[]): string => name.padEnd(30) + cells.map((c) => c.padStart(10)).join("");
  return [
    row("fault", "at", "lasted", "requests", "silence"),
    ...faults.map(({ at, over, requestsMs, silenceMs, ...fault }) =>
      row(nameOf(fault), ...[at, over - at, requestsMs, silenceMs].map(seconds)),
    ),
    "",
    Object.entries(totals)
      .map(([name, count]) => `${name} ${count}`)
      .join(", "),
    ...Object.keys(CHECKERS).flatMap((name) => [
      `${violations[name] ? "FAILED" : "ok    "} ${name}`,
      ...(violations[name] ?? []).slice(0, SHOWN_VIOLATIONS).map((line) => `         ${line}`),
    ]),
  ].join("\n");
}
