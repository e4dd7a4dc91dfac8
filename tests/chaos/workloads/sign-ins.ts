import type { Workload } from "../lane.ts";

const USERS = ["ann", "bob", "cat", "dan"];

/** A change of settings is refused unless the registration and the binding before it are both remembered. */
export const signIns: Workload = {
  name: "sign-ins",
  fleet: (id) => ({ users: USERS.map((name) => ({ id: id(name) })) }),
  async prepare(lane) {
    let round = 0;
    return async () => {
      const radio = await lane.signIn(USERS[round++ % USERS.length]);
      await lane.do("change settings", () => radio.setAnswerMode("manual"));
      await lane.signOut(radio);
    };
  },
};
