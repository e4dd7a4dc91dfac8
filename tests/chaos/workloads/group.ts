import type { Workload } from "../lane.ts";

/** A fleet of `users`, all members of the prearranged group "group". */
export const oneGroup =
  (users: string[], settings: object = {}): Workload["fleet"] =>
  (id) => ({
    users: users.map((name) => ({ id: id(name) })),
    // A media session whose closing was lost goes after the hang time, and the end of a run waits for that.
    groups: [{ id: id("group"), kind: "prearranged", hangTime: 15, members: users.map(id), ...settings }],
  });
