import { T4, TRANSACTION_TIMEOUT } from "../timers.ts";
import { doubling, ifUnreliable, linger, once, type Table, TERMINATED, TIMER_C } from "./machine.ts";

export type ServerAction = "send" | "resend" | "sendTrying" | "acknowledged";

/** RFC 3261 17.2.1. */
const TRYING_DELAY = 200;

const timeout = once(TRANSACTION_TIMEOUT);
const end = { to: TERMINATED };

const inviteAnswers = {
  "1xx": { do: "send", to: "proceeding" },
  "2xx": { do: "send", to: "accepted" },
  "300-699": { do: "send", to: "completed" },
} as const;

/** RFC 3261 figure 7 as RFC 6026 7.1 amends it. It also repeats a 2xx, on any transport, as 13.3.1.4 asks. */
export const INVITE_SERVER: Table<ServerAction> = {
  received: {
    timers: { trying: once(TRYING_DELAY) },
    on: { trying: { do: "sendTrying" }, request: { do: "sendTrying" }, ...inviteAnswers },
  },
  proceeding: {
    timers: { C: once(TIMER_C + TRANSACTION_TIMEOUT) },
    on: { request: { do: "resend" }, C: end, ...inviteAnswers },
  },
  accepted: {
    timers: { repeat: doubling(), L: timeout },
    on: { repeat: { do: "resend" }, ack: { do: "acknowledged", to: "established" }, L: end },
  },
  established: { timers: { L: timeout }, on: { L: end } },
  completed: {
    timers: { G: ifUnreliable(doubling()), H: timeout },
    on: { request: { do: "resend" }, G: { do: "resend" }, ack: { do: "acknowledged", to: "confirmed" }, H: end },
  },
  confirmed: { timers: { I: linger(T4) }, on: { I: end } },
};

const answers = {
  "1xx": { do: "send", to: "proceeding" },
  "2xx": { do: "send", to: "completed" },
  "300-699": { do: "send", to: "completed" },
  abandon: end,
} as const;

/** RFC 3261 figure 8. A request that is not answered while its sender waits is abandoned (RFC 4320 4.2). */
export const NON_INVITE_SERVER: Table<ServerAction> = {
  trying: { timers: { abandon: timeout }, on: answers },
  proceeding: { timers: { abandon: timeout }, on: { request: { do: "resend" }, ...answers } },
  completed: { timers: { J: linger(TRANSACTION_TIMEOUT) }, on: { request: { do: "resend" }, J: end } },
};
