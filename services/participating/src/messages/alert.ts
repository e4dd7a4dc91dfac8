import { type McpttInfo, warnings } from "@mcptt/mcptt";
import { Refusal, type RequestInput } from "@mcptt/runtime";
import type { Facts } from "../facts.ts";
import { beginImplicitAffiliation } from "../implicit-affiliation/implicit.ts";
import { bodiesFromClient } from "../relay/bodies.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import type { UserDecision } from "../user.ts";
import { sendClientMessage } from "./messages.ts";

/** An alert, its cancellation, or the cancellation of a group's emergency or peril. */
export const isPriorityNotification = ({ alert, emergency, imminentPeril }: McpttInfo): boolean =>
  (alert ?? emergency ?? imminentPeril) !== undefined;

/** TS 24.379 12.1.2.1. */
export function originateAlert(decision: UserDecision, input: RequestInput, info: McpttInfo, facts: Facts): void {
  const binding = bindingOf(decision.state, input, info.clientId);
  if (!binding || !facts.profile || facts.profile.disabled) throw new Refusal(warnings.userUnknown, "12.1.2.1");
  const group = info.requestUri;
  if (!group) throw new Refusal(warnings.noControllingFunction, "12.1.2.1");
  sendClientMessage(decision, input, binding, {
    uri: decision.router.controllingFor(group),
    subject: group,
    parts: bodiesFromClient(input.request, { callingUserId: decision.id, clientId: binding.clientId }, info),
    implicit: beginImplicitAffiliation(decision, binding, group, facts, "12.1.2.1"),
  });
}
