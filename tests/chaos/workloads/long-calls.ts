import type { Workload } from "../lane.ts";
import { WatchedCall } from "../watched-call.ts";
import { oneGroup } from "./group.ts";

const USERS = ["ann", "bob", "cat"];
const BURST_FRAMES = 100;

/** One call for the whole run, in which somebody is always talking. */
export const longCalls: Workload = {
  name: "long-calls",
  fleet: oneGroup(USERS),
  async prepare(lane) {
    const group = lane.id("group");
    const radios = await Promise.all(USERS.map((name) => lane.signIn(name, [group])));
    const [caller, ...called] = radios;
    return async () => {
      const call = new WatchedCall(lane, group, { continuous: true });
      await call.setUp(caller, called, () => caller.call(group));
      await call.everyoneJoins();
      for (let turn = 0; call.isUp && !lane.stage.ending.aborted; turn++) {
        await call.talk(radios[turn % radios.length], BURST_FRAMES);
      }
      await call.hangUp();
    };
  },
};
