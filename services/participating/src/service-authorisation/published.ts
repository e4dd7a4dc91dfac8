import type { Publication } from "@mcptt/runtime";
import type { Event, User } from "../user.ts";
import { userStream } from "../user-aggregate.ts";

export const publishedSignIns: Publication<User, Event> = {
  type: userStream,
  events: ["clientAuthorised", "clientLoggedOff"],
  restate: ({ bindings }) =>
    Array.from(bindings.values(), (one) => ({ $case: "clientAuthorised", value: { ...one, binding: one.id } })),
};
