import type { Workload } from "../lane.ts";

/** A fleet of `users`, all members of the prearranged group "group". */
export const oneGroup =
  (users: string[], settings: object = {}): Workload["fleet"] =>
  (id) => ({
    users: users.map((name) => ({ id: id(name) })),
    // Longer than any fault, or it would end calls. The end of a run waits as long for a session whose closing was lost.
    groups: [{ id: id("group"), kind: "prearranged", hangTime: 35, members: users.map(id), ...settings }],
  });
