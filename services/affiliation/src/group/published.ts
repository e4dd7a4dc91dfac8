import { type Publication, table } from "@mcptt/runtime";
import { GROUPS } from "../subject.ts";
import { type GroupEvent, type GroupState, groupStream } from "./state.ts";

export const publishedAffiliations: Publication<GroupState, GroupEvent> = {
  type: groupStream(GROUPS),
  events: ["memberAffiliated", "memberDeaffiliated"],
  restate: ({ members }) =>
    table.entries(members).map(([user, entry]) => ({ $case: "memberAffiliated", value: { user, ...entry } })),
};
