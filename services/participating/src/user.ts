import type { CallStarted, UserEvent } from "@mcptt/proto/participating_events";
import type { Flow } from "@mcptt/proto/sip";
import { type Decision, evolveLegs, type LegMap, required, withChange, withEntry, withoutEntry } from "@mcptt/runtime";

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
}

export interface User {
  /** By client ID, in order of sign-in. */
  bindings: ReadonlyMap<string, Binding>;
  /** By session. */
  calls: ReadonlyMap<string, Call>;
  legs: LegMap;
}

export type Event = NonNullable<UserEvent["event"]>;
export type UserDecision = Decision<User, Event>;

export const initial: User = { bindings: new Map(), calls: new Map(), legs: new Map() };

export function evolve(user: User, { $case, value }: Event): User {
  switch ($case) {
    case "leg":
      return { ...user, legs: evolveLegs(user.legs, value) };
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
      return { ...user, calls: withEntry(user.calls, value.session, { ...value, answered: false }) };
    case "callAnswered":
      return { ...user, calls: withChange(user.calls, value.session, { answered: true }) };
    case "callEnded":
      return { ...user, calls: withoutEntry(user.calls, value.session) };
  }
}
