import { ANONYMOUS, conferencePart, mediaTypes, readInfo, warnings } from "@mcptt/mcptt";
import type { Group } from "@mcptt/proto/directory";
import { allSubscriptions, eventOf, groupAllows, Notifier, Refusal, type RequestInput } from "@mcptt/runtime";
import type { BodyPart } from "@mcptt/sip";
import { type Call, participantsWho } from "../call.ts";
import { callerOf } from "../calls/call-invite.ts";
import { namesSession } from "../session-identity.ts";
import type { CallDecision, CallStream } from "../stream.ts";

/** Joins come in bursts, and each NOTIFY holds the whole list. */
const NOTIFY_DELAY = 200;
const MAX_SUBSCRIPTIONS_PER_CALL = 128;
const CLAUSE = "10.1.3.4";

const joinedUsers = (call: Call | undefined): Map<string, boolean> =>
  new Map((call ? participantsWho(call, "joined") : []).map(({ user, anonymous }) => [user, anonymous]));

/** RFC 4575, TS 24.379 6.3.3.4. */
export const conference = new Notifier<CallStream>({
  mediaType: mediaTypes.conference,
  defaultExpires: 3600,
  contact: ({ router }) => `<sip:conference@${router.domain}>`,
  describe({ id, state }, { dialog }): BodyPart {
    let hidden = 0;
    // RFC 4575 5.6: each anonymous user still needs an entity of its own.
    const users = Array.from(joinedUsers(state.call), ([user, anonymous]) =>
      anonymous ? ANONYMOUS.replace("@", `${++hidden}@`) : user,
    );
    return conferencePart({ entity: id, version: dialog.localCseq + 1, users });
  },
});

/** TS 24.379 10.1.3.4. */
export function subscribeToConference(decision: CallDecision, input: RequestInput, group: Group | undefined): void {
  const { request } = input;
  const { call, subscriptions } = decision.state;
  if (eventOf(request) !== "conference")
    throw new Refusal(489, "RFC 6665 8.3.2", { headers: { "allow-events": "conference" } });
  if (!namesSession(request.uri, call)) throw new Refusal(warnings.noSuchCall, CLAUSE);
  const { caller } = callerOf(readInfo(request) ?? {});
  if (call.rules.broadcast) throw new Refusal(warnings.noSubscriptionInBroadcast, CLAUSE);
  const refuse = (cause: string): Refusal => new Refusal(warnings.mayNotWatchConference, CLAUSE, { cause });
  if (!group || !groupAllows(group, caller, "conference-state")) throw refuse("the group does not allow it");
  if (!joinedUsers(call).has(caller)) throw refuse("the user is not in the call");
  if (allSubscriptions(subscriptions).length >= MAX_SUBSCRIPTIONS_PER_CALL) throw refuse("too many subscriptions");
  conference.accept(decision, input, { topic: call.session, selector: "", subscriber: caller, binding: "" });
}

/** After any input: ends the subscriptions of those who are out of the call, and tells the rest who has come or gone. */
export function updateConference(decision: CallDecision): void {
  const { call, subscriptions, conferenceDueAt } = decision.state;
  const subscribed = allSubscriptions(subscriptions);
  const due = conferenceDueAt !== undefined && conferenceDueAt <= decision.now;
  if (due) decision.record({ $case: "conferenceChanged", value: { notifyAt: 0 } });
  if (subscribed.length === 0) return;
  const users = joinedUsers(call);
  for (const subscription of subscribed) {
    if (subscription.topic !== call?.session) conference.end(decision, subscription, "noresource");
    else if (!users.has(subscription.subscriber)) conference.end(decision, subscription, "rejected");
    else if (subscription.expiresAt <= decision.now) conference.end(decision, subscription, "timeout");
    else if (due) conference.notify(decision, subscription);
  }
  const changed = decision.events.some(({ $case }) => $case === "memberJoined" || $case === "memberLeft");
  if (changed && call && !conferenceDueAt) {
    decision.record({ $case: "conferenceChanged", value: { notifyAt: decision.now + NOTIFY_DELAY } });
  }
}
