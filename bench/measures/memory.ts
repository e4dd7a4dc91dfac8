import { groupsOf } from "../load/fleet.ts";
import { type Measure, range, sum } from "../measure.ts";
import { heapOf, untilNothingIsLeft } from "../rig/leftovers.ts";
import { EXPOSE_GC, startRig } from "../rig/rig.ts";

const GROUP_SIZE = 50;

export const memory: Measure = {
  name: "memory",
  title: "Memory for each user",
  method: `Heap and buffers after a collection, before and after users sign in, subscribe and affiliate to a group of
    ${GROUP_SIZE}, once their transactions have expired. They come through a trusted peer, so the built-in registrar holds
    nothing. Code compiled meanwhile is counted too.`,
  async run(run) {
    const groups = groupsOf(range(run.size(200, 4)).map(() => GROUP_SIZE));
    const users = groups.length * GROUP_SIZE;
    const rig = await startRig(run, groups, { env: EXPOSE_GC });
    const before = (await rig.statuses()).map(heapOf);
    await rig.signIn(groups);
    await rig.affiliate(groups);
    await untilNothingIsLeft(rig);
    const growth = (await rig.statuses()).map((status, index) => {
      const each = (heapOf(status) - (before[index] ?? 0)) / users / 1000;
      run.report(status.service, each, "kB");
      return each;
    });
    run.report(`All services, at ${users.toLocaleString("en")} users`, sum(growth), "kB");
  },
};
