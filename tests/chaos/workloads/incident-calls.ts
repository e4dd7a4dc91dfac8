import { until } from "../../support/processes.ts";
import type { Workload } from "../lane.ts";
import { PATIENCE_MS, WatchedCall } from "../watched-call.ts";
import { oneGroup } from "./group.ts";

const USERS = ["ann", "bob", "cat"];

/** In turn: an emergency call and its cancellation, a call with a late entrant, and a chat call. */
export const incidentCalls: Workload = {
  name: "incident-calls",
  fleet(id) {
    const { users, groups = [] } = oneGroup(USERS, { allow: ["MCPTT-emergency-call"] })(id);
    return {
      users: users.map((user) => ({ ...user, allow: ["emergency-group-call", "cancel-group-emergency"] })),
      groups: [...groups, { ...groups[0], id: id("chat"), kind: "chat" }],
    };
  },
  async prepare(lane) {
    const [group, chat] = [lane.id("group"), lane.id("chat")];
    const [ann, bob, cat] = await Promise.all(USERS.map((name) => lane.signIn(name, name === "cat" ? [] : [group])));

    async function emergency(): Promise<void> {
      const call = new WatchedCall(lane, group);
      await call.setUp(ann, [bob], () => ann.call(group, { priority: "emergency" }));
      await call.everyoneJoins();
      lane.expect("the called radio knows of the emergency", bob.priorityOf(group) === "emergency");
      await call.talk(ann, 5);
      await lane.do("cancel the emergency", () => ann.calls[0].cancelPriority());
      await lane.do("hear of it", () => until("the emergency has ended", () => !bob.priorityOf(group), PATIENCE_MS));
      await call.hangUp();
    }

    async function lateEntry(): Promise<void> {
      const call = new WatchedCall(lane, group);
      await call.setUp(ann, [bob, cat], () => ann.call(group));
      await lane.do("affiliate", () => cat.affiliate(group));
      await call.everyoneJoins();
      await call.talk(ann, 5);
      await call.hangUp();
      await lane.do("deaffiliate", () => cat.deaffiliate(group));
    }

    async function chatCall(): Promise<void> {
      const call = new WatchedCall(lane, chat);
      await call.setUp(ann, [bob], async () => {
        if (bob.calls.length === 0) await bob.call(chat, { chat: true });
        return ann.call(chat, { chat: true });
      });
      await call.everyoneJoins();
      await call.talk(ann, 5);
      await call.hangUp({ everyone: true });
    }

    const rounds = [emergency, lateEntry, chatCall];
    let next = 0;
    return () => rounds[next++ % rounds.length]();
  },
};
