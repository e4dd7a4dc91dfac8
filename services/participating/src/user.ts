import type { CallStarted, RequestForwarded, Session, UserEvent } from "@mcptt/proto/participating_events";
import type { Dialog, Flow } from "@mcptt/proto/sip";
import {
  type Decision,
  evolveLegs,
  evolveSubscriptions,
  type LegMap,
  noSubscriptions,
  required,
  type SubscriptionEvent,
  type Subscriptions,
  withChange,
  withEntry,
  withoutEntry,
} from "@mcptt/runtime";
import { evolveSessions, type Sessions } from "./pre-established/state.ts";

/** TS 24.379 7.3: MCPTT ID, client ID and public user identity, with the client's settings. */
export interface Binding {
  id: string;
  clientId: string;
  publicId: string;
  flow: Flow;
  answerMode: string;
  profileIndex?: number;
  entityTag: string;
  expiresAt: number;
}

/** Two legs back to back. */
export interface Call extends CallStarted {
  answered: boolean;
  redirects: number;
}

export type Forwarded = RequestForwarded;

export interface Watch {
  client: Dialog;
  server: Dialog;
}

const PAST_SESSIONS = 4;

export interface User {
  /** By client ID, in order of sign-in. */
  bindings: ReadonlyMap<string, Binding>;
  /** By session. */
  calls: ReadonlyMap<string, Call>;
  legs: LegMap;
  preEstablished: Sessions;
  /** The last few that the user left, by the session identity that the client was given. */
  pastSessions: ReadonlyMap<string, Session>;
  forwarded: ReadonlyMap<string, Forwarded>;
  watches: ReadonlyMap<string, Watch>;
  /** To the user's settings. */
  subscriptions: Subscriptions;
}

export type Event = NonNullable<UserEvent["event"]>;
export type UserDecision = Decision<User, Event>;

export const initial: User = {
  bindings: new Map(),
  calls: new Map(),
  legs: new Map(),
  preEstablished: new Map(),
  pastSessions: new Map(),
  forwarded: new Map(),
  watches: new Map(),
  subscriptions: noSubscriptions,
};

export function evolve(user: User, event: Event): User {
  const { $case, value } = event;
  switch ($case) {
    case "leg":
      return { ...user, legs: evolveLegs(user.legs, value) };
    case "preEstablished":
      return { ...user, preEstablished: evolveSessions(user.preEstablished, value) };
    case "clientAuthorised": {
      const { clientId, binding: id, publicId, flow } = value;
      const settings = user.bindings.get(clientId) ?? { answerMode: "", entityTag: "", expiresAt: 0 };
      const binding = { ...settings, id, clientId, publicId, flow: required(flow) };
      return { ...user, bindings: withEntry(withoutEntry(user.bindings, clientId), clientId, binding) };
    }
    case "settingsPublished":
      return { ...user, bindings: withChange(user.bindings, value.clientId, value) };
    case "clientLoggedOff":
      return { ...user, bindings: withoutEntry(user.bindings, value.clientId) };
    case "callStarted":
      return { ...user, calls: withEntry(user.calls, value.session, { ...value, answered: false, redirects: 0 }) };
    case "callRedirected":
      return {
        ...user,
        calls: withChange(user.calls, value.session, ({ redirects }) => ({
          group: value.group,
          redirects: redirects + 1,
        })),
      };
    case "callAnswered":
      return { ...user, calls: withChange(user.calls, value.session, { answered: true }) };
    case "callEnded": {
      const { session, rejoin } = value;
      const pastSessions = rejoin
        ? new Map([...user.pastSessions, [session, rejoin] as const].slice(-PAST_SESSIONS))
        : user.pastSessions;
      return { ...user, calls: withoutEntry(user.calls, session), pastSessions };
    }
    case "ambientListeningAttempted":
      return user;
    case "requestForwarded":
      return { ...user, forwarded: withEntry(user.forwarded, value.key, value) };
    case "forwardedAnswered":
      return { ...user, forwarded: withoutEntry(user.forwarded, value.key) };
    case "watchChanged": {
      const watch = { client: required(value.client), server: required(value.server) };
      return { ...user, watches: withEntry(user.watches, watch.server.localTag, watch) };
    }
    case "watchEnded":
      return { ...user, watches: withoutEntry(user.watches, value.tag) };
    default:
      return { ...user, subscriptions: evolveSubscriptions(user.subscriptions, event as SubscriptionEvent) };
  }
}
