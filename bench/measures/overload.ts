import { groupsOf } from "../load/fleet.ts";
import { type Outcome, offer, peakRate } from "../load/traffic.ts";
import { type Measure, median, percentile, range, sum } from "../measure.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

const EMERGENCIES_PER_SECOND = 2;
const URGENT_GROUPS = 10;
const IN_FLIGHT = 200;
const ROUNDS = 5;
const EMERGENCY = "Resource-Priority: mcpttp.4\r\n";

const lastEnd = ({ endTimes }: Outcome): number => Math.max(...endTimes);
const joined = (outcomes: Outcome[]): Outcome => ({
  offered: sum(outcomes.map(({ offered }) => offered)),
  refused: sum(outcomes.map(({ refused }) => refused)),
  failures: outcomes.flatMap(({ failures }) => failures),
  answerTimes: outcomes.flatMap(({ answerTimes }) => answerTimes),
  refusalTimes: outcomes.flatMap(({ refusalTimes }) => refusalTimes),
  endTimes: outcomes.flatMap(({ endTimes }) => endTimes),
});

export const overload: Measure = {
  name: "overload",
  title: "Overload",
  method: `Each of ${ROUNDS} rounds finds the highest rate of group call cycles, with ${IN_FLIGHT} in flight. It then
    offers three times that in the same groups, from callers that ignore Retry-After, along with
    ${EMERGENCIES_PER_SECOND} priority calls a second. Both rates are completed calls over the time until the last has
    ended. Half the highest rate is offered straight afterwards.`,
  async run(run) {
    const all = groupsOf(range(run.size(2000, 300)).map(() => 3));
    const { calls } = await readyRig(run, all, { env: MANY_PORTS });
    const [urgent, groups] = [all.slice(0, URGENT_GROUPS), all.slice(URGENT_GROUPS)];
    const highestRate = (): Promise<number> => peakRate(calls, groups, run.size(2000, 100), { lanes: IN_FLIGHT });
    await highestRate();

    const seconds = run.size(15, 12);
    const rounds: { peak: number; flood: Outcome; emergencies: Outcome; after: Outcome }[] = [];
    for (const _ of range(run.size(ROUNDS, 1))) {
      const peak = await highestRate();
      const [flood, emergencies] = await Promise.all([
        offer(calls, groups, 3 * peak, seconds),
        offer(calls, urgent, EMERGENCIES_PER_SECOND, seconds, EMERGENCY),
      ]);
      rounds.push({ peak, flood, emergencies, after: await offer(calls, groups, peak / 2, 2) });
    }

    const peaks = rounds.map(({ peak }) => peak);
    const kept = rounds.map(({ peak, flood }) => (100 * flood.endTimes.length) / (lastEnd(flood) / 1000) / peak);
    const flood = joined(rounds.map((round) => round.flood));
    const emergencies = joined(rounds.map((round) => round.emergencies));
    const after = joined(rounds.map((round) => round.after));
    run.report("Highest rate, median", median(peaks), "cycles/s");
    run.report("Offered", flood.offered / seconds / sum(peaks), "times");
    run.report("Completed, against the highest rate, median", median(kept), "%");
    run.report("The same in the worst round", Math.min(...kept), "%");
    run.report("Refused with Retry-After", flood.refused, "calls");
    run.report("Failed in any other way", flood.failures.length, "calls");
    run.report("Time to a refusal, p50", median(flood.refusalTimes), "ms");
    run.report("Time to an answer, p50", median(flood.answerTimes), "ms");
    run.report("Time to an answer, p99", percentile(flood.answerTimes, 99), "ms");
    run.report(`Priority calls completed, of ${emergencies.offered}`, emergencies.endTimes.length, "calls");
    run.report("Time to their answer, p50", median(emergencies.answerTimes), "ms");
    run.report("Last call ended after the load by, at most", lastEnd(flood) - 1000 * seconds, "ms");
    run.report(`Afterwards, refused or failed of ${after.offered}`, after.refused + after.failures.length, "calls");
    run.report("Afterwards, time to an answer, p50", median(after.answerTimes), "ms");
    for (const cause of new Set([flood, emergencies, after].flatMap(({ failures }) => failures)))
      run.note(`A call failed: ${cause}`);
  },
};
