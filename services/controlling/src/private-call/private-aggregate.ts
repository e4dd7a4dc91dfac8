import { releaseReasons } from "@mcptt/mcptt";
import { CallEvent, type Seat } from "@mcptt/proto/controlling_events";
import {
  type Aggregate,
  earliest,
  type Input,
  isInitialRequest,
  Legs,
  legsDeadline,
  Refusal,
  type Reservation,
  required,
  type StreamType,
} from "@mcptt/runtime";
import { gatherNewAnchor, moveMedia, offerRetries, sendOwedOffers } from "../anchoring/renegotiate.ts";
import { takeFloorReport } from "../calls/floor-reports.ts";
import { type CallKind, takeOnLegs } from "../calls/leg-news.ts";
import { releaseDueAt } from "../calls/release.ts";
import type { CallPolicy } from "../policy.ts";
import type { Upgrade } from "../priority/upgrade.ts";
import { type CallDecision, type CallStream, type Event, evolve, initial } from "../stream.ts";
import type { Turn } from "../turn.ts";
import { gatherHolders, giveUpOnAlias, isResolution, takeHolders, takeResolutionResponse } from "./alias.ts";
import {
  gatherPrivateAdmission,
  gatherPrivateUpgrade,
  type PrivateAdmission,
  type PrivateSources,
  pairKey,
} from "./gather.ts";
import {
  calleeFailed,
  calleeProgressed,
  partyLeft,
  releasePrivateCall,
  reviewAnswers,
  takeEndOrder,
} from "./responses.ts";
import { startPrivateCall } from "./start.ts";

interface Facts {
  admission?: PrivateAdmission;
  upgrade?: Upgrade;
  holders?: Seat[];
  newAnchor?: Reservation;
}

const PRIVATE_CALL: CallKind = { progressed: calleeProgressed, failed: calleeFailed, left: partyLeft };

/** One private, first-to-answer or ambient listening call. */
export const privateStream: StreamType<CallStream, Event> = { kind: "private", codec: CallEvent, initial, evolve };

export function privateAggregate(sources: PrivateSources, policy: CallPolicy): Aggregate<CallStream, Event, Facts> {
  return {
    ...privateStream,
    async gather(_id: string, stream: CallStream, input: Input): Promise<Facts> {
      const { call } = stream;
      if (isInitialRequest(input)) {
        if (input.request.method !== "INVITE")
          throw new Refusal(405, "RFC 3261 8.2.1", { headers: { allow: "INVITE" } });
        return { admission: await gatherPrivateAdmission(sources, stream, input.request) };
      }
      if (call && input.kind === "signal") return { newAnchor: await gatherNewAnchor(sources, call, input) };
      if (!call || input.kind !== "request") return {};
      if (input.request.method === "INVITE")
        return { upgrade: await gatherPrivateUpgrade(sources, stream, call, input.request) };
      return isResolution(call, input.request) ? { holders: await gatherHolders(sources, call, input.request) } : {};
    },
    decide(decision: CallDecision, input: Input, facts: Facts): void {
      const turn = { decision, legs: new Legs(decision, policy), policy };
      takeInput(turn, input, facts);
      reviewAnswers(turn);
      if ((decision.state.call?.resolving?.giveUpAt ?? Infinity) <= decision.now) giveUpOnAlias(turn, true);
      // 6.3.8.2.
      if ((releaseDueAt(decision.state) || Infinity) <= decision.now)
        releasePrivateCall(turn, "maximum duration", releaseReasons.expiry);
      sendOwedOffers(turn);
    },
    deadline(stream: CallStream): number | undefined {
      const { call, legs } = stream;
      return earliest([
        legsDeadline(legs),
        releaseDueAt(stream),
        call?.resolving?.giveUpAt,
        ...(call ? offerRetries(call) : []),
      ]);
    },
    /** 11.1.1.4.2 step 9: the in-progress emergency private call state, which lasts as long as the call. */
    keys({ call, priority }: CallStream): string[] {
      if (!call || !priority) return [];
      const others = [...call.participants.values()].filter(
        ({ user, status }) => user !== call.initiator && (status === "joined" || call.rules.privateType === "private"),
      );
      return others.map(({ user }) => pairKey(call.initiator, user));
    },
    resident: ({ call }) => call !== undefined,
    finished: ({ call, legs }) => call === undefined && legs.size === 0,
  };
}

function takeInput(turn: Turn, input: Input, { admission, upgrade, holders, newAnchor }: Facts): void {
  if (isInitialRequest(input)) {
    startPrivateCall(turn, input, required(admission));
  } else if (input.kind === "signal") {
    if (input.signal.$case === "floorReport") takeFloorReport(turn, input.signal.value);
    else if (input.signal.$case === "endOrder") takeEndOrder(turn, input.signal.value);
    else if (newAnchor) moveMedia(turn.decision, newAnchor);
  } else if (input.kind === "request" && isResolution(turn.decision.state.call, input.request)) {
    takeHolders(turn, input, holders);
  } else if (input.kind === "response" && input.response.method === "SUBSCRIBE") {
    takeResolutionResponse(turn, input.response);
  } else {
    takeOnLegs(turn, input, PRIVATE_CALL, upgrade);
  }
}
