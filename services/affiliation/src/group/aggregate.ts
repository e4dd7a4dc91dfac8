import type { Group } from "@mcptt/proto/directory";
import type { Aggregate, Directory, Input } from "@mcptt/runtime";
import { refuseMethod } from "../presence.ts";
import { affiliateByCall, takeStatus } from "./calls.ts";
import { takePublish } from "./publish.ts";
import { type GroupDecision, type GroupEvent, type GroupState, groupStream } from "./state.ts";
import { notifier, takeRefresh, takeSubscribe } from "./subscribe.ts";

function decide(decision: GroupDecision, input: Input, group: Group | undefined): void {
  if (input.kind === "response") notifier.takeResponse(decision, input);
  if (input.kind === "signal" && input.signal.$case === "affiliatedByCall")
    affiliateByCall(decision, input.signal.value);
  if (input.kind === "signal" && input.signal.$case === "groupStatus") takeStatus(decision, input.signal.value);
  if (input.kind !== "request") return;
  const { method, toTag } = input.request;
  if (method === "PUBLISH" && !toTag) takePublish(decision, input, group);
  else if (method !== "SUBSCRIBE") refuseMethod(input.request);
  else if (toTag) takeRefresh(decision, input);
  else takeSubscribe(decision, input, group);
}

/**
 * TS 24.379 9.2.2.3: the server that owns the group. It sets no timer, since nothing here may last less than 136 years,
 * and no input looks at more than one member.
 */
export function groupAggregate(
  directory: Pick<Directory, "group">,
): Aggregate<GroupState, GroupEvent, Group | undefined> {
  return {
    ...groupStream,
    gather: (id, _state, input) => (input.kind === "request" && !input.request.toTag ? directory.group(id) : undefined),
    decide,
  };
}
