import { EventEmitter } from "node:events";
import { deferred } from "../deferred.ts";
import { FloorError } from "../errors.ts";
import type { MediaEvents } from "../media/call-media.ts";
import type { FloorState } from "../media/floor-participant.ts";
import type { Frames } from "../media/speech.ts";
import type { EndReason, Session } from "./session.ts";

export interface CallEvents extends MediaEvents {
  ended: [reason: EndReason];
}

export interface CallDetails {
  group: string | undefined;
  /** The MCPTT ID of who invited us; ours in a call that we made. */
  caller: string | undefined;
  /** The MCPTT warnings of the 2xx, such as 123 on joining a call in progress. */
  warnings: { code: number; text: string }[];
}

/** A call that this radio is in. No event comes before whoever made or was given the call can listen. */
export class Call extends EventEmitter<CallEvents> implements CallDetails {
  readonly group: string | undefined;
  readonly caller: string | undefined;
  readonly warnings: CallDetails["warnings"];
  readonly ended: Promise<EndReason>;
  readonly #session: Session;

  constructor(session: Session, { group, caller, warnings }: CallDetails) {
    super();
    this.group = group;
    this.caller = caller;
    this.warnings = warnings;
    this.#session = session;
    const ended = deferred<EndReason>();
    this.ended = ended.promise;
    session.media.events = this as EventEmitter;
    session.onEnd = (reason): void => {
      ended.resolve(reason);
      this.emit("ended", reason);
    };
  }

  get floorState(): FloorState {
    return this.#session.media.floor.state;
  }

  /** The MCPTT ID of the other radio that holds the floor. */
  get talker(): string | undefined {
    const { holder } = this.#session.media.floor;
    return typeof holder === "object" ? holder.id : undefined;
  }

  /** Resolves when the floor is ours, after a wait in the queue if need be. Rejects with a FloorError. */
  async requestFloor(): Promise<void> {
    if (this.floorState === "ended") throw new FloorError("ended");
    if (this.#hasFloorControl) await this.#session.media.floor.request();
  }

  /** Gives up the floor, or the request for it. */
  releaseFloor(): Promise<void> {
    return this.#session.media.floor.release();
  }

  /** The answer comes as a `queued` event. */
  askQueuePosition(): void {
    this.#session.media.floor.askQueuePosition();
  }

  /** Sends a frame every 20 ms while we hold the floor, and resolves with the number sent. */
  send(frames: Frames, { ignoreFloor = false }: { ignoreFloor?: boolean } = {}): Promise<number> {
    const unchecked = (): boolean => (ignoreFloor || !this.#hasFloorControl) && this.floorState !== "ended";
    const allowed = (): boolean => this.floorState === "has-permission" || unchecked();
    return this.#session.media.speech.send(frames, allowed, () => this.#regainFloor());
  }

  /** Takes the floor, sends, and releases it. Fewer frames than were given are sent if the floor is lost. */
  async talk(frames: Frames): Promise<number> {
    await this.requestFloor();
    try {
      return await this.send(frames);
    } finally {
      // Another talk() that is still sending keeps the floor.
      if (!this.#session.media.speech.sending) await this.releaseFloor();
    }
  }

  /** The call ends here at once; the promise waits for the server. */
  hangUp(): Promise<void> {
    return this.#session.hangUp();
  }

  /** The button is still down, so a floor that the server has forgotten is asked for again. */
  async #regainFloor(): Promise<boolean> {
    const { floor } = this.#session.media;
    if (!floor.forgotten) return false;
    floor.forgotten = false;
    return floor.request().then(
      () => true,
      () => false,
    );
  }

  get #hasFloorControl(): boolean {
    return this.#session.media.remote?.floor !== undefined;
  }
}
