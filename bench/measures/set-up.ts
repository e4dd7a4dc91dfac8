import { setTimeout as sleep } from "node:timers/promises";
import type { CallOptions, Calls } from "../load/calls.ts";
import { type Group, groupsOf } from "../load/fleet.ts";
import { type Measure, median, range } from "../measure.ts";
import { MANY_PORTS, readyRig } from "../rig/rig.ts";

/** The median time until the last member has its INVITE, after as many calls to warm up. */
export async function setUpTime(calls: Calls, group: Group, rounds: number, options?: CallOptions): Promise<number> {
  const times: number[] = [];
  for (const _ of range(2 * rounds)) {
    times.push(await (await calls.cycle(group, options)).allInvited);
    // The last responses of one call must not count against the next.
    await sleep(20 + group.members.length / 2);
  }
  return median(times.slice(rounds));
}

export const setUp: Measure = {
  name: "set-up",
  title: "Call set-up",
  method: `From the caller's INVITE until the last member has its own, one call at a time, the largest group first.
    Medians, after as many calls to warm up.`,
  async run(run) {
    const [few, many] = [run.size(50, 5), run.size(500, 50)];
    const groups = groupsOf([2, few, many]) as [Group, Group, Group];
    const { calls } = await readyRig(run, groups, { env: MANY_PORTS });
    const large = await setUpTime(calls, groups[2], run.size(7, 2));
    const small = await setUpTime(calls, groups[1], run.size(15, 2));
    const alone = await setUpTime(calls, groups[0], run.size(50, 2), { privately: true });
    run.report("A private call", alone, "ms");
    run.report(`${few} members`, small, "ms");
    run.report(`${many} members`, large, "ms");
    run.report(`${few} members against a private call`, small / alone, "times");
    run.report(`${many} members against ${few}`, large / small, "times");
  },
};
