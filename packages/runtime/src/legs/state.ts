import type { InfoDeferred, KeptInvite, LegEvent, ProvisionalSent, SessionTimer } from "@mcptt/proto/legs";
import type { BodyPart, Dialog, Transaction } from "@mcptt/proto/sip";
import { required } from "../required.ts";
import { earliest } from "../streams/aggregate.ts";
import { withChange, withEntry } from "../streams/immutable.ts";

/** One INVITE dialog, from either side. */
export interface Leg {
  dialog: Dialog;
  /** "offered": we owe the first INVITE an answer. "calling": we wait for one. */
  phase: "offered" | "calling" | "established";
  /** Requests that await our final response, with the session timer that a 2xx would start. */
  received: { transaction: Transaction; timer?: SessionTimer }[];
  sent: { cseq: number; method: string; purpose: string }[];
  giveUpAt?: number;
  kept?: KeptInvite;
  ack?: { cseq: number; dueAt: number };
  timer?: SessionTimer;
  /** RFC 3262: whether our provisional responses must be reliable, the last RSeq, and the one that awaits its PRACK. */
  reliable?: boolean;
  rseq?: number;
  provisional?: ProvisionalSent;
  /** What waits for the ACK. */
  infos?: InfoDeferred[];
  /** The call has let go of this leg; only its BYE is left to send. */
  bye?: BodyPart[];
}

/** By our tag. */
export type LegMap = ReadonlyMap<string, Leg>;

export const cseqOf = (transaction: Transaction): number => required(transaction.request).cseq;

export function evolveLegs(legs: LegMap, { event }: LegEvent): LegMap {
  const { $case, value } = required(event);
  switch ($case) {
    case "inviteReceived": {
      const dialog = required(value.dialog);
      const received = [{ transaction: required(value.transaction), timer: value.timer }];
      return withEntry(legs, dialog.localTag, {
        dialog,
        phase: "offered",
        received,
        sent: [],
        reliable: value.reliable,
      });
    }
    case "invitesSent": {
      const next = new Map(legs);
      for (const dialog of value.dialogs) {
        const sent = [{ cseq: dialog.localCseq, method: "INVITE", purpose: "" }];
        next.set(dialog.localTag, {
          dialog,
          phase: "calling",
          received: [],
          sent,
          giveUpAt: value.giveUpAt,
          kept: value.kept[dialog.localTag],
        });
      }
      return next;
    }
    case "requestReceived": {
      const transaction = required(value.transaction);
      return withChange(legs, value.leg, ({ dialog, received }) => ({
        dialog: {
          ...dialog,
          remoteCseq: cseqOf(transaction),
          remoteTarget: value.remoteTarget,
          peer: transaction.peer,
        },
        received: [...received, { transaction, timer: value.timer }],
      }));
    }
    case "requestSent": {
      const { cseq, method, purpose } = value;
      return withChange(legs, value.leg, ({ dialog, sent }) => ({
        dialog: { ...dialog, localCseq: cseq },
        sent: [...sent, { cseq, method, purpose }],
      }));
    }
    case "responseSent":
      return withChange(legs, value.leg, ({ received, ack, timer }) => ({
        phase: "established",
        received: received.filter(({ transaction }) => cseqOf(transaction) !== value.cseq),
        provisional: undefined,
        ack: value.ackDueAt ? { cseq: value.cseq, dueAt: value.ackDueAt } : ack,
        timer: value.timer ?? timer,
      }));
    case "responseReceived": {
      const { remoteTag, remoteTarget, routeSet } = value;
      return withChange(legs, value.leg, ({ dialog, sent, timer }) => ({
        dialog: { ...dialog, remoteTag, remoteTarget, routeSet },
        phase: "established",
        sent: sent.filter(({ cseq }) => cseq !== value.cseq),
        giveUpAt: undefined,
        kept: undefined,
        timer: value.timer ?? timer,
      }));
    }
    case "ackReceived":
      return withChange(legs, value.leg, { ack: undefined, infos: undefined });
    case "provisionalSent":
      return withChange(legs, value.leg, { provisional: value, rseq: value.rseq });
    case "prackReceived":
      return withChange(legs, value.leg, ({ dialog }) => ({
        dialog: { ...dialog, remoteCseq: value.cseq },
        provisional: undefined,
      }));
    case "prackSent":
      return withChange(legs, value.leg, ({ dialog }) => ({
        dialog: { ...dialog, localCseq: value.cseq },
        rseq: value.rseq,
      }));
    case "infoDeferred":
      return withChange(legs, value.leg, ({ infos = [] }) => ({ infos: [...infos, value] }));
    case "byeDeferred":
      return withChange(legs, value.leg, { bye: value.parts });
    case "legsClosed": {
      const next = new Map(legs);
      for (const leg of value.legs) next.delete(leg);
      return next;
    }
  }
}

/** The purpose of our own session refreshes. */
export const REFRESH = "refresh";

/** A refresh in flight ends in a response or a timeout, so it needs no deadline. */
const timerDueAt = ({ timer, sent }: Leg): number | undefined =>
  sent.some(({ purpose }) => purpose === REFRESH) ? undefined : timer?.dueAt;

export const legDeadline = (leg: Leg): number | undefined =>
  leg.giveUpAt ?? leg.provisional?.repeatAt ?? leg.ack?.dueAt ?? timerDueAt(leg);

export function legsDeadline(legs: LegMap): number | undefined {
  return earliest([...legs.values()].map(legDeadline));
}

/** RFC 3261 14.1: a new offer must wait for the INVITE transactions in both directions. */
export function mayOffer({ phase, ack, sent, received }: Leg): boolean {
  const methods = [
    ...sent.map(({ method }) => method),
    ...received.map(({ transaction }) => transaction.request?.method),
  ];
  return phase === "established" && !ack && !methods.includes("INVITE");
}
