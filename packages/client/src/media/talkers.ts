import type { EventEmitter } from "node:events";
import { ANONYMOUS, FloorIndicator, type FloorMessage } from "@mcptt/mcptt";

export interface TalkerEvents {
  /** Someone else has begun to talk. The MCPTT ID is absent under privacy. */
  talker: [id: string | undefined];
  /** The others who have the floor, earliest first, whenever that changes. */
  talkers: [ids: (string | undefined)[]];
  idle: [];
}

interface Talker {
  id: string | undefined;
  readonly ssrc: number | undefined;
  /** It overrides another in a dual floor. */
  dual: boolean;
  t103?: NodeJS.Timeout;
}

/** The end of a talker's speech, when no floor message says so. */
const T103_MS = 4000;
/** Speech can be read after the message that ended it, so this many past talkers are still known by SSRC. */
const MAX_PAST = 8;
/** As many as one Floor Taken can list. */
const MAX_TALKERS = 63;

export const hasBit = ({ indicator = 0 }: { indicator?: number }, bit: number): boolean => (indicator & bit) !== 0;

/** The others who have the floor (TS 24.380 6.2.4.3). The server repeats itself, so only a change is an event. */
export class Talkers {
  private current: Talker[] = [];
  private past: Talker[] = [];
  private idle = false;

  constructor(
    private readonly events: Pick<EventEmitter<TalkerEvents>, "emit">,
    private readonly weTalk: () => boolean,
  ) {}

  get ids(): (string | undefined)[] {
    return this.current.map(({ id }) => id);
  }

  taken(message: FloorMessage<"taken">, ownSsrc: number | undefined): void {
    const { grantedParty: id, audioSsrc: ssrc, audioSsrcs, grantedUsers } = message;
    const dual = hasBit(message, FloorIndicator.dualFloor);
    const named = this.find(id, ssrc) ?? { id, ssrc, dual };
    const others = this.current.filter((talker) => talker !== named);
    let next = [named];
    if (audioSsrcs) {
      next = audioSsrcs.map((each, index) => {
        const talker = each === ssrc ? named : (this.find(undefined, each) ?? { id: undefined, ssrc: each, dual });
        if (grantedUsers?.[index] !== ANONYMOUS) talker.id ??= grantedUsers?.[index];
        return talker;
      });
    } else if (dual || hasBit(message, FloorIndicator.multiTalker)) {
      const kept = others.filter((talker) => !talker.dual);
      next = this.current.includes(named) ? this.current : [...kept, named].slice(-MAX_TALKERS);
    } else if (this.current.includes(named) && !named.dual) {
      // A repeat for the first talker of a dual floor says nothing of the second.
      next = this.current.filter((talker) => talker === named || talker.dual);
    }
    this.become(next.filter((talker) => ownSsrc === undefined || talker.ssrc !== ownSsrc));
    if (!dual) named.dual = false;
  }

  /** With bit G, only the other talker of a dual floor has ended. */
  ended(message: FloorMessage<"idle">): void {
    const partly = hasBit(message, FloorIndicator.dualFloor);
    this.become(partly && !this.weTalk() ? this.current.filter(({ dual }) => !dual) : []);
    if (!partly) this.fallIdle();
  }

  /** One of several talkers has ended, or has turned out to be us. */
  remove(id: string | undefined, ssrc: number | undefined): void {
    const gone = this.find(id, ssrc);
    this.become(this.current.filter((talker) => talker !== gone));
  }

  /** We have been granted the floor, `beside` these talkers or in their place. */
  weBegin(beside: boolean): void {
    this.idle = false;
    if (!beside) this.become([]);
  }

  /** Restarts the talker's T103, and returns its MCPTT ID. */
  heard(ssrc: number): string | undefined {
    const talker = this.find(undefined, ssrc) ?? this.current.find((each) => each.ssrc === undefined);
    if (!talker) return this.past.find((each) => each.ssrc === ssrc)?.id;
    talker.t103 =
      talker.t103?.refresh() ??
      setTimeout(() => {
        this.become(this.current.filter((each) => each !== talker));
        if (this.current.length === 0 && !this.weTalk()) this.fallIdle();
      }, T103_MS);
    return talker.id;
  }

  /** As `heard`, in a call of two, where the speech need not have the SSRC that the floor messages name. */
  heardPeer(): void {
    this.heard(this.current.at(-1)?.ssrc ?? 0);
  }

  close(): void {
    for (const { t103 } of this.current.splice(0)) clearTimeout(t103);
  }

  private find(id: string | undefined, ssrc: number | undefined): Talker | undefined {
    return this.current.find((talker) => (ssrc === undefined ? talker.id === id : talker.ssrc === ssrc));
  }

  private become(next: Talker[]): void {
    const gone = this.current.filter((talker) => !next.includes(talker));
    const come = next.filter((talker) => !this.current.includes(talker));
    this.current = next;
    for (const { t103 } of gone) clearTimeout(t103);
    this.past = [...gone, ...this.past].slice(0, MAX_PAST);
    if (next.length > 0) this.idle = false;
    for (const { id } of come) this.events.emit("talker", id);
    if (gone.length + come.length > 0) this.events.emit("talkers", this.ids);
  }

  private fallIdle(): void {
    if (this.idle) return;
    this.idle = true;
    this.events.emit("idle");
  }
}
