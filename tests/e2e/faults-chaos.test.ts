import { expect, test } from "vitest";
import { LOOSE } from "../chaos/checkers/index.ts";
import { describe, summarise } from "../chaos/report.ts";
import { runChaos } from "../chaos/run.ts";

/** A list of faults and not a duration, so that a slow machine meets the same ones. */
const RUNS = [
  { replicas: 1, faults: /^kill (sip-edge|participating|controlling|media|postgres)$/ },
  { replicas: 2, faults: /^(kill (affiliation|controlling)|leave (sip-edge|participating)|node loss nats)$/ },
];

test.for(RUNS)(
  "every invariant holds with $replicas of each service",
  { timeout: 300_000 },
  async ({ replicas, faults }) => {
    const { history } = await runChaos({
      seed: 1,
      replicas,
      only: ({ kind, service }) => faults.test(`${kind} ${service}`),
    });
    const summary = summarise(history, LOOSE);
    console.info(describe(summary));
    expect(summary.violations).toEqual({});
    expect(summary.faults).toHaveLength(5);
    expect(Math.min(summary.totals.calls, summary.totals.framesHeard, summary.totals.timers)).toBeGreaterThan(0);
  },
);
