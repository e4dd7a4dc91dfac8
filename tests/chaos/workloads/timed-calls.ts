import { RefusedError } from "@mcptt/client";
import type { Timer } from "../history.ts";
import { type Workload, within } from "../lane.ts";
import { PATIENCE_MS } from "../watched-call.ts";
import { oneGroup } from "./group.ts";

const DURATION_MS = 2000;

/** Calls that only the group's maximum duration ends, so that a timer is running at every fault. */
export const timedCalls: Workload = {
  name: "timed-calls",
  fleet: oneGroup(["caller", "member"], { maxDuration: DURATION_MS / 1000 }),
  async prepare(lane) {
    const { history, now } = lane.stage;
    const group = lane.id("group");
    const [caller] = await Promise.all(["caller", "member"].map((name) => lane.signIn(name, [group])));
    return async () => {
      const earliest = now() + DURATION_MS;
      // A fault can hold the call up until its time has run out.
      const ranOut = (error: unknown): boolean =>
        error instanceof RefusedError && error.status === 480 && now() >= earliest;
      const call = await lane.do("call", () =>
        caller.call(group).catch((error) => (ranOut(error) ? undefined : Promise.reject(error))),
      );
      if (!call) return;
      const timer: Timer = { what: `the maximum duration of ${group}`, earliest, due: now() + DURATION_MS };
      history.timers.push(timer);
      if ((await within(PATIENCE_MS, call.ended)) === "released") timer.fired = now();
      else await lane.do("hang up", () => call.hangUp());
    };
  },
};
