import { CallEvent } from "@mcptt/proto/controlling_events";
import {
  type Aggregate,
  earliest,
  type Input,
  isInitialRequest,
  type LegNews,
  type LegPolicy,
  Legs,
  legsDeadline,
  Refusal,
  receiveOnLegs,
  required,
} from "@mcptt/runtime";
import { headerList } from "@mcptt/sip";
import type { Reservation } from "../anchoring/nodes.ts";
import { answerOffer, moveMedia, offersDueAt, sendDueOffers, takeAnswer } from "../anchoring/renegotiate.ts";
import { type CallDecision, type CallStream, type Event, evolve, initial } from "../call.ts";
import { focusContact } from "../session-identity.ts";
import { memberAnswered } from "./answer.ts";
import { takeFloorReport } from "./floor-reports.ts";
import { type Admission, gatherAdmission, type Sources } from "./gather.ts";
import { decline, endCall, leave } from "./release.ts";
import { joinCall, startCall } from "./start.ts";

export interface CallPolicy extends LegPolicy {
  /** Milliseconds that an invitation may ring. */
  ringTime: number;
}

interface Facts {
  admission?: Admission;
  /** Ports for the whole call on another media process. */
  newAnchor?: Reservation;
}

export function groupAggregate(sources: Sources, policy: CallPolicy): Aggregate<CallStream, Event, Facts> {
  return {
    kind: "group",
    codec: CallEvent,
    initial,
    evolve,
    async gather(id: string, { call }: CallStream, input: Input): Promise<Facts> {
      if (isInitialRequest(input)) {
        if (input.request.method !== "INVITE")
          throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE" } });
        return { admission: await gatherAdmission(sources, id, call, input.request) };
      }
      const lost = input.kind === "signal" && input.signal.$case === "mediaLost" ? input.signal.value : undefined;
      if (!call || lost?.session !== call.anchor.session) return {};
      // A failure must not hold up the call's other inputs; the move is asked for again.
      return {
        newAnchor: await sources.media.reserve(sources.newId(), [...call.participants.keys()]).catch(() => undefined),
      };
    },
    decide(decision: CallDecision, input: Input, { admission, newAnchor }: Facts): void {
      const legs = new Legs(decision, policy);
      if (isInitialRequest(input)) {
        if (decision.state.call) joinCall(decision, legs, input, required(admission));
        else startCall(decision, legs, input, required(admission), policy.ringTime);
      } else if (input.kind === "signal") {
        if (input.signal.$case === "floorReport") takeFloorReport(decision, legs, input.signal.value);
        if (newAnchor) moveMedia(decision, newAnchor);
      } else {
        for (const news of receiveOnLegs(legs, input, () => focusContact(decision))) onLegNews(decision, legs, news);
      }
      // TNG3 (6.3.3.5).
      if ((decision.state.call?.endsAt || Infinity) <= decision.now) endCall(decision, legs, "maximum duration");
      sendDueOffers(decision, legs);
    },
    deadline: ({ call, legs }) => earliest([legsDeadline(legs), call?.endsAt, ...(call ? offersDueAt(call) : [])]),
    resident: ({ call }) => call !== undefined,
  };
}

function onLegNews(decision: CallDecision, legs: Legs, news: LegNews): void {
  if (!decision.state.call?.participants.has(news.leg)) return;
  switch (news.kind) {
    case "progress":
      return;
    case "answered":
      memberAnswered(decision, legs, news);
      return;
    case "failed":
      decline(decision, legs, news.leg, news.response.status, headerList(news.response, "warning"));
      return;
    case "ended":
      leave(decision, legs, news.leg, news.reason);
      return;
    case "request":
      answerOffer(decision, legs, news);
      return;
    case "reply":
      if (takeAnswer(decision, news)) return;
      legs.hangUp([news.leg]);
      leave(decision, legs, news.leg, "refused the new media");
  }
}
