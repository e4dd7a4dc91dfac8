import { setTimeout as sleep } from "node:timers/promises";
import { type Group, groupsOf } from "../load/fleet.ts";
import { offer, peakRate } from "../load/traffic.ts";
import { type Measure, percentile, range, sum } from "../measure.ts";
import { countCosts, cpuOf } from "../rig/costs.ts";
import { LANES, MANY_PORTS, readyRig } from "../rig/rig.ts";

const IDLE_SECONDS = 2;

export const groupCalls: Measure = {
  name: "group-calls",
  title: "Group call cycles",
  method: `A cycle is a call to a group of three with its media anchored, from INVITE to the last BYE. The highest rate
    and the costs are with ${LANES} cycles in flight, after a warm-up. The times, from INVITE to the caller's 200, are
    from a steady load of 70% of that rate.`,
  async run(run) {
    const groups: Group[] = groupsOf(range(run.size(200, 60)).map(() => 3));
    const rig = await readyRig(run, groups, { env: MANY_PORTS });
    const count = run.size(2000, 50);
    await peakRate(rig.calls, groups.slice(0, LANES), count);
    const reportCosts = await countCosts(run, rig);
    const peak = await peakRate(rig.calls, groups.slice(0, LANES), count);
    run.report("Highest rate", peak, "cycles/s");
    await reportCosts(count, "a cycle");

    const { answerTimes, refused } = await offer(rig.calls, groups, 0.7 * peak, run.size(5, 1));
    for (const percent of [50, 95, 99])
      run.report(`Answer at 70%, p${percent}`, percentile(answerTimes, percent), "ms");
    run.report("Refused at 70%", refused, "calls");

    const cpu = (): number => sum(rig.cluster.processes().map(({ pid }) => cpuOf(pid)));
    await sleep(run.size(2000, 0));
    const before = cpu();
    await sleep(1000 * IDLE_SECONDS);
    if (before > 0) run.report("CPU of the cluster when idle", (cpu() - before) / IDLE_SECONDS / 10, "% of a core");
  },
};
