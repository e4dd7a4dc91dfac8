import { type MediaDescription, readMedia, warningHeader, warnings } from "@mcptt/mcptt";
import { type Legs, Refusal, type RequestInput, required, storeOffer, withStep } from "@mcptt/runtime";
import { SipError, type SipMessage } from "@mcptt/sip";
import type { Facts } from "../facts.ts";
import { endCall } from "../relay/call.ts";
import { bindingOf } from "../service-authorisation/binding.ts";
import type { Binding, User, UserDecision } from "../user.ts";
import { RADIO_LEG } from "./media-sessions.ts";
import { notifyOutcome } from "./refer-subscription.ts";
import { Turn } from "./turn.ts";

const MAX_SESSIONS_PER_CLIENT = 4;

/** Connect and Disconnect travel on the floor control stream, so a session must have one. */
export function readSessionMedia(message: SipMessage): MediaDescription {
  const media = readMedia(message);
  if (!media.floor) throw new SipError(488, "A pre-established session needs a floor control stream");
  return media;
}

/** TS 24.379 8.2.2: the checks, which come before any port is reserved. */
export function checkEstablishment(
  user: User,
  input: RequestInput,
  { info, profile }: Facts,
  domain: string,
): { binding: Binding; offer: MediaDescription } {
  const notAllowed = (why: string): Refusal =>
    new Refusal(warnings.functionNotAllowed, "8.2.2", {
      headers: { warning: warningHeader(warnings.functionNotAllowed, domain, why) },
    });
  const binding = bindingOf(user, input, info?.clientId);
  if (!binding || !profile || profile.disabled) throw notAllowed("user authorisation");
  const held = [...user.preEstablished.values()].filter(
    ({ clientId, replaced }) => clientId === binding.clientId && !replaced,
  );
  if (held.length >= MAX_SESSIONS_PER_CLIENT)
    throw notAllowed(`a limit of ${MAX_SESSIONS_PER_CLIENT} pre-established sessions`);
  return { binding, offer: withStep("8.2.2", () => readSessionMedia(input.request)) };
}

/** 8.2.2. */
export function establishSession(decision: UserDecision, legs: Legs, input: RequestInput, facts: Facts): void {
  const { binding, offer } = checkEstablishment(decision.state, input, facts, decision.router.domain);
  const { node, session: mediaSession, ports } = required(facts.reservation);
  const turn = new Turn(decision, legs, decision.newId());
  const leg = decision.newId();
  const media = storeOffer(offer, input.sourceHost);
  legs.accept(input, leg);
  turn.record({
    $case: "established",
    value: { clientId: binding.clientId, leg, node, mediaSession, ports: ports[RADIO_LEG], media },
  });
  legs.answer(leg, 200, {
    headers: {
      contact: turn.contact,
      "p-asserted-identity": `<${decision.router.identities["pre-established"]}>`,
      supported: ["timer", "norefersub", "tdialog"],
    },
    parts: [turn.sdpForRadio({ implicitRequest: true })],
  });
}

/** 8.4: the session ends, and with it the call that it carries. */
export function endSession(turn: Turn, reason: string): void {
  const { decision, legs, call, session } = turn;
  if (session.carried) notifyOutcome(turn, { status: 487 });
  if (call) endCall(decision, legs, call, reason);
  if (!decision.state.legs.get(session.leg)?.bye) legs.hangUp([session.leg]);
  turn.record({ $case: "ended", value: { reason } });
}
