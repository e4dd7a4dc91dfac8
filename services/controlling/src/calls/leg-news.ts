import { type Input, type LegNews, minSeOf, receiveOnLegs } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { answerOffer, takeAnswer } from "../anchoring/renegotiate.ts";
import type { Upgrade } from "../priority/upgrade.ts";
import { focusContact } from "../session-identity.ts";
import { callOf, participantOf } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { memberAnswered } from "./answer.ts";
import { inviteMembers } from "./invitation.ts";

/** Where kinds of call differ in what a leg's news means. In `failed` and `left` the leg is already closed. */
export interface CallKind {
  progressed(turn: Turn, response: SipMessage): void;
  failed(turn: Turn, leg: string, response: SipMessage): void;
  left(turn: Turn, leg: string, reason: string, bye?: SipMessage): void;
}

/** A message in one of the call's dialogs, or a timer. */
export function takeOnLegs(turn: Turn, input: Input, kind: CallKind, upgrade: Upgrade | undefined): void {
  for (const news of receiveOnLegs(turn.legs, input, () => focusContact(turn.decision))) {
    if (turn.decision.state.call?.participants.has(news.leg)) takeNews(turn, news, kind, upgrade);
  }
}

function takeNews(turn: Turn, news: LegNews, kind: CallKind, upgrade: Upgrade | undefined): void {
  const { decision, legs, policy } = turn;
  const { leg } = news;
  switch (news.kind) {
    case "progress":
      kind.progressed(turn, news.response);
      return;
    case "answered":
      memberAnswered(turn, leg, news.response, news.sourceHost);
      return;
    case "failed": {
      const { response } = news;
      const seat = participantOf(decision, leg);
      // RFC 4028 7.3, once.
      const retries = response.status === 422 && !seat.retried && minSeOf(response) > policy.sessionExpires;
      if (retries) inviteMembers(turn, [{ ...seat, retried: true }], callOf(decision).limited, response);
      else kind.failed(turn, leg, response);
      return;
    }
    case "ended":
      kind.left(turn, leg, news.reason, news.request);
      return;
    case "request":
      answerOffer(turn, news, upgrade);
      return;
    case "reply":
      if (news.response.method !== "INVITE" || takeAnswer(decision, news)) return;
      legs.hangUp([leg]);
      kind.left(turn, leg, "refused the new media");
  }
}
