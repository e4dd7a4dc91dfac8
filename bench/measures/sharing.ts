import { groupsOf } from "../load/fleet.ts";
import { peakRate } from "../load/traffic.ts";
import { type Measure, range, sum } from "../measure.ts";
import { cpuOf } from "../rig/costs.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

const GROUPS = 100;
const BUSY = ["sip-edge", "participating", "controlling", "affiliation", "media"];

export const sharing: Measure = {
  name: "sharing",
  title: "Each replica's share",
  method: `With two replicas, the busier one's part of its service's CPU during group calls in ${GROUPS} groups of three.
    All SIP goes to one port, and so to one edge; in production a load balancer or DNS spreads it.`,
  async run(run) {
    const groups = groupsOf(range(GROUPS).map(() => 3));
    const { cluster, calls } = await readyRig(run, groups, { replicas: 2, env: MANY_PORTS });
    const count = run.size(1000, GROUPS);
    await peakRate(calls, groups, count);
    const processes = cluster.processes().map(({ service, pid }) => ({ service, pid, before: cpuOf(pid) }));
    await peakRate(calls, groups, count);
    for (const name of BUSY) {
      const used = processes.flatMap(({ service, pid, before }) => (service === name ? cpuOf(pid) - before : []));
      run.report(name, (100 * Math.max(...used)) / sum(used), "%");
    }
  },
};
