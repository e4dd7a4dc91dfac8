import { INFO_PACKAGE, readWarnings } from "@mcptt/mcptt";
import { type ClientMedia, Connection, Connection_Phase, Disconnection } from "@mcptt/proto/media";
import type { Dialog } from "@mcptt/proto/sip";
import { type Reservation, required } from "@mcptt/runtime";
import type { BodyPart, SipMessage } from "@mcptt/sip";
import { identityOnSession } from "../session-identity.ts";
import type { Call } from "../user.ts";
import { callLegOf } from "./media-sessions.ts";
import { purposeOf } from "./purposes.ts";
import { notifyOutcome, type Outcome } from "./refer-subscription.ts";
import type { Turn } from "./turn.ts";

interface Terms {
  reservation: Reservation;
  media: ClientMedia;
  inviter?: string;
  subscription?: Dialog;
}

/** The session is in use from now on (TS 24.380 9.3.2.3). */
export function takeOn(
  turn: Turn,
  call: Pick<Call, "session" | "sessionType" | "group">,
  { reservation, media, inviter, subscription }: Terms,
): void {
  const { session, decision } = turn;
  const lineOf = (use: string): number => session.media.layout.findIndex((line) => line.use === use) + 1;
  const connection = Connection.create({
    identity: identityOnSession(decision, call.session),
    phase: Connection_Phase.PHASE_AWAITED,
    sessionType: call.group ? call.sessionType : "private",
    group: call.group,
    inviter,
    audioLine: lineOf("audio"),
    floorLine: media.floor ? lineOf("floor") : 0,
  });
  const ports = required(reservation.ports[callLegOf(session)]);
  turn.record({ $case: "callTakenOn", value: { call: call.session, ports, media, connection, subscription } });
}

/** Has the media process send Connect. */
export function connect(
  turn: Turn,
  details: Partial<Pick<Connection, "warning" | "confirmed" | "invited" | "keyMessage">> = {},
): void {
  turn.record({
    $case: "callOffered",
    value: { ...turn.carried.connection, ...details, phase: Connection_Phase.PHASE_OFFERED },
  });
}

/** The Warning Text field holds one warning. */
export function warningText(response: SipMessage): string {
  const warning = readWarnings(response).at(-1);
  return warning ? `${warning.code} ${warning.text}` : "";
}

export interface Farewell extends Partial<Pick<Disconnection, "cause" | "warning">> {
  /** Goes first, in an INFO (TS 24.379 11.1.6.3.2.3). */
  explanation?: BodyPart;
}

/** Frees the session of its call. The radio is sent Disconnect unless there is no `farewell`. */
export function drop(turn: Turn, farewell?: Farewell, outcome: Outcome = { status: 487 }): void {
  notifyOutcome(turn, outcome);
  if (farewell) disconnect(turn, turn.carried.connection, farewell);
  else turn.record({ $case: "callDropped", value: { disconnection: undefined, explaining: false } });
}

export function disconnect(
  turn: Turn,
  { identity, sessionType }: Pick<Connection, "identity" | "sessionType">,
  { explanation, ...why }: Farewell,
): void {
  const disconnection = Disconnection.create({ identity, sessionType, ...why });
  turn.record({ $case: "callDropped", value: { disconnection, explaining: explanation !== undefined } });
  if (explanation)
    turn.legs.info(turn.session.leg, INFO_PACKAGE, [explanation], purposeOf({ for: "explanation", identity }));
}
