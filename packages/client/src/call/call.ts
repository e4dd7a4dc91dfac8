import { EventEmitter } from "node:events";
import { infoPart, type Location, type McpttInfo } from "@mcptt/mcptt";
import { isSuccess } from "@mcptt/sip";
import type { Context } from "../context.ts";
import { deferred } from "../deferred.ts";
import { FloorError, RefusedError } from "../errors.ts";
import type { MediaEvents } from "../media/call-media.ts";
import type { FloorState } from "../media/floor-participant.ts";
import type { Frames } from "../media/speech.ts";
import {
  cancelling,
  locationParts,
  type Priority,
  type PriorityRequest,
  raising,
  resourcePriority,
} from "../priority/indicators.ts";
import { Roster } from "./roster.ts";
import type { EndReason, Session } from "./session.ts";

export interface CallEvents extends MediaEvents {
  ended: [reason: EndReason];
  /** Who is in the call now. It comes only after `watchParticipants`. */
  participants: [users: string[]];
  /** A private call's emergency has begun or ended. A group's is the radio's `priority` event. */
  priority: [priority: Priority | undefined];
}

export interface CallDetails {
  group: string | undefined;
  /** The MCPTT ID of who invited us; ours in a call that we made. */
  caller: string | undefined;
  /** The MCPTT warnings of the 2xx, such as 123 on joining a call in progress. */
  warnings: { code: number; text: string }[];
  chat: boolean;
  broadcast: boolean;
  /** We were answered before any member had, and the server holds our speech until one does. */
  unconfirmed: boolean;
}

/** A call that this radio is in. No event comes before whoever made or was given the call can listen. */
export class Call extends EventEmitter<CallEvents> implements CallDetails {
  readonly group: string | undefined;
  readonly caller: string | undefined;
  readonly warnings: CallDetails["warnings"];
  readonly chat: boolean;
  readonly broadcast: boolean;
  readonly unconfirmed: boolean;
  /** The MCPTT session identity, by which the call can be re-joined. */
  readonly session: string;
  readonly ended: Promise<EndReason>;
  readonly #context: Context;
  readonly #session: Session;
  #watching: { roster: Roster; started: Promise<void> } | undefined;

  constructor(
    context: Context,
    session: Session,
    { group, caller, warnings, chat, broadcast, unconfirmed }: CallDetails,
  ) {
    super();
    this.group = group;
    this.caller = caller;
    this.warnings = warnings;
    this.chat = chat;
    this.broadcast = broadcast;
    this.unconfirmed = unconfirmed;
    this.session = session.conversation.dialog.remoteTarget;
    this.#context = context;
    this.#session = session;
    const ended = deferred<EndReason>();
    this.ended = ended.promise;
    session.media.events = this as EventEmitter;
    if (group) session.onNews = (request): void => context.priorities.told(group, request);
    session.onEnd = (reason): void => {
      this.#watching?.roster.stop();
      ended.resolve(reason);
      this.emit("ended", reason);
    };
  }

  /** The state of the call's group. The radio's `priority` event tells of a change. */
  get priority(): Priority | undefined {
    return this.group === undefined ? undefined : this.#context.priorities.of(this.group);
  }

  get floorState(): FloorState {
    return this.#session.media.floor.state;
  }

  /** The MCPTT ID of the other radio that holds the floor: of several, the latest. */
  get talker(): string | undefined {
    return this.talkers.at(-1);
  }

  /** The other radios that hold the floor, earliest first. One that asked for privacy is undefined. */
  get talkers(): (string | undefined)[] {
    return this.#session.media.floor.talkers.ids;
  }

  /**
   * Resolves when the floor is ours, after a wait in the queue if need be. Rejects with a FloorError.
   * `priority` can only lower the user's own.
   */
  async requestFloor({ priority }: { priority?: number } = {}): Promise<void> {
    if (this.floorState === "ended") throw new FloorError("ended");
    if (this.#hasFloorControl) await this.#session.media.floor.request(priority);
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
    this.#session.media.floor.takeUp();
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

  /** Makes it an emergency or imminent peril call (TS 24.379 10.1.1.2.1.3 and 10.1.1.2.1.5). */
  async upgrade(priority: Priority, { alert, location }: Omit<PriorityRequest, "priority"> = {}): Promise<void> {
    await this.#changePriority(`The ${priority} call`, raising({ priority, alert }), priority, location);
  }

  /** 10.1.1.2.1.4 and 10.1.1.2.1.5. The call goes on. With `alert`, the user's own alert is cancelled too. */
  async cancelPriority({ alert = false }: { alert?: boolean } = {}): Promise<void> {
    const priority = this.priority ?? "emergency";
    const asked = { ...cancelling(priority), ...(alert && priority === "emergency" && { alert: false }) };
    await this.#changePriority(`Cancelling the ${priority}`, asked, "normal");
  }

  /** Resolves with the MCPTT IDs of those in the call. From then on, `participants` events tell of changes. */
  async watchParticipants(): Promise<string[]> {
    if (this.floorState === "ended") throw new Error("The call has ended");
    if (!this.#watching) {
      const roster = new Roster(this.#context.agent, this.session, this.group, (users) =>
        this.emit("participants", users),
      );
      this.#watching = { roster, started: roster.start() };
      this.#watching.started.catch(() => {
        roster.stop();
        this.#watching = undefined;
      });
    }
    const { roster, started } = this.#watching;
    await started;
    return [...roster.users];
  }

  /** The call ends here at once; the promise waits for the server. */
  hangUp(): Promise<void> {
    return this.#session.hangUp();
  }

  async #changePriority(
    what: string,
    asked: McpttInfo,
    level: Priority | "normal",
    location?: Location,
  ): Promise<void> {
    const { agent, identity, priorities } = this.#context;
    const { group } = this;
    if (!group) throw new Error("The call has no group");
    const about = { sessionType: this.chat ? "chat" : "prearranged", requestUri: group, clientId: identity.clientId };
    const content = {
      headers: { "resource-priority": resourcePriority(agent.options, level) },
      parts: [infoPart({ ...about, ...asked }), ...locationParts(location, level === "emergency")],
    };
    priorities.asking(group, asked);
    const response = await this.#session.reinvite(content, { urgent: true });
    priorities.answered(group, asked, response);
    if (!isSuccess(response)) throw new RefusedError(`${what} in ${group}`, response);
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
