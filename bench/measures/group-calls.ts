import { setTimeout as sleep } from "node:timers/promises";
import { type Group, groupsOf } from "../load/fleet.ts";
import { offer, peakRate } from "../load/traffic.ts";
import { type Measure, percentile, range } from "../measure.ts";
import { countCosts, cpuOfCluster } from "../rig/costs.ts";
import { untilNothingIsLeft } from "../rig/leftovers.ts";
import { LANES, MANY_PORTS, readyRig } from "../rig/rig.ts";

/** Per cent of the highest rate. */
const LOADS = [70, 30];
const IDLE_SECONDS = 3;

export const groupCalls: Measure = {
  name: "group-calls",
  title: "Group call cycles",
  method: `A cycle is a call to a group of three with its media anchored, from INVITE to the last BYE. The highest rate
    and the costs are with ${LANES} cycles in flight, after a warm-up. The times, from INVITE to the caller's 200, are
    from steady loads of 70% and 30% of that rate. The cluster counts as idle when its last transaction has expired.`,
  async run(run) {
    const groups: Group[] = groupsOf(range(run.size(200, 60)).map(() => 3));
    const rig = await readyRig(run, groups, { env: MANY_PORTS });
    const count = run.size(2000, 50);
    await peakRate(rig.calls, groups.slice(0, LANES), count);
    const reportCosts = await countCosts(run, rig);
    const peak = await peakRate(rig.calls, groups.slice(0, LANES), count);
    run.report("Highest rate", peak, "cycles/s");
    await reportCosts(count, "a cycle");

    for (const load of LOADS) {
      const { answerTimes, refused } = await offer(rig.calls, groups, (load * peak) / 100, run.size(10, 1));
      for (const percent of [50, 95, 99])
        run.report(`Answer at ${load}%, p${percent}`, percentile(answerTimes, percent), "ms");
      run.report(`Refused at ${load}%`, refused, "calls");
    }

    if (run.size(1, 0)) await untilNothingIsLeft(rig);
    const before = cpuOfCluster(rig);
    await sleep(1000 * IDLE_SECONDS);
    if (before > 0)
      run.report("CPU of the cluster when idle", (cpuOfCluster(rig) - before) / IDLE_SECONDS / 10, "% of a core");
  },
};
