import type { FlowTaken } from "@mcptt/proto/bus";
import { ContactRemoved_Cause as Cause, type NonceUsed, type Registration } from "@mcptt/proto/registrar";
import {
  type Aggregate,
  type Committed,
  type Decision,
  earliest,
  type Input,
  type RequestInput,
  required,
  userAddress,
} from "@mcptt/runtime";
import { SipError, type SipMessage } from "@mcptt/sip";
import { flowKey } from "../flows.ts";
import { MAX_CONTACTS, matchContacts, readContacts, type WantedContact } from "./contacts.ts";
import { type SignIn, signInOf } from "./sign-in.ts";
import { type Event, flowOfRegistration, idOf, registrationAddress, registrationStream, type State } from "./state.ts";
import { isThirdParty, readThirdParty } from "./third-party.ts";

type Deciding = Decision<State, Event>;

interface Facts {
  /** The public IDs that are registered on the request's flow. */
  onFlow: string[];
}

export interface RegistrarOptions {
  minExpires: number;
  aorsOn(flowKey: string): Promise<string[]>;
  onChange(aor: string, flowKeys: string[]): void;
}

const direct = ({ registrations }: State): Registration[] => registrations.filter((one) => !isThirdParty(one));

const reachable = (state: State): Registration[] => direct(state).filter(({ flowLost }) => !flowLost);

const flowKeysOf = (state: State): string[] => [
  ...new Set(reachable(state).map((one) => flowKey(flowOfRegistration(one)))),
];

function end(decision: Deciding, cause: Cause, which: (registration: Registration) => boolean): void {
  for (const one of decision.state.registrations.filter(which)) {
    decision.record({ $case: "contactRemoved", value: { registration: idOf(one), cause } });
    const value = { registration: idOf(one), ...(isThirdParty(one) && { publicId: decision.id }) };
    decision.signal(userAddress(one.user), { $case: "registrationEnded", value });
  }
}

function isReplay({ nonces, forgottenUntil }: State, { id, issuedAt, count }: NonceUsed): boolean {
  const last = nonces.find((nonce) => nonce.id === id);
  return last ? count <= last.count : issuedAt <= forgottenUntil;
}

function checkOrder(request: SipMessage, touched: Registration[]): void {
  if (touched.some(({ callId, cseq }) => callId === request.callId && cseq >= request.cseq)) {
    throw new SipError(500, "CSeq is not higher than that of the last REGISTER");
  }
}

function bind(
  decision: Deciding,
  input: RequestInput,
  signIn: SignIn,
  wanted: WantedContact,
  old?: Registration,
): void {
  const registration = old ? idOf(old) : decision.newId();
  const flow = { ...required(input.peer.flow), aor: decision.id, registration, contact: wanted.uri };
  const value: Registration = {
    flow,
    connection: signIn.connection,
    contact: wanted.value,
    instance: wanted.instance,
    callId: input.request.callId,
    cseq: input.request.cseq,
    registeredAt: decision.now,
    expiresAt: decision.now + wanted.seconds * 1000,
    user: signIn.user,
    flowLost: false,
  };
  decision.record({ $case: old ? "contactRefreshed" : "contactRegistered", value });
  const { clientId } = signIn;
  if (clientId !== undefined) {
    // Behind a core a client is called by its public ID, and one registration stands for several clients.
    const way = flow.trusted ? { ...flow, registration: "", contact: "" } : flow;
    decision.signal(userAddress(signIn.user), { $case: "tokenRegistered", value: { flow: way, clientId } });
  }
}

/** RFC 3261 10.3 steps 6 to 8. Whatever refuses does so before the first change. */
function updateBindings(
  decision: Deciding,
  input: RequestInput,
  signIn: SignIn,
  facts: Facts,
  minExpires: number,
): void {
  const { request, peer, transaction } = input;
  const asked = readContacts(request, minExpires);
  const wanted = asked === "*" ? [] : asked;
  const pairs = matchContacts(wanted, direct(decision.state), request.callId);
  const touched = asked === "*" ? direct(decision.state) : [...pairs.values()];
  checkOrder(request, touched);

  if (asked === "*") end(decision, Cause.CAUSE_UNREGISTERED, (one) => touched.includes(one));
  for (const contact of wanted) {
    const old = pairs.get(contact);
    if (contact.seconds > 0) bind(decision, input, signIn, contact, old);
    else end(decision, Cause.CAUSE_UNREGISTERED, (one) => one === old);
  }
  // Refusing the newcomer would let the leftovers of a few reboots lock a radio out.
  const surplus = direct(decision.state).slice(0, -MAX_CONTACTS);
  end(decision, Cause.CAUSE_DISPLACED, (one) => surplus.includes(one));
  const granted = wanted.find(({ seconds }) => seconds > 0);
  for (const aor of granted ? facts.onFlow.filter((other) => other !== decision.id) : []) {
    decision.signal(registrationAddress(aor), { $case: "flowTaken", value: { flow: peer.flow, at: decision.now } });
  }

  const contact = direct(decision.state).map(
    (one) => `${one.contact};expires=${Math.ceil((one.expiresAt - decision.now) / 1000)}`,
  );
  const date = new Date(decision.now).toUTCString();
  const headers = { contact, expires: granted?.seconds, date, "p-associated-uri": `<${decision.id}>` };
  decision.respond(transaction, 200, { headers });
}

/** TS 24.379 7.3.2. A public ID has one S-CSCF, so a new one takes the place of the old. */
function registerThirdParty(decision: Deciding, input: RequestInput, signIn: SignIn): void {
  const { contact: uri, seconds } = readThirdParty(input.request);
  checkOrder(input.request, decision.state.registrations.filter(isThirdParty));
  end(decision, Cause.CAUSE_DISPLACED, ({ user }) => user !== signIn.user);
  const old = decision.state.registrations.find(isThirdParty);
  if (seconds > 0) bind(decision, input, signIn, { uri, value: `<${uri}>`, instance: "", seconds }, old);
  else if (old) end(decision, Cause.CAUSE_UNREGISTERED, isThirdParty);
  else {
    // A client may have signed in by PUBLISH on a registration that began before this server was told of any.
    const value = { registration: decision.newId(), publicId: decision.id };
    decision.signal(userAddress(signIn.user), { $case: "registrationEnded", value });
  }
  const contact = seconds > 0 ? `<${uri}>;expires=${seconds}` : undefined;
  decision.respond(input.transaction, 200, { headers: { contact, expires: seconds } });
}

function register(decision: Deciding, input: RequestInput, facts: Facts, minExpires: number): void {
  const signIn = signInOf(input.request);
  if (!signIn.nonce) {
    registerThirdParty(decision, input, signIn);
    return;
  }
  // The edge adds a fresh challenge.
  if (isReplay(decision.state, signIn.nonce)) throw new SipError(401, "This nonce count has been used");
  decision.record({ $case: "nonceUsed", value: signIn.nonce });
  end(decision, Cause.CAUSE_DISPLACED, ({ user }) => user !== signIn.user);
  try {
    updateBindings(decision, input, signIn, facts, minExpires);
  } catch (error) {
    // Not thrown on: a digest does not cover Contact, so the credentials of a refused request must be spent too.
    if (!(error instanceof SipError)) throw error;
    decision.refuse(input.transaction, error);
  }
}

/** Radios that reconnect together, or whose NAT restarts, get each other's ports. That must sign nobody out. */
function loseFlow(decision: Deciding, { flow, at }: FlowTaken): void {
  for (const one of reachable(decision.state)) {
    if (flowKey(flowOfRegistration(one)) !== flowKey(required(flow)) || one.registeredAt > at) continue;
    decision.record({ $case: "flowLost", value: { registration: idOf(one) } });
  }
}

/** The registrar's bindings for one address-of-record. Only REGISTERs that an edge has authenticated reach it. */
export function registrar({ minExpires, aorsOn, onChange }: RegistrarOptions): Aggregate<State, Event, Facts> {
  return {
    ...registrationStream,
    async gather(_aor: string, _state: State, input: Input): Promise<Facts> {
      const flow = input.kind === "request" ? required(input.peer.flow) : undefined;
      return { onFlow: flow && !flow.trusted ? await aorsOn(flowKey(flow)) : [] };
    },
    decide(decision: Deciding, input: Input, facts: Facts): void {
      end(decision, Cause.CAUSE_EXPIRED, ({ expiresAt }) => expiresAt <= decision.now);
      if (input.kind === "request") register(decision, input, facts, minExpires);
      if (input.kind === "signal" && input.signal.$case === "flowTaken") loseFlow(decision, input.signal.value);
    },
    deadline: (state) => earliest(state.registrations.map(({ expiresAt }) => expiresAt)),
    keys: flowKeysOf,
    afterCommit: ({ id, state }: Committed<State>) => onChange(id, flowKeysOf(state)),
  };
}
