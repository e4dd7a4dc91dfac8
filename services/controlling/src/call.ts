import type { Anchor, CallStarted, Correction, Invitation, Rules, Seat, Told } from "@mcptt/proto/controlling_events";
import { type ClientMedia, type ImplicitRequest, LegRole, type Ports } from "@mcptt/proto/media";
import { required, withChange, withEntry, withoutEntry } from "@mcptt/runtime";
import type { EventInCall } from "./stream.ts";

export interface Participant extends Seat {
  ports: Ports;
  /** What its last offer and answer settled. When the call has moved on from it, a re-INVITE is owed. */
  told: Told;
  /** "calling" waits for our answer, and "invited" for the member's. */
  status: "calling" | "invited" | "joined";
  media?: ClientMedia;
  implicitRequest?: ImplicitRequest;
  upgradeRequests: number;
  /** What its 200 with warning 149 will promise. */
  correction?: Correction;
  /** Of our SDP. */
  sdpVersion: number;
  retryAt?: number;
}

export interface Call extends CallStarted {
  anchor: Anchor;
  rules: Rules;
  invitation: Invitation;
  /** By leg. */
  participants: ReadonlyMap<string, Participant>;
  /** Clients that have had their chance, by `clientKey`: late entry invites nobody twice. */
  approached: ReadonlyMap<string, true>;
  /** Whether affiliated members are invited: always in a prearranged call, and in a chat call with priority. */
  inviting: boolean;
  /** The initiator has been answered. */
  established: boolean;
  /** It was answered before anybody else had joined. */
  buffering: boolean;
  /** Not every affiliated member could be invited. */
  limited: boolean;
  /** The best of the members' refusals so far (RFC 3261 16.7), and the last by a required member. */
  declined?: { status: number; warnings: string[] };
  requiredDeclined?: number;
  /** The leg that has the floor, as last reported. */
  talker?: string;
  /** Media has reported a grant, so the initiator's implicit request is spent. */
  floorUsed?: boolean;
  /** When to look at the affiliations again, after a look that failed. */
  reviewAt?: number;
  /** The functional alias that was called, and its resolution while that is awaited. */
  alias?: string;
  resolving?: { tag: string; giveUpAt: number };
  /** The caller has had its 180 or 183. */
  rang?: boolean;
  /** We have invited a temporary group's controlling function, and the members wait for its answer. */
  awaitsController?: boolean;
}

export const clientKey = ({ user, client }: Pick<Seat, "user" | "client">): string => `${user} ${client}`;

const isController = ({ role }: Seat): boolean => role === LegRole.LEG_ROLE_CONTROLLING;

/** The leg to a temporary group's controlling function, when we are a non-controlling one. */
export const controllerIn = ({ participants }: Call): Participant | undefined =>
  [...participants.values()].find(isController);

export function newCall(started: CallStarted): Call {
  const rules = required(started.rules);
  return {
    ...started,
    anchor: required(started.anchor),
    invitation: required(started.invitation),
    rules,
    participants: new Map(),
    approached: new Map(),
    inviting: !rules.chat,
    established: false,
    buffering: false,
    limited: false,
  };
}

export function changeOf(call: Call, { $case, value }: EventInCall): Partial<Call> {
  const { participants, declined, talker } = call;
  const change = (leg: string, fields: Parameters<typeof withChange<string, Participant>>[2]): Partial<Call> => ({
    participants: withChange(participants, leg, fields),
  });
  switch ($case) {
    case "memberCalled": {
      const caller = { ...seated(required(value.seat), "calling"), media: value.offer, correction: value.correction };
      return {
        participants: withEntry(participants, caller.leg, caller),
        approached: withEntry(call.approached, clientKey(caller), true),
      };
    }
    case "membersInvited":
      return {
        participants: new Map([
          ...participants,
          ...value.seats.map((seat) => [seat.leg, seated(seat, "invited")] as const),
        ]),
        approached: new Map([...call.approached, ...value.seats.map((seat) => [clientKey(seat), true] as const)]),
        limited: value.limited,
        reviewAt: undefined,
        resolving: undefined,
        ...(value.seats.some(isController) && { awaitsController: true, inviting: false }),
      };
    case "memberJoined":
      return change(value.leg, ({ media, told, anonymous }) => ({
        status: "joined",
        media: value.answer ?? media,
        told: value.told ?? told,
        anonymous: anonymous || value.anonymous,
        implicitRequest: value.implicitRequest,
      }));
    case "callEstablished":
      return { established: true, buffering: value.buffering, requiredDueAt: 0 };
    case "aliasAsked":
      return { alias: value.alias, resolving: { tag: value.tag, giveUpAt: value.giveUpAt } };
    case "callerAlerted":
      return { rang: true };
    case "controllerAnswered":
      return { awaitsController: false, inviting: !call.rules.chat, declined: undefined };
    case "requiredAnnounced":
      return { required: [...call.required, value.group] };
    case "requiredTimedOut":
      return { requiredDueAt: 0 };
    case "memberDeclined": {
      const better = !declined || rank(value.status) < rank(declined.status);
      const { status, warnings } = better ? value : declined;
      const requiredDeclined = call.required.includes(value.user) ? value.status : call.requiredDeclined;
      return { participants: withoutEntry(participants, value.leg), declined: { status, warnings }, requiredDeclined };
    }
    case "memberLeft":
      return { participants: withoutEntry(participants, value.leg), talker: talker === value.leg ? undefined : talker };
    case "affiliationsReviewed": {
      const gone = new Set(value.deaffiliated);
      let reviewed = participants;
      for (const leg of value.confirmedLegs) reviewed = withChange(reviewed, leg, { implicit: false });
      return { participants: reviewed, approached: new Map([...call.approached].filter(([key]) => !gone.has(key))) };
    }
    case "rightsChanged":
      return change(value.leg, value);
    case "reviewScheduled":
      return { reviewAt: value.at || undefined };
    case "mediaMoved": {
      const moved = Array.from(
        participants,
        ([leg, one]) => [leg, { ...one, ports: required(value.ports[leg]), sdpVersion: one.sdpVersion + 1 }] as const,
      );
      return { anchor: required(value.anchor), participants: new Map(moved), talker: undefined };
    }
    case "mediaRenegotiated":
      return change(value.leg, ({ sdpVersion, upgradeRequests }) => ({
        media: value.media,
        told: required(value.told),
        sdpVersion: sdpVersion + 1,
        upgradeRequests: upgradeRequests + Number(value.requestsFloor),
      }));
    case "offerScheduled":
      return change(value.leg, { retryAt: value.at || undefined });
    case "floorGranted":
      return { talker: value.leg, floorUsed: true };
    case "floorReleased":
      return { talker: talker === value.leg ? undefined : talker };
    case "floorRevoked":
    case "floorDenied":
    case "floorQueued":
    case "floorDequeued":
      return {};
  }
}

function seated(seat: Seat, status: Participant["status"]): Participant {
  return { ...seat, ports: required(seat.ports), told: required(seat.told), status, sdpVersion: 1, upgradeRequests: 0 };
}

/** RFC 3261 16.7 step 6: a 6xx, else the lowest class. An answer says more than a timeout. */
const rank = (status: number): number => (status >= 600 ? 0 : status === 408 ? 9 : Math.floor(status / 100));

export const participantsWho = ({ participants }: Call, status: Participant["status"]): Participant[] =>
  [...participants.values()].filter((participant) => participant.status === status);

/** The caller's media, if it is protected. The called users are offered just that, since nothing can be converted. */
export const protectedOffer = ({ rules, participants }: Call): ClientMedia | undefined =>
  rules.privateType ? [...participants.values()].find(({ media }) => media?.audio?.secure)?.media : undefined;
