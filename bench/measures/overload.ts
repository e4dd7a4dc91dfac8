import { groupsOf } from "../load/fleet.ts";
import { offer, peakRate } from "../load/traffic.ts";
import { type Measure, median, percentile, range } from "../measure.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

const EMERGENCIES_PER_SECOND = 2;
const URGENT_GROUPS = 10;
const IN_FLIGHT = 200;
const EMERGENCY = "Resource-Priority: mcpttp.4\r\n";

export const overload: Measure = {
  name: "overload",
  title: "Overload",
  method: `Group call cycles are offered at three times the highest rate, by callers that ignore Retry-After, along with
    ${EMERGENCIES_PER_SECOND} priority calls a second. Completed calls are counted from the second second until the load
    stops. Half the highest rate is offered as soon as its last call has ended. The highest rate is measured first, in
    the same groups, with ${IN_FLIGHT} cycles in flight.`,
  async run(run) {
    const all = groupsOf(range(run.size(2000, 300)).map(() => 3));
    const { calls } = await readyRig(run, all, { env: MANY_PORTS });
    const [urgent, groups] = [all.slice(0, URGENT_GROUPS), all.slice(URGENT_GROUPS)];
    const highestRate = (): Promise<number> => peakRate(calls, groups, run.size(3000, 100), { lanes: IN_FLIGHT });
    await highestRate();
    const peak = await highestRate();

    const seconds = run.size(15, 12);
    const [flood, emergencies] = await Promise.all([
      offer(calls, groups, 3 * peak, seconds),
      offer(calls, urgent, EMERGENCIES_PER_SECOND, seconds, EMERGENCY),
    ]);
    const after = await offer(calls, groups, peak / 2, 2);

    const kept = flood.endTimes.filter((time) => time > 1000 && time <= 1000 * seconds).length / (seconds - 1);
    run.report("Highest rate", peak, "cycles/s");
    run.report("Offered", flood.offered / seconds / peak, "times");
    run.report("Completed, against the highest rate", (100 * kept) / peak, "%");
    run.report("Refused with Retry-After", flood.refused, "calls");
    run.report("Failed in any other way", flood.failures.length, "calls");
    run.report("Time to a refusal, p50", median(flood.refusalTimes), "ms");
    run.report("Time to an answer, p50", median(flood.answerTimes), "ms");
    run.report("Time to an answer, p99", percentile(flood.answerTimes, 99), "ms");
    run.report(`Priority calls completed, of ${emergencies.offered}`, emergencies.endTimes.length, "calls");
    run.report("Time to their answer, p50", median(emergencies.answerTimes), "ms");
    run.report("Last call ended after the load by", Math.max(...flood.endTimes) - 1000 * seconds, "ms");
    run.report(`Afterwards, refused or failed of ${after.offered}`, after.refused + after.failures.length, "calls");
    run.report("Afterwards, time to an answer, p50", median(after.answerTimes), "ms");
    for (const cause of new Set([flood, emergencies, after].flatMap(({ failures }) => failures)))
      run.note(`A call failed: ${cause}`);
  },
};
