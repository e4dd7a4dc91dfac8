import { type Group, groupsOf } from "../load/fleet.ts";
import { type Measure, range, sum } from "../measure.ts";
import { heapOf, untilNothingIsLeft } from "../rig/leftovers.ts";
import { EXPOSE_GC, MANY_PORTS, startRig } from "../rig/rig.ts";
import { setUpTime } from "./set-up.ts";

const GROUP_SIZE = 50;

export const memory: Measure = {
  name: "memory",
  title: "Many users",
  method: `Users sign in, subscribe and affiliate to groups of ${GROUP_SIZE}: first a tenth of them, then all. Each time, once
    their transactions have expired, calls to one group are timed as in \`set-up\`. Memory is the growth of heap and buffers
    since the start, after a collection; by then most idle streams have left memory. Users come through a trusted peer, so the built-in registrar holds nothing.`,
  async run(run) {
    const groups = groupsOf(range(run.size(2000, 10)).map(() => GROUP_SIZE));
    const rig = await startRig(run, groups, { env: { ...EXPOSE_GC, ...MANY_PORTS } });
    const users = (some: Group[]): string => (some.length * GROUP_SIZE).toLocaleString("en");
    const before = (await rig.statuses()).map(heapOf);
    const setUpAfter = async (more: Group[]): Promise<number> => {
      await rig.signIn(more);
      await rig.affiliate(more);
      await untilNothingIsLeft(rig);
      return setUpTime(rig.calls, more[0] as Group, run.size(15, 2));
    };
    const tenth = groups.slice(0, groups.length / 10);
    const few = await setUpAfter(tenth);
    const many = await setUpAfter(groups.slice(tenth.length));
    const growth = (await rig.statuses()).map((status, index) => {
      const each = (heapOf(status) - (before[index] ?? 0)) / (groups.length * GROUP_SIZE) / 1000;
      run.report(`Memory of ${status.service}, a user`, each, "kB");
      return each;
    });
    run.report(`All services, a user, at ${users(groups)} users`, sum(growth), "kB");
    run.report(`Set-up at ${users(tenth)} users`, few, "ms");
    run.report(`Set-up at ${users(groups)} users`, many, "ms");
    run.report(
      "The first call to a group that was idle",
      await (await rig.calls.cycle(groups[1] as Group)).allInvited,
      "ms",
    );
    run.report("Set-up with ten times the users", many / few, "times");
  },
};
