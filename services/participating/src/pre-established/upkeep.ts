import { AckReason, DisconnectCause, infoPart, releaseReasons } from "@mcptt/mcptt";
import { type RelayReport, RelayReport_Kind } from "@mcptt/proto/bus";
import { Connection_Phase } from "@mcptt/proto/media";
import { type Legs, type Reservation, required, type SignalInput } from "@mcptt/runtime";
import { endCall } from "../relay/call.ts";
import type { User, UserDecision } from "../user.ts";
import { drop } from "./carry.ts";
import { endSession } from "./establish.ts";
import { callLegOf, RADIO_LEG } from "./media-sessions.ts";
import { sendOwedOffers } from "./offers.ts";
import { readPurpose } from "./purposes.ts";
import type { PreEstablished } from "./state.ts";
import { Turn } from "./turn.ts";

export const sessionInMedia = ({ preEstablished }: User, name: string): PreEstablished | undefined =>
  [...preEstablished.values()].find(({ anchor }) => anchor.session === name);

/** What the media plane says of a session. */
export function takeMediaSignal(
  decision: UserDecision,
  legs: Legs,
  { signal }: SignalInput,
  reservation: Reservation | undefined,
): void {
  if (signal.$case !== "relayReport" && signal.$case !== "mediaLost") return;
  const session = sessionInMedia(decision.state, signal.value.session);
  if (!session) return;
  const turn = new Turn(decision, legs, session.id);
  if (signal.$case === "relayReport") {
    takeReport(turn, signal.value);
  } else if (reservation) {
    const { node, session: mediaSession, ports } = reservation;
    turn.record({
      $case: "moved",
      value: { node, mediaSession, ports: ports[RADIO_LEG], callPorts: ports[callLegOf(session)] },
    });
  }
}

function takeReport(turn: Turn, { kind, identity, reason }: RelayReport): void {
  const { decision, legs, session, call } = turn;
  if (
    kind === RelayReport_Kind.KIND_DISCONNECTED &&
    session.ending.some(({ disconnection }) => disconnection.identity === identity)
  ) {
    turn.record({ $case: "disconnected", value: { identity } });
  }
  if (session.carried?.connection.identity !== identity) return;
  if (kind === RelayReport_Kind.KIND_ACCEPTED) turn.record({ $case: "callAccepted", value: {} });
  // A session that the radio does not hear would lose the next call too. Without it, that comes by INVITE.
  if (kind === RelayReport_Kind.KIND_TIMED_OUT) endSession(turn, "Connect was not acknowledged");
  if (kind === RelayReport_Kind.KIND_REFUSED) {
    const badKey = reason === AckReason.mikeyFailed;
    drop(turn, badKey ? { cause: DisconnectCause.mikeyFailed } : {});
    const parts = badKey ? [infoPart({ releaseReason: releaseReasons.mikeyFailed })] : [];
    endCall(decision, legs, required(call), `Connect was refused with reason ${reason}`, { parts });
  }
}

/** After any input: brings each session into line with whatever that has done to its client, its dialog or its call. */
export function settleSessions(decision: UserDecision, legs: Legs): void {
  for (const { id, clientId, leg, replaced, carried } of decision.state.preEstablished.values()) {
    const turn = new Turn(decision, legs, id);
    const { call } = turn;
    if (!decision.state.bindings.has(clientId)) {
      endSession(turn, "logged off");
    } else if (!call && (replaced || !decision.state.legs.has(leg))) {
      endSession(turn, "replaced");
    } else if (decision.state.legs.has(leg)) {
      // A call that the radio has not been connected to by Connect is ended by SIP alone.
      if (carried && !call)
        drop(
          turn,
          carried.connection.inviter && carried.connection.phase === Connection_Phase.PHASE_AWAITED ? undefined : {},
        );
      if (!call) closeTransactions(turn);
      probeIfSignedInAgain(turn);
      sendOwedOffers(turn);
    } else if (turn.session.retryAt) {
      turn.record({ $case: "offersDeferred", value: { until: 0 } });
    }
  }
}

/** What was pending for a call that has just ended. */
function closeTransactions({ decision, legs, session }: Turn): void {
  if (
    !decision.events.some(
      (event) =>
        event.$case === "preEstablished" &&
        event.value.session === session.id &&
        event.value.event?.$case === "callDropped",
    )
  )
    return;
  const { sent, received } = legs.get(session.leg);
  for (const { transaction } of received) legs.reply(session.leg, required(transaction.request).cseq, 487);
  const ringing = sent.find(({ method, purpose }) => method === "INVITE" && readPurpose(purpose).for === "ringing");
  if (ringing) legs.cancel(session.leg, ringing.cseq);
}

/** A client that signs in again may have restarted. Then it answers 481, and no call is sent to its dead ports. */
function probeIfSignedInAgain({ decision, legs, session, contact }: Turn): void {
  const again = decision.events.some(
    (event) => event.$case === "clientAuthorised" && event.value.clientId === session.clientId,
  );
  if (again) legs.request(session.leg, "UPDATE", { headers: { contact } });
}
