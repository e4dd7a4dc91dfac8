import { AlertRaised, MemberJoined, PriorityRaised } from "@mcptt/proto/controlling_events";
import type { Publication, StreamType } from "@mcptt/runtime";
import { type Call, participantsWho } from "../call.ts";
import type { CallStream, Event } from "../stream.ts";

const restateCall = (call: Call): Event[] => [
  { $case: "callStarted", value: call },
  { $case: "membersInvited", value: { seats: [...call.participants.values()], limited: call.limited } },
  ...participantsWho(call, "joined").map(
    ({ leg, user }): Event => ({ $case: "memberJoined", value: MemberJoined.create({ leg, user }) }),
  ),
];

export const publishedCalls = (type: StreamType<CallStream, Event>): Publication<CallStream, Event> => ({
  type,
  events: [
    "leg",
    "callStarted",
    "callEstablished",
    "callerAlerted",
    "callEnded",
    "memberCalled",
    "membersInvited",
    "memberJoined",
    "memberDeclined",
    "memberLeft",
    "mediaMoved",
    "floorGranted",
    "floorReleased",
    "floorRevoked",
    "floorDenied",
    "floorQueued",
    "floorDequeued",
    "priorityRaised",
    "priorityCancelled",
    "alertRaised",
    "alertCancelled",
  ],
  restate: ({ call, priority, alerts }) => [
    ...(call ? restateCall(call) : []),
    ...(priority?.users ?? []).map(
      (user): Event => ({ $case: "priorityRaised", value: PriorityRaised.create({ level: priority?.level, user }) }),
    ),
    ...alerts.map((user): Event => ({ $case: "alertRaised", value: AlertRaised.create({ user }) })),
  ],
});
