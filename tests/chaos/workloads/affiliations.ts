import { RefusedError } from "@mcptt/client";
import type { Workload } from "../lane.ts";
import { WatchedCall } from "../watched-call.ts";
import { oneGroup } from "./group.ts";

/** A member comes and goes, and after each change a call shows whether the group's owner knows of it. */
export const affiliations: Workload = {
  name: "affiliations",
  fleet: oneGroup(["caller", "member"]),
  async prepare(lane) {
    const group = lane.id("group");
    const caller = await lane.signIn("caller", [group]);
    const member = await lane.signIn("member");
    const findsNobody = (): Promise<boolean> =>
      caller.call(group).then(
        (call) => call.hangUp().then(() => false),
        (error) => (error instanceof RefusedError && error.status === 480) || Promise.reject(error),
      );
    return async () => {
      await lane.do("affiliate", () => member.affiliate(group));
      const call = new WatchedCall(lane, group);
      await call.setUp(caller, [member], () => caller.call(group));
      await call.everyoneJoins();
      await call.hangUp();
      await lane.do("deaffiliate", () => member.deaffiliate(group));
      lane.expect("a member who has left is not invited", await lane.do("call nobody", findsNobody));
    };
  },
};
