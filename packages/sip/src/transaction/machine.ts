import { T1, T2 } from "../timers.ts";

/** Gives a timer's next duration, or undefined when it does not run (again). */
export type Timer = (reliable: boolean, previous?: number) => number | undefined;

export const once =
  (ms: number): Timer =>
  (_, previous) =>
    previous === undefined ? ms : undefined;

/** Waits for retransmissions, which a reliable transport does not have. */
export const linger =
  (ms: number): Timer =>
  (reliable, previous) =>
    once(reliable ? 0 : ms)(reliable, previous);

export const doubling =
  (cap = T2): Timer =>
  (_, previous) =>
    previous === undefined ? T1 : Math.min(2 * previous, cap);

export const ifUnreliable =
  (timer: Timer): Timer =>
  (reliable, previous) =>
    reliable ? undefined : timer(reliable, previous);

/** RFC 3261 16.6 step 11: more than three minutes. It keeps an INVITE that is never answered from staying for ever. */
export const TIMER_C = 200_000;

/**
 * For each state, its timers and what each input does. An input that is not listed is absorbed. A timer fires as the
 * input of its name, and runs on into the next state if that lists it too. The first state is the initial one.
 */
export type Table<Action extends string> = Record<
  string,
  { timers: Record<string, Timer>; on: Record<string, { do?: Action; to?: string }> }
>;

export const TERMINATED = "terminated";

export class Machine<Action extends string, Argument> {
  #state = "";
  readonly #running = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly table: Table<Action>,
    private readonly reliable: boolean,
    private readonly perform: (action: Action, argument?: Argument) => void,
    private readonly onTerminated: () => void,
  ) {
    this.#enter(Object.keys(table)[0] ?? TERMINATED);
  }

  get state(): string {
    return this.#state;
  }

  /** False when the input was absorbed. */
  input(name: string, argument?: Argument): boolean {
    const step = this.table[this.#state]?.on[name];
    if (step?.to) this.#enter(step.to);
    if (step?.do) this.perform(step.do, argument);
    return step !== undefined;
  }

  terminate(): void {
    if (this.#state !== TERMINATED) this.#enter(TERMINATED);
  }

  #enter(state: string): void {
    this.#state = state;
    const timers = this.table[state]?.timers ?? {};
    for (const [name, timeout] of this.#running) {
      if (name in timers) continue;
      clearTimeout(timeout);
      this.#running.delete(name);
    }
    for (const name in timers) if (!this.#running.has(name)) this.#start(name);
    if (state === TERMINATED) this.onTerminated();
  }

  #start(name: string, previous?: number): void {
    const ms = this.table[this.#state]?.timers[name]?.(this.reliable, previous);
    if (ms === undefined) return;
    const fire = (): void => {
      this.#start(name, ms);
      this.input(name);
    };
    this.#running.set(name, setTimeout(fire, ms));
  }
}

export function responseClass(status: number): "1xx" | "2xx" | "300-699" {
  if (status < 200) return "1xx";
  return status < 300 ? "2xx" : "300-699";
}
