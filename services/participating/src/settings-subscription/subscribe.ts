import { type AnswerMode, type McpttInfo, mediaTypes, settingsPart, warnings } from "@mcptt/mcptt";
import { allSubscriptions, type Input, Notifier, Refusal, type RequestInput, table } from "@mcptt/runtime";
import { bindingOf } from "../service-authorisation/binding.ts";
import type { User, UserDecision } from "../user.ts";

const settingsOf = ({ bindings }: User): Parameters<typeof settingsPart>[0] =>
  Array.from(bindings.values(), ({ clientId, answerMode, profileIndex }) => ({
    clientId,
    answerMode: (answerMode || undefined) as AnswerMode | undefined,
    profileIndex,
  }));

const notifier = new Notifier<User>({
  mediaType: mediaTypes.settings,
  defaultExpires: 3600,
  contact: ({ router }) => `<sip:settings@${router.domain}>`,
  describe: ({ state }) => settingsPart(settingsOf(state)),
});

/** TS 24.379 7.3.6: a client watches the settings of all its user's clients. */
export function subscribeToSettings(decision: UserDecision, input: RequestInput, info: McpttInfo | undefined): void {
  const binding = bindingOf(decision.state, input, info?.clientId);
  if (!binding) throw new Refusal(warnings.userUnknown, "7.3.6");
  if ((info?.requestUri ?? decision.id) !== decision.id)
    throw new Refusal(403, "7.3.6", { cause: "another user's settings" });
  notifier.accept(decision, input, { topic: "settings", selector: "", subscriber: decision.id, binding: binding.id });
}

/** Returns whether the input belonged to such a subscription. */
export function takeInSettingsDialog(decision: UserDecision, input: Input): boolean {
  const knows = (tag: string): boolean => table.get(decision.state.subscriptions.byTag, tag) !== undefined;
  if (input.kind === "response" && knows(input.response.fromTag)) notifier.takeResponse(decision, input);
  else if (input.kind === "request" && input.request.method === "SUBSCRIBE" && knows(input.request.toTag))
    notifier.refresh(decision, input);
  else return false;
  return true;
}

/** Follows every input, with the state that it met. */
export function notifySettings(decision: UserDecision, before: User): void {
  notifier.expire(decision);
  const { bindings, subscriptions } = decision.state;
  if (bindings === before.bindings) return;
  const signedIn = new Set(Array.from(bindings.values(), ({ id }) => id));
  for (const subscription of allSubscriptions(subscriptions)) {
    if (!signedIn.has(subscription.binding)) notifier.end(decision, subscription, "rejected");
    else if (JSON.stringify(settingsOf(before)) !== JSON.stringify(settingsOf(decision.state)))
      notifier.notify(decision, subscription);
  }
}
