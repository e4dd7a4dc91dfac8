import { until } from "../../tests/support/processes.ts";
import { groupsOf } from "../load/fleet.ts";
import { peakRate } from "../load/traffic.ts";
import { type Measure, median, range } from "../measure.ts";
import { MANY_PORTS, type Rig, readyRig } from "../rig/rig.ts";

const GROUPS = 20;
const KILLS = 3;

async function untilBalanced({ cluster, statuses }: Rig): Promise<void> {
  await cluster.whenReady();
  await until("the replicas share the partitions", async () =>
    (await statuses()).every(({ streams }) => !streams || streams.partitions === 32),
  );
}

export const takeOver: Measure = {
  name: "take-over",
  title: "Take-over",
  method: `With two replicas, from kill -9 of one participating replica until a new call has been completed in each of
    ${GROUPS} groups; the median of ${KILLS} kills. The history is calls in those groups, made just before, so the journal
    still holds up to 40 s of them.`,
  async run(run) {
    const groups = groupsOf(range(GROUPS).map(() => 3));
    const rig = await readyRig(run, groups, { replicas: 2, env: MANY_PORTS });
    const history = run.size(200, 20);
    const afterMore = async (calls: number): Promise<number> => {
      await untilBalanced(rig);
      await peakRate(rig.calls, groups, calls);
      const times: number[] = [];
      for (const _ of range(run.size(KILLS, 1))) {
        const began = performance.now();
        await rig.cluster.kill("participating");
        await peakRate(rig.calls, groups, GROUPS);
        times.push(performance.now() - began);
        await untilBalanced(rig);
      }
      return median(times);
    };
    const short = await afterMore(history);
    const long = await afterMore(9 * history);
    run.report(`After ${history} calls`, short, "ms");
    run.report(`After ${(10 * history).toLocaleString("en")} calls`, long, "ms");
    run.report("Ten times the history", long / short, "times");
  },
};
