import { setTimeout as sleep } from "node:timers/promises";
import { groupsOf } from "../load/fleet.ts";
import { type Measure, median } from "../measure.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

export const setUp: Measure = {
  name: "set-up",
  title: "Group call set-up",
  method: `From the caller's INVITE until the last member has its own, one call at a time. Medians, after as many calls
    to warm up.`,
  async run(run) {
    const groups = groupsOf([2, run.size(50, 5), run.size(500, 50)]);
    const rig = await readyRig(run, groups, { env: MANY_PORTS });
    const rounds = run.size(7, 2);
    const samples = groups.map((): number[] => []);
    for (let round = 0; round < 2 * rounds; round++) {
      for (const [index, group] of groups.entries()) {
        samples[index]?.push(await (await rig.calls.cycle(group)).allInvited);
        // The last responses of one call must not count against the next.
        await sleep(20 + group.members.length / 2);
      }
    }
    const [pair = 0, small = 0, large = 0] = samples.map((times) => median(times.slice(rounds)));
    const [, few, many] = groups.map(({ members }) => members.length);
    run.report("2 members", pair, "ms");
    run.report(`${few} members`, small, "ms");
    run.report(`${many} members`, large, "ms");
    run.report(`${few} members against 2`, small / pair, "times");
    run.report(`${many} members against ${few}`, large / small, "times");
  },
};
