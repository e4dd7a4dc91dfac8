import type { Anchor, CallEvent, CallStarted, ClientMedia, Seat } from "@mcptt/proto/controlling_events";
import type { ImplicitRequest, Ports } from "@mcptt/proto/media";
import { type Decision, evolveLegs, type LegMap, required, withChange, withEntry, withoutEntry } from "@mcptt/runtime";

export interface Participant extends Seat {
  ports: Ports;
  /** "calling" waits for our answer, and "invited" for the member's. */
  status: "calling" | "invited" | "joined";
  media?: ClientMedia;
  implicitRequest?: ImplicitRequest;
  /** Of our SDP. */
  sdpVersion: number;
  /** Set while the client has not been told where the call's media has moved. */
  offerAt?: number;
}

export interface Call extends CallStarted {
  anchor: Anchor;
  /** By leg. */
  participants: ReadonlyMap<string, Participant>;
  /** Somebody has joined. */
  established: boolean;
  /** Not every affiliated member could be invited. */
  limited: boolean;
  /** The best of the members' refusals so far (RFC 3261 16.7). */
  declined?: { status: number; warnings: string[] };
  /** The leg that has the floor, as last reported. */
  talker?: string;
  /** Media has reported a grant, so the initiator's implicit request is spent. */
  floorUsed?: boolean;
}

/** A stream holds one call at a time. Legs can outlast it while their BYE waits for an ACK. */
export interface CallStream {
  call?: Call;
  legs: LegMap;
}

export type Event = NonNullable<CallEvent["event"]>;
export type CallDecision = Decision<CallStream, Event>;

export const initial: CallStream = { legs: new Map() };

export function evolve(stream: CallStream, event: Event): CallStream {
  if (event.$case === "leg") return { ...stream, legs: evolveLegs(stream.legs, event.value) };
  if (event.$case === "callEnded") return { ...stream, call: undefined };
  if (event.$case === "callStarted") {
    const anchor = required(event.value.anchor);
    return { ...stream, call: { ...event.value, anchor, participants: new Map(), established: false, limited: false } };
  }
  const call = required(stream.call);
  return { ...stream, call: { ...call, ...changeOf(call, event) } };
}

type EventInCall = Exclude<Event, { $case: "leg" | "callStarted" | "callEnded" }>;

function changeOf({ participants, declined, talker }: Call, { $case, value }: EventInCall): Partial<Call> {
  switch ($case) {
    case "memberCalled": {
      const caller = { ...seated(required(value.seat), "calling"), media: value.offer };
      return { participants: withEntry(participants, caller.leg, caller) };
    }
    case "membersInvited": {
      const invited = value.seats.map((seat) => [seat.leg, seated(seat, "invited")] as const);
      return { participants: new Map([...participants, ...invited]), limited: value.limited };
    }
    case "memberJoined": {
      const joined = ({ media, status, offerAt }: Participant): Partial<Participant> => ({
        status: "joined",
        media: value.answer ?? media,
        implicitRequest: value.implicitRequest,
        // A caller's answer already has the present ports.
        offerAt: status === "calling" ? undefined : offerAt,
      });
      return { participants: withChange(participants, value.leg, joined), established: true };
    }
    case "memberDeclined": {
      const better = !declined || rank(value.status) < rank(declined.status);
      const { status, warnings } = better ? value : declined;
      return { participants: withoutEntry(participants, value.leg), declined: { status, warnings } };
    }
    case "memberLeft":
      return { participants: withoutEntry(participants, value.leg), talker: talker === value.leg ? undefined : talker };
    case "mediaMoved": {
      const moved = Array.from(participants, ([leg, participant]) => {
        const change = { ports: required(value.ports[leg]), sdpVersion: participant.sdpVersion + 1, offerAt: value.at };
        return [leg, { ...participant, ...change }] as const;
      });
      return { anchor: required(value.anchor), participants: new Map(moved), talker: undefined };
    }
    case "mediaRenegotiated": {
      const change = ({ sdpVersion }: Participant): Partial<Participant> => ({
        media: value.media,
        sdpVersion: sdpVersion + 1,
      });
      return { participants: withChange(participants, value.leg, change) };
    }
    case "offerScheduled":
      return { participants: withChange(participants, value.leg, { offerAt: value.at || undefined }) };
    case "floorGranted":
      return { talker: value.leg, floorUsed: true };
    case "floorReleased":
      return { talker: talker === value.leg ? undefined : talker };
    case "floorRevoked":
    case "floorDenied":
      return {};
  }
}

const seated = (seat: Seat, status: Participant["status"]): Participant => ({
  ...seat,
  ports: required(seat.ports),
  status,
  sdpVersion: 1,
});

/** RFC 3261 16.7 step 6: a 6xx, else the lowest class. An answer says more than a timeout. */
const rank = (status: number): number => (status >= 600 ? 0 : status === 408 ? 9 : Math.floor(status / 100));

export const participantsWho = ({ participants }: Call, status: Participant["status"]): Participant[] =>
  [...participants.values()].filter((participant) => participant.status === status);
