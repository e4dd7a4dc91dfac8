import { AckReason, type CallControlMessage, floorCounters } from "@mcptt/mcptt";
import { type Connection, Connection_Phase, Disconnection, Relay } from "@mcptt/proto/media";

/** TS 24.380 11.2. */
const { C55, C56 } = floorCounters;

/** The three in the middle are the standard's "in use". */
export type State = "not in use" | "awaiting the call" | "connecting" | "connected" | "call releasing";

export interface Outcome {
  kind: "accepted" | "refused" | "timed out" | "disconnected";
  identity: string;
  reason?: number;
}

export interface ControlOutputs {
  send(message: CallControlMessage): void;
  happened(outcome: Outcome): void;
  /** There is one timer: starting it stops the last. */
  startTimer(name: "T55" | "T56"): void;
  stopTimer(): void;
}

/** An input that a state does not list is dropped. */
interface Inputs {
  // From SIP.
  awaited?(session: CallControl): void;
  offered?(session: CallControl, call: Connection): void;
  /** The radio is in the call already: it was told by SIP, or by this process before a restart. */
  accepted?(session: CallControl): void;
  left?(session: CallControl): void;
  released?(session: CallControl, call: Disconnection): void;
  // From the radio.
  acknowledged?(session: CallControl, reason: number): void;
  expired?(session: CallControl): void;
}

const enter =
  (state: State) =>
  (session: CallControl): void =>
    session.enter(state);

function connect(session: CallControl, call: Connection): void {
  const { identity, sessionType, group, inviter, invited, warning, confirmed, audioLine, floorLine } = call;
  session.enter("connecting");
  session.repeat("T55", {
    type: "connect",
    ssrc: session.ssrc,
    ackRequired: true,
    session: { type: sessionType, identity },
    streams: { audio: audioLine, floor: floorLine },
    group: group || undefined,
    inviter: inviter || undefined,
    invited: invited || undefined,
    warning: warning || undefined,
    confirmed,
    keyMessage: call.keyMessage || undefined,
  });
}

function disconnect(session: CallControl, { identity, sessionType, cause, warning }: Disconnection): void {
  session.enter("call releasing");
  session.repeat("T56", {
    type: "disconnect",
    ssrc: session.ssrc,
    ackRequired: true,
    session: { type: sessionType, identity },
    cause,
    warning: warning || undefined,
  });
}

const inUse: Inputs = { left: enter("not in use"), released: disconnect }; // .4.4; .4.5 and .4.11

/** TS 24.380 9.3.2. */
const TABLE: Record<State, Inputs> = {
  "not in use": {
    awaited: enter("awaiting the call"), // .3.2
    offered: connect, // .3.3
    accepted: enter("connected"),
    released: disconnect,
  },
  "awaiting the call": { ...inUse, offered: connect, accepted: enter("connected") }, // .4.10
  connecting: {
    ...inUse,
    // .4.7
    acknowledged(session, reason) {
      if (reason !== AckReason.accepted) return session.refused(reason);
      session.enter("connected");
      session.report("accepted");
    },
    // .4.8 and .4.9
    expired: (session) => session.repeatOr(C55, "timed out"),
  },
  connected: inUse,
  // .5
  "call releasing": {
    acknowledged: (session) => session.finish("disconnected"),
    expired: (session) => session.repeatOr(C56, "disconnected"),
    left: enter("not in use"),
  },
};

/** Brings the radio of a pre-established session to what the participating function wants. It reads no clock. */
export class CallControl {
  state: State = "not in use";
  /** The call that the state is about. */
  #identity = "";
  #wanted = Relay.create();
  /** Calls that are over here, and that the participating function has yet to drop. */
  #finished: string[] = [];
  #refused: Disconnection | undefined;
  #repeating: { timer: "T55" | "T56"; message: CallControlMessage; count: number } | undefined;

  constructor(
    readonly ssrc: number,
    private readonly outputs: ControlOutputs,
  ) {}

  want(wanted: Relay): void {
    this.#wanted = wanted;
    const named = [wanted.connection, ...wanted.disconnections].map((call) => call?.identity);
    this.#finished = this.#finished.filter((identity) => named.includes(identity));
    this.#follow();
  }

  acknowledged(reason: number): void {
    TABLE[this.state].acknowledged?.(this, reason);
  }

  expired(): void {
    TABLE[this.state].expired?.(this);
  }

  enter(state: State): void {
    this.state = state;
    this.outputs.stopTimer();
  }

  repeat(timer: "T55" | "T56", message: CallControlMessage, count = 1): void {
    this.#repeating = { timer, message, count };
    this.outputs.send(message);
    this.outputs.startTimer(timer);
  }

  repeatOr(limit: number, outcome: Outcome["kind"]): void {
    const last = this.#repeating;
    if (last && last.count < limit) this.repeat(last.timer, last.message, last.count + 1);
    else this.finish(outcome);
  }

  report(kind: Outcome["kind"], reason?: number): void {
    this.outputs.happened({ kind, identity: this.#identity, reason });
  }

  refused(reason: number): void {
    this.report("refused", reason);
    this.#refused = Disconnection.create({
      identity: this.#identity,
      sessionType: this.#wanted.connection?.sessionType,
    });
    this.#follow();
  }

  finish(outcome: Outcome["kind"]): void {
    this.enter("not in use");
    this.#finished.push(this.#identity);
    this.report(outcome);
    this.#follow();
  }

  /** Turns the difference between what is and what is wanted into the table's inputs. */
  #follow(): void {
    const { connection, disconnections } = this.#wanted;
    const open = ({ identity }: { identity: string }): boolean => !this.#finished.includes(identity);
    const refused = this.#refused?.identity === connection?.identity ? this.#refused : undefined;
    const ending = [...disconnections, ...(refused ? [refused] : [])].find(open);
    const call = connection && open(connection) ? connection : undefined;
    const identity = (ending ?? call)?.identity ?? "";
    if (identity !== this.#identity) TABLE[this.state].left?.(this);
    this.#identity = identity;

    const inputs = TABLE[this.state];
    if (ending) inputs.released?.(this, ending);
    else if (call?.phase === Connection_Phase.PHASE_AWAITED) inputs.awaited?.(this);
    else if (call?.phase === Connection_Phase.PHASE_OFFERED) inputs.offered?.(this, call);
    else if (call?.phase === Connection_Phase.PHASE_ACCEPTED) inputs.accepted?.(this);
  }
}
