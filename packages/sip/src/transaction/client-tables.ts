import { T2, T4, TRANSACTION_TIMEOUT } from "../timers.ts";
import { doubling, ifUnreliable, linger, once, type Table, TERMINATED, TIMER_C } from "./machine.ts";

export type ClientAction = "resend" | "passUp" | "ack" | "ackAndPassUp" | "cancel" | "cancelAndPassUp" | "fail";

const timeout = once(TRANSACTION_TIMEOUT);
const fail = { do: "fail", to: TERMINATED } as const;

const calling = { A: ifUnreliable(doubling(Number.POSITIVE_INFINITY)), B: timeout };
const inviteEnds = {
  "2xx": { do: "passUp", to: "accepted" },
  "300-699": { do: "ackAndPassUp", to: "completed" },
  transportError: fail,
} as const;

/** RFC 3261 figure 5 as RFC 6026 7.2 amends it, with the rules of 9.1 for CANCEL as two more states. */
export const INVITE_CLIENT: Table<ClientAction> = {
  calling: {
    timers: calling,
    on: {
      A: { do: "resend" },
      B: fail,
      "1xx": { do: "passUp", to: "proceeding" },
      cancel: { to: "waitingToCancel" },
      ...inviteEnds,
    },
  },
  waitingToCancel: {
    timers: calling,
    on: { A: { do: "resend" }, B: fail, "1xx": { do: "cancelAndPassUp", to: "cancelled" }, ...inviteEnds },
  },
  proceeding: {
    timers: { C: once(TIMER_C) },
    on: {
      "1xx": { do: "passUp" },
      cancel: { do: "cancel", to: "cancelled" },
      C: { do: "cancel", to: "cancelled" },
      ...inviteEnds,
    },
  },
  cancelled: { timers: { giveUp: timeout }, on: { "1xx": { do: "passUp" }, giveUp: fail, ...inviteEnds } },
  accepted: { timers: { M: timeout }, on: { "2xx": { do: "passUp" }, M: { to: TERMINATED } } },
  completed: { timers: { D: linger(TRANSACTION_TIMEOUT) }, on: { "300-699": { do: "ack" }, D: { to: TERMINATED } } },
};

const awaitingFinal = {
  E: { do: "resend" },
  F: fail,
  "1xx": { do: "passUp", to: "proceeding" },
  "2xx": { do: "passUp", to: "completed" },
  "300-699": { do: "passUp", to: "completed" },
  transportError: fail,
} as const;

/** RFC 3261 figure 6. */
export const NON_INVITE_CLIENT: Table<ClientAction> = {
  trying: { timers: { E: ifUnreliable(doubling()), F: timeout }, on: awaitingFinal },
  proceeding: { timers: { E: ifUnreliable(() => T2), F: timeout }, on: awaitingFinal },
  completed: { timers: { K: linger(T4) }, on: { K: { to: TERMINATED } } },
};
