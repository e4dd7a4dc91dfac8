import { ACCEPT_CONTACT, ICSI, infoPart, type McpttInfo } from "@mcptt/mcptt";
import type { AffiliatedUser } from "@mcptt/proto/affiliation";
import { Invitation } from "@mcptt/proto/controlling_events";
import { type BodyPart, createRequest } from "@mcptt/sip";
import { clientKey, type Participant } from "../call.ts";
import { type CallStream, callOf, present } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { indicators, resourcePriority } from "./indicators.ts";
import type { PriorityChange } from "./request.ts";

/** Records a change. Returns whether it is news: a user's repeat of an emergency that stands is not. */
export function recordPriority({ decision }: Turn, change: PriorityChange, copied?: Invitation): boolean {
  const { user, raise, cancel, alert, originatedBy = user, location, timeLimitMs } = change;
  const { priority } = decision.state;
  const before = decision.events.length;
  if (alert) decision.record({ $case: "alertRaised", value: { user, location } });
  if (alert === false) decision.record({ $case: "alertCancelled", value: { user: originatedBy, by: user } });
  if (cancel) decision.record({ $case: "priorityCancelled", value: { by: user, at: decision.now } });
  if (raise && !(priority?.level === raise && priority.users.includes(user))) {
    const invitation = copied ?? Invitation.create({ caller: user, referredBy: `<${user}>`, location });
    const expiresAt = timeLimitMs && decision.now + timeLimitMs;
    decision.record({ $case: "priorityRaised", value: { level: raise, user, expiresAt, invitation } });
  }
  return decision.events.length > before;
}

/**
 * TS 24.379 6.3.3.1.11 and 6.3.3.1.12: a MESSAGE to each affiliated client but the sender. `inCallKnow` says that an
 * INVITE or re-INVITE brings the same news to those in the call.
 */
export function announcePriority(
  turn: Turn,
  change: PriorityChange,
  audience: AffiliatedUser[],
  sender: string | undefined,
  inCallKnow: boolean,
): void {
  const { state, router } = turn.decision;
  const { user, raise, cancel, alert, originatedBy, location } = change;
  const level = raise ?? cancel;
  const info: McpttInfo = {
    callingUserId: user || undefined,
    ...(level && { [level === "emergency" ? "emergency" : "imminentPeril"]: raise !== undefined }),
    alert: alert ?? (raise === "emergency" ? false : undefined),
    organisation: alert ? router.domain : undefined,
    originatedBy: originatedBy === user ? undefined : originatedBy,
  };
  // One whose invitation is older than the news gets no re-INVITE until it answers, and it may never answer.
  const reached = [...(state.call?.participants.values() ?? [])].filter(
    ({ status, told }) => status !== "invited" || told.level === present(turn.decision).level,
  );
  const informed = new Set(inCallKnow && alert !== false ? reached.map(clientKey) : []);
  for (const { id, clients } of audience) {
    for (const client of clients) {
      const isSender = id === user && (!sender || client === sender);
      if (!isSender && !informed.has(clientKey({ user: id, client })))
        sendMessage(turn, id, { ...info, clientId: client }, location);
    }
  }
}

/** Records and announces a change in a call that is already there, or outside any. */
export function applyPriority(
  turn: Turn,
  change: PriorityChange,
  audience: AffiliatedUser[],
  sender: string | undefined,
): void {
  const level = ({ priority }: CallStream): string | undefined => priority?.level;
  const { state: before } = turn.decision;
  if (!recordPriority(turn, change)) return;
  const { state: after } = turn.decision;
  // A chat call that has just begun to invite tells everyone that way.
  if (after.call?.inviting && !before.call?.inviting && level(after) !== level(before)) return;
  announcePriority(turn, change, audience, sender, level(after) !== level(before));
}

/** A participant's own change of priority has crossed our re-INVITE and replaces it, so that one's news goes by MESSAGE. */
export function tellMissedPriority(turn: Turn, { user, client, told }: Participant): void {
  const { state } = turn.decision;
  if (!state.priority || told.level === state.priority.level) return;
  const { caller, location } = callOf(turn.decision).invitation;
  sendMessage(turn, user, { callingUserId: caller, clientId: client, ...indicators(state, caller) }, location);
}

export function sendMessage({ decision, policy }: Turn, user: string, info: McpttInfo, location?: BodyPart): void {
  const { controlling } = decision.router.identities;
  const terminating = decision.router.terminatingFor(user);
  const message = createRequest(
    {
      method: "MESSAGE",
      uri: terminating,
      callId: decision.newCallId(),
      fromUri: decision.id,
      fromTag: decision.newId(),
    },
    {
      headers: {
        "accept-contact": ACCEPT_CONTACT,
        "p-asserted-service": ICSI,
        "p-asserted-identity": `<${controlling}>`,
        "resource-priority":
          info.alert || info.emergency ? resourcePriority(policy.priorities, "emergency") : undefined,
      },
      parts: [infoPart({ ...info, requestUri: user, callingGroupId: decision.id }), ...(location ? [location] : [])],
    },
  );
  decision.send(message, decision.router.peerFor(message, user));
}

export const isPriorityExpired = ({ priority }: CallStream, now: number): boolean =>
  (priority?.expiresAt || Infinity) <= now;

/** 6.3.3.1.16: TNG2 cancels the state, not the call. */
export function expirePriority(turn: Turn, audience: AffiliatedUser[]): void {
  applyPriority(turn, { user: "", cancel: turn.decision.state.priority?.level, timeLimitMs: 0 }, audience, undefined);
}
