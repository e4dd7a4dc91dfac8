import { type NonceUsed, type Registration, RegistrationEvent } from "@mcptt/proto/registrar";
import type { Flow } from "@mcptt/proto/sip";
import { required, type StreamType, streamAddress } from "@mcptt/runtime";

const REMEMBERED_NONCES = 8;

export type Event = NonNullable<RegistrationEvent["event"]>;

export interface State {
  /** Least recently refreshed first. */
  registrations: Registration[];
  /** The last count of each of the newest nonces. */
  nonces: NonceUsed[];
  /** A nonce that is not remembered, and was issued no later than this, may have been used. */
  forgottenUntil: number;
}

export const registrationAddress = (aor: string): string => streamAddress("sip-edge", "registration", aor);
export const flowOfRegistration = (registration: Registration): Flow => required(registration.flow);
export const idOf = (registration: Registration): string => flowOfRegistration(registration).registration;

function evolve(state: State, event: Event): State {
  const without = (id: string): Registration[] => state.registrations.filter((one) => idOf(one) !== id);
  switch (event.$case) {
    case "nonceUsed": {
      const nonces = [...state.nonces.filter(({ id }) => id !== event.value.id), event.value];
      nonces.sort((a, b) => a.issuedAt - b.issuedAt);
      const forgotten = nonces.length > REMEMBERED_NONCES ? nonces.shift() : undefined;
      return { ...state, nonces, forgottenUntil: forgotten?.issuedAt ?? state.forgottenUntil };
    }
    case "contactRegistered":
    case "contactRefreshed":
      return { ...state, registrations: [...without(idOf(event.value)), event.value] };
    case "flowLost": {
      const mark = (one: Registration): Registration =>
        idOf(one) === event.value.registration ? { ...one, flowLost: true } : one;
      return { ...state, registrations: state.registrations.map(mark) };
    }
    case "contactRemoved":
      return { ...state, registrations: without(event.value.registration) };
  }
}

export const registrationStream: StreamType<State, Event> = {
  kind: "registration",
  codec: RegistrationEvent,
  initial: { registrations: [], nonces: [], forgottenUntil: 0 },
  evolve,
};
