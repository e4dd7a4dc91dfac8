import { ENDINGS, type Ending, IMPATIENT, play } from "../load/endings.ts";
import { type Group, groupsOf } from "../load/fleet.ts";
import { closedLoop } from "../load/pace.ts";
import { type Measure, range, sum } from "../measure.ts";
import { heapOf, untilNothingIsLeft } from "../rig/leftovers.ts";
import { EXPOSE_GC, MANY_PORTS, readyRig } from "../rig/rig.ts";

/** Polls and pauses come and go, so two counts of an idle cluster differ by a few. */
const TIMER_NOISE = 10;

export const leaks: Measure = {
  name: "leaks",
  title: "What calls leave behind",
  method: `Calls end in turn in each of these ways: ${Object.keys(ENDINGS).join(", ")}. Then the cluster is left until its
    last transaction has expired. The measure fails unless each count is 0. The growth of the heaps includes compiled
    code.`,
  async run(run) {
    const groups = groupsOf(range(run.size(400, 16)).map(() => 3));
    const rig = await readyRig(run, groups, { ...IMPATIENT, env: { ...IMPATIENT.env, ...MANY_PORTS, ...EXPOSE_GC } });
    // The timers of signing in would hide as many that leak.
    await untilNothingIsLeft(rig);
    const before = await rig.statuses();
    const count = run.size(10_000, 32);
    const endings = Object.entries(ENDINGS);
    const strays: string[] = [];
    await closedLoop(count, groups.length, async (index, lane) => {
      const [name, ending] = endings[index % endings.length] as [string, Ending];
      await play(rig.calls, groups[lane] as Group, ending).catch(({ message }) => strays.push(`${name}: ${message}`));
    });
    const left = await untilNothingIsLeft(rig);
    const after = await rig.statuses();
    const timers = sum(after.map((one) => one.timers)) - sum(before.map((one) => one.timers));

    run.report("Calls made", count);
    run.report("Of those, ended in another way than planned", strays.length);
    for (const stray of new Set(strays)) run.note(`${strays.filter((one) => one === stray).length} times, ${stray}`);
    for (const [what, number] of Object.entries(left)) run.report(`${what} left`, number);
    run.report("More timers than before", timers);
    run.report("Growth of all heaps, a call", (sum(after.map(heapOf)) - sum(before.map(heapOf))) / count, "bytes");
    if (sum(Object.values(left)) > 0 || timers > TIMER_NOISE) throw new Error("Something was left behind");
  },
};
