import { CallEvent } from "@mcptt/proto/controlling_events";
import {
  type Aggregate,
  earliest,
  FOLLOWS_FLEET,
  type Input,
  isInitialRequest,
  Legs,
  legsDeadline,
  nextSubscriptionExpiry,
  type RequestInput,
  type SignalInput,
} from "@mcptt/runtime";
import { headerList } from "@mcptt/sip";
import { moveMedia, offerRetries, sendOwedOffers } from "../anchoring/renegotiate.ts";
import { takeFloorReport } from "../calls/floor-reports.ts";
import { inviteMembers } from "../calls/invitation.ts";
import { type CallKind, takeOnLegs } from "../calls/leg-news.ts";
import { decline, releaseDueAt } from "../calls/release.ts";
import { conference, subscribeToConference, updateConference } from "../conference/conference.ts";
import type { CallPolicy } from "../policy.ts";
import { takeNotification } from "../priority/alert.ts";
import { expirePriority, isPriorityExpired } from "../priority/apply.ts";
import type { Sources } from "../sources.ts";
import { type CallDecision, type CallStream, type Event, evolve, initial } from "../stream.ts";
import { withConstituents } from "../temporary-groups/constituents.ts";
import { followController, tellTemporaryGroup } from "../temporary-groups/regrouped.ts";
import type { Turn } from "../turn.ts";
import { reportGroupStatus } from "./affiliation.ts";
import { type Facts, gatherFacts } from "./gather.ts";
import { askForReview, callsForReview, takeReview } from "./late-entry.ts";
import { leave, reviewRelease, takeEndOrder } from "./leaving.ts";
import { memberProgressed, reviewSetup } from "./setup.ts";
import { joinCall, refuseStranded, startCall } from "./start.ts";

const GROUP_CALL: CallKind = {
  progressed: memberProgressed,
  failed: (turn, leg, response) => decline(turn, leg, response.status, headerList(response, "warning")),
  left: leave,
};

export function groupAggregate(plainSources: Sources, policy: CallPolicy): Aggregate<CallStream, Event, Facts> {
  const sources = withConstituents(plainSources);
  return {
    kind: "group",
    codec: CallEvent,
    initial,
    evolve,
    gather: (id: string, stream: CallStream, input: Input): Promise<Facts> => gatherFacts(sources, id, stream, input),
    decide(decision: CallDecision, input: Input, facts: Facts): void {
      const before = decision.state;
      const turn = { decision, legs: new Legs(decision, policy), policy };
      takeInput(turn, input, facts);
      // Whatever the input was, the rest follows from the state that it has left.
      followController(turn, facts.review);
      reviewSetup(turn);
      reviewRelease(turn);
      askForReview(turn, before);
      sendOwedOffers(turn);
      updateConference(decision);
      reportGroupStatus(decision, before, before.call ? undefined : facts.admission?.affiliated.revision);
    },
    deadline(stream: CallStream): number | undefined {
      const { call, legs, priority, subscriptions, conferenceDueAt } = stream;
      const ofCall = call ? [releaseDueAt(stream), call.requiredDueAt, call.reviewAt, ...offerRetries(call)] : [];
      return earliest([
        legsDeadline(legs),
        priority?.expiresAt,
        conferenceDueAt,
        nextSubscriptionExpiry(subscriptions),
        ...ofCall,
      ]);
    },
    keys: ({ call }) => (call ? [FOLLOWS_FLEET] : []),
    resident: ({ call }) => call !== undefined,
  };
}

function takeInput(turn: Turn, input: Input, facts: Facts): void {
  const { decision } = turn;
  if (isInitialRequest(input)) {
    onInitialRequest(turn, input, facts);
  } else if (input.kind === "signal") {
    onSignal(turn, input, facts);
  } else if (input.kind === "request" && input.request.method === "SUBSCRIBE") {
    conference.refresh(decision, input);
  } else if (input.kind === "response" && input.response.method === "NOTIFY") {
    conference.takeResponse(decision, input);
  } else {
    takeOnLegs(turn, input, GROUP_CALL, facts.upgrade);
    if (facts.guests && decision.state.call) inviteMembers(turn, facts.guests, decision.state.call.limited);
    if (input.kind === "timer" && isPriorityExpired(decision.state, decision.now))
      expirePriority(turn, facts.audience ?? []);
  }
}

function onInitialRequest(turn: Turn, input: RequestInput, { admission, notification, group }: Facts): void {
  if (notification) takeNotification(turn, input, notification);
  else if (!admission) subscribeToConference(turn.decision, input, group);
  else if ("refusal" in admission) refuseStranded(turn, input, admission);
  else if (turn.decision.state.call) joinCall(turn, input, admission);
  else startCall(turn, input, admission);
}

function onSignal(turn: Turn, { signal }: SignalInput, { newAnchor, review, group }: Facts): void {
  if (signal.$case === "floorReport") takeFloorReport(turn, signal.value);
  else if (signal.$case === "endOrder") takeEndOrder(turn, signal.value);
  else if (callsForReview(signal) && turn.decision.state.call) takeReview(turn, review);
  else if (group?.regroupedInto) tellTemporaryGroup(turn, group.regroupedInto, signal);
  else if (newAnchor) moveMedia(turn.decision, newAnchor);
}
