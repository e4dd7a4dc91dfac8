import type { Workload } from "../lane.ts";
import { longCalls } from "./long-calls.ts";
import { shortCalls } from "./short-calls.ts";

/** The same traffic from radios that each keep a pre-established session. */
const onSessions = (workload: Workload): Workload => ({
  name: `pre-established-${workload.name}`,
  fleet: workload.fleet,
  prepare(lane) {
    lane.preEstablishes = true;
    return workload.prepare(lane);
  },
});

export const preEstablished = [shortCalls, longCalls].map(onSessions);
