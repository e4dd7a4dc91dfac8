import type { Workload } from "../lane.ts";
import { WatchedCall } from "../watched-call.ts";
import { oneGroup } from "./group.ts";

const USERS = ["ann", "bob", "cat"];

/** The members take turns to call, say a few words on the implicit grant, and hang up. */
export const shortCalls: Workload = {
  name: "short-calls",
  fleet: oneGroup(USERS),
  async prepare(lane) {
    const group = lane.id("group");
    const radios = await Promise.all(USERS.map((name) => lane.signIn(name, [group])));
    return async () => {
      radios.push(...radios.splice(0, 1));
      const [caller, ...called] = radios;
      const call = new WatchedCall(lane, group);
      await call.setUp(caller, called, () => caller.call(group));
      await call.talk(caller, 5);
      await call.everyoneJoins();
      await call.hangUp();
    };
  },
};
