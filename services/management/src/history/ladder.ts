import { releaseReasons } from "@mcptt/mcptt";
import type { LegEvent, LegsClosed } from "@mcptt/proto/legs";
import type { Dialog } from "@mcptt/proto/sip";
import type { Event } from "../views/call-state.ts";
import type { Logged } from "./call-log.ts";
import type { Happening } from "./schemas.ts";

const US = "controlling";

/** The reasons for leaving that only a BYE from the far end gives. */
const BY_THEIR_BYE: string[] = [
  "hung up",
  ...Object.values(releaseReasons).filter((reason) => reason !== releaseReasons.notSelected),
];

export type Arrow = Pick<Happening, "from" | "to" | "method" | "status" | "callId">;

interface Leg {
  user: string;
  callId: string;
  phase: "offered" | "calling" | "established";
  /** Methods by CSeq. */
  received: Map<number, string>;
  sent: Map<number, string>;
}

const inward = ({ user, callId }: Leg, method: string, status?: number): Arrow => ({
  from: user,
  to: US,
  method,
  status,
  callId,
});
const outward = (leg: Leg, method: string, status?: number): Arrow => ({
  ...inward(leg, method, status),
  from: US,
  to: leg.user,
});

/** Tells from a call's events which requests and responses passed between the controlling function and the others. */
export class Ladder {
  readonly #users = new Map<string, string>();
  readonly #legs = new Map<string, Leg>();

  constructor(log: Logged[]) {
    for (const { event } of log) {
      const seats =
        event.$case === "membersInvited" ? event.value.seats : event.$case === "memberCalled" ? [event.value.seat] : [];
      for (const seat of seats) if (seat) this.#users.set(seat.leg, seat.user);
    }
  }

  /** Give it each event in turn. Why a leg was closed shows in the `next` one. */
  arrowsOf(event: Event, next: Event | undefined): Arrow[] {
    if (event.$case === "leg") return event.value.event ? this.#onLeg(event.value.event, next) : [];
    if (event.$case !== "callerAlerted") return [];
    return [...this.#legs.values()].flatMap((leg) => (leg.phase === "offered" ? outward(leg, "INVITE", 180) : []));
  }

  #onLeg({ $case, value }: NonNullable<LegEvent["event"]>, next: Event | undefined): Arrow[] {
    if ($case === "inviteReceived") return value.dialog ? [inward(this.#open(value.dialog, "offered"), "INVITE")] : [];
    if ($case === "invitesSent") return value.dialogs.map((dialog) => outward(this.#open(dialog, "calling"), "INVITE"));
    if ($case === "legsClosed") return value.legs.flatMap((tag) => this.#close(tag, value, next));
    const leg = this.#legs.get(value.leg);
    if (!leg) return [];
    switch ($case) {
      case "requestReceived": {
        const { method = "", cseq = 0 } = value.transaction?.request ?? {};
        leg.received.set(cseq, method);
        return [inward(leg, method)];
      }
      case "requestSent":
        leg.sent.set(value.cseq, value.method);
        return [outward(leg, value.method)];
      case "responseSent":
        leg.phase = "established";
        return [outward(leg, leg.received.get(value.cseq) ?? "INVITE", 200)];
      case "responseReceived":
        leg.phase = "established";
        return [inward(leg, leg.sent.get(value.cseq) ?? "INVITE", value.failure ?? 200)];
      case "ackReceived":
        return [inward(leg, "ACK")];
      case "byeDeferred":
        return leg.phase === "calling" ? [outward(leg, "CANCEL")] : [];
      default:
        return [];
    }
  }

  #open({ localTag, callId }: Dialog, phase: Leg["phase"]): Leg {
    const leg = { user: this.#users.get(localTag) ?? "", callId, phase, received: new Map(), sent: new Map() };
    this.#legs.set(localTag, leg);
    return leg;
  }

  #close(tag: string, { failure, refusal = 487 }: LegsClosed, next: Event | undefined): Arrow[] {
    const leg = this.#legs.get(tag);
    if (!leg) return [];
    this.#legs.delete(tag);
    const reason = next?.$case === "memberLeft" && next.value.leg === tag ? next.value.reason : "";
    if (BY_THEIR_BYE.includes(reason)) return [inward(leg, "BYE"), outward(leg, "BYE", 200)];
    if (reason === "cancelled") return [inward(leg, "CANCEL"), outward(leg, "INVITE", 487)];
    if (leg.phase === "offered") return [outward(leg, "INVITE", refusal)];
    if (leg.phase === "established") return [outward(leg, "BYE")];
    return [failure ? inward(leg, "INVITE", failure) : outward(leg, "CANCEL")];
  }
}
