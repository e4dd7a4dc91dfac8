import { type AmrFrame, type Call, FloorError, type Radio } from "@mcptt/client";
import { until } from "../support/processes.ts";
import type { CallRecord } from "./history.ts";
import { type Lane, within } from "./lane.ts";

/** For what the server sends by itself: longer than any fault. */
export const PATIENCE_MS = 20_000;
const IN_TRANSIT_MS = 3000;

function numberedFrame(number: number): AmrFrame {
  const data = Buffer.alloc(60);
  data.writeUInt32BE(number);
  return { type: 8, good: true, data };
}

/** A call with every party's view of it in the history. */
export class WatchedCall {
  readonly #record: CallRecord;
  readonly #parties = new Map<Radio, Call>();
  readonly #informed = new WeakSet<Call>();
  readonly #unwatch: (() => void)[] = [];
  #expected: Radio[] = [];

  constructor(
    private readonly lane: Lane,
    group: string,
    { continuous = false } = {},
  ) {
    this.#record = { group, continuous, start: lane.stage.now(), ends: [], spoken: [], heard: [] };
  }

  /** `dial` makes the call, of whatever kind. Follow it with `everyoneJoins`, at once or after the first words. */
  async setUp(caller: Radio, called: Radio[], dial: () => Promise<Call>): Promise<void> {
    const { stage } = this.lane;
    this.#expected = [caller, ...called];
    for (const radio of this.#expected) {
      const watch = (call: Call): void => this.#watch(radio, call);
      radio.on("call", watch);
      this.#unwatch.push(() => radio.off("call", watch));
    }
    await this.lane.do("call", dial).catch((error) => {
      this.#stopWatching();
      throw error;
    });
    this.#record.start = stage.now();
    stage.history.calls.push(this.#record);
  }

  /** Waits until media has told every party who has the floor. Only from then on is a party owed all that is said. */
  async everyoneJoins(): Promise<void> {
    try {
      await this.lane.do("join", () => until("everyone has joined", () => this.isUp, PATIENCE_MS), { media: true });
    } finally {
      this.#stopWatching();
    }
  }

  get isUp(): boolean {
    return this.#joined().length === this.#expected.length;
  }

  async talk(radio: Radio, frames: number): Promise<void> {
    const { now } = this.lane.stage;
    const { spoken } = this.#record;
    const listeners = this.#joined().flatMap((party) => (party === radio ? [] : party.id));
    function* speech(): Generator<AmrFrame> {
      for (let left = frames; left > 0; left--) yield numberedFrame(spoken.push({ at: now(), listeners }) - 1);
    }
    const talk = async (): Promise<void> => {
      try {
        await this.#parties.get(radio)?.talk(speech());
      } catch (error) {
        // The end of a call is judged by its own checker.
        if (!(error instanceof FloorError && error.reason === "ended")) throw error;
      }
    };
    await this.lane.do("talk", talk, { media: true }).catch(() => {});
  }

  /** Says whether the call has ended for everyone in good time. */
  async #ended(): Promise<boolean> {
    return (
      (await within(PATIENCE_MS, Promise.all([...this.#parties.values()].map(({ ended }) => ended)))) !== undefined
    );
  }

  /** All but the last hang up, and the server must then release that one. A chat call needs `everyone` to leave. */
  async hangUp({ everyone = false } = {}): Promise<void> {
    this.#record.closing = this.lane.stage.now();
    // A radio that hangs up stops listening. What never comes is for the checker to judge.
    await until("the last frame has arrived", () => this.#lastFrameArrived(), IN_TRANSIT_MS).catch(() => {});
    for (const call of [...this.#parties.values()].slice(0, everyone ? undefined : -1))
      await this.lane.do("hang up", () => call.hangUp());
    this.lane.expect("the last party is released", await this.lane.do("be released", () => this.#ended()));
  }

  #lastFrameArrived(): boolean {
    const { spoken, heard } = this.#record;
    const hasIt = (id: string): boolean =>
      heard.some(({ radio, frame }) => radio === id && frame === spoken.length - 1);
    return spoken.at(-1)?.listeners.every(hasIt) ?? true;
  }

  #joined(): Radio[] {
    return [...this.#parties].flatMap(([radio, call]) =>
      this.#informed.has(call) && call.floorState !== "ended" ? radio : [],
    );
  }

  #stopWatching(): void {
    for (const unwatch of this.#unwatch.splice(0)) unwatch();
  }

  #watch(radio: Radio, call: Call): void {
    const { now } = this.lane.stage;
    const record = this.#record;
    // An earlier attempt, which the caller saw refused, may have reached this radio.
    record.ends = record.ends.filter((end) => end.radio !== radio.id);
    this.#parties.set(radio, call);
    for (const event of ["talker", "idle", "granted"] as const) call.once(event, () => this.#informed.add(call));
    call.on("frame", ({ data }) => {
      record.heard.push({ radio: radio.id, at: now(), frame: Buffer.from(data).readUInt32BE() });
    });
    call.on("ended", (reason) => {
      if (this.#parties.get(radio) === call) record.ends.push({ radio: radio.id, at: now(), reason });
    });
  }
}
