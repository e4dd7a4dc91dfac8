import { randomInt } from "node:crypto";
import { DenyCause, type FloorMessage } from "@mcptt/mcptt";
import { nameOf } from "../floor-control/messages.ts";
import {
  ENTRY_REPEAT_MS,
  type Floor,
  type FloorOutputs,
  isClientMessage,
  type Joiner,
  type Member,
  type Policy,
  type Talker,
} from "../floor-control/model.ts";
import { sameTrack } from "../floor-control/remote-clients.ts";
import { Timers } from "../floor-control/timers.ts";
import { askImplicitly, CLIENT, enter, refuse, turnAway, withdraw } from "./client.ts";
import { enterIdle, fromControlling, speechFromControlling } from "./controlling.ts";
import { hasRoom, statusMessage } from "./messages.ts";
import type { Client, Speaker, Status } from "./model.ts";

type TimerName = "repeat" | "entry" | "silence" | "stragglers";

/**
 * The non-controlling function of one call (TS 24.380 6.5): it stands between its clients and the controlling function,
 * and arbitrates nothing. Like `FloorCall`, it does no I/O and reads no clock.
 */
export class FloorRelay implements Floor {
  readonly started = true;
  sequence = 0;
  policy: Policy;
  status: Status = {};
  speaker: Speaker | undefined;
  readonly ssrc: number;
  readonly controlling: Member;
  readonly outputs: FloorOutputs;
  readonly timers = new Timers<Client | FloorRelay, TimerName>();
  readonly #clients = new Map<string, Client>();
  readonly #references = new Map<number | undefined, Client>();
  /** During an announcement, the message for clients with and without mc_queueing. */
  #shared: Map<boolean, FloorMessage> | undefined;
  #now = 0;
  #bursts = 0;

  constructor(ssrc: number, policy: Policy, outputs: FloorOutputs, controlling: Member) {
    this.ssrc = ssrc;
    this.policy = policy;
    this.outputs = outputs;
    this.controlling = controlling;
  }

  get talkers(): string[] {
    return this.speaker ? [this.speaker.member.id] : [];
  }

  isForemost(id: string): boolean {
    return this.speaker?.member.id === id;
  }

  join(joiners: readonly Joiner[], now: number): void {
    this.#now = now;
    for (const { member, implicit, replaying } of joiners) {
      if (member.role === "controlling") continue;
      const reference = this.#newReference();
      const client: Client = {
        member,
        state: "has no permission",
        reference,
        trackInfo: undefined,
        asked: false,
        replaying,
      };
      this.#clients.set(member.id, client);
      this.#references.set(reference, client);
      if (implicit) askImplicitly(this, client);
      this.#inform(client);
      this.start(client, "entry", ENTRY_REPEAT_MS);
    }
  }

  leave(ids: readonly string[], now: number): void {
    for (const id of ids) {
      const client = this.#input(id, now);
      if (!client) continue;
      withdraw(this, client);
      this.timers.stopAll(client);
      this.#clients.delete(id);
      this.#references.delete(client.reference);
    }
  }

  change(member: Member, now: number): void {
    const client = this.#input(member.id, now);
    if (!client) return;
    client.member = member;
    if (!member.receiveOnly) return;
    turnAway(this, client, DenyCause.receiveOnly);
    withdraw(this, client);
  }

  upgrade(id: string, now: number): void {
    const client = this.#input(id, now);
    if (client) askImplicitly(this, client);
  }

  receive(id: string, message: FloorMessage, now: number): void {
    const from = this.#input(id, now);
    if (id === this.controlling.id) fromControlling(this, message);
    if (!from || !isClientMessage(message)) return;
    this.timers.stop(from, "entry");
    if (message.trackInfo && !hasRoom(message.trackInfo)) {
      if (message.type === "request") refuse(this, { ...from, trackInfo: message.trackInfo }, "deny", DenyCause.other);
      return;
    }
    // One client has one place in the queue, whatever references it makes up.
    if (from.member.role !== "non-controlling" && !sameTrack(from.trackInfo, message.trackInfo)) withdraw(this, from);
    from.trackInfo = message.trackInfo;
    CLIENT[from.state].message(this, from, message);
  }

  replay(id: string, talker: Talker | undefined, now: number): void {
    const client = this.#input(id, now);
    if (!client || client.replaying === talker) return;
    client.replaying = talker;
    this.#inform(client);
  }

  media(id: string, now: number, ssrc: number): boolean {
    const from = this.#input(id, now);
    if (!from) return id === this.controlling.id && speechFromControlling(this, ssrc);
    CLIENT[from.state].media?.(this, from);
    return from.state === "has permission";
  }

  moved(id: string, now: number): void {
    const client = this.#input(id, now);
    if (client) this.#inform(client);
  }

  expire(now: number): void {
    this.#now = now;
    this.timers.expire(now, ({ name, owner, count }) => {
      if (owner instanceof FloorRelay) {
        if (name === "silence") enterIdle(this, this.status.indicator);
      } else if (name === "repeat") {
        CLIENT[owner.state].repeat?.(this, owner, count);
      } else {
        this.#inform(owner);
        if (count === 1) this.start(owner, "entry", this.policy.durations.T20, count + 1);
      }
    });
  }

  resign(): void {
    for (const client of this.#clients.values()) turnAway(this, client, DenyCause.other);
    this.endSpeech();
  }

  newAudioSsrc(): number {
    return (this.ssrc + ++this.#bursts) >>> 0;
  }

  // The rest is for the tables.

  clientAt(reference: number | undefined): Client | undefined {
    return this.#references.get(reference);
  }

  start(owner: Client | FloorRelay, name: TimerName, ms: number, count?: number): void {
    this.timers.start(owner, name, this.#now + ms, count);
  }

  beginSpeech(speaker: Speaker): void {
    this.endSpeech();
    if (speaker.client) speaker.client.asked = true;
    this.speaker = speaker;
    this.heardSpeech();
    this.outputs.happened({ kind: "granted", member: speaker.member, audioSsrc: speaker.audioSsrc });
  }

  /** The controlling function's T1 should end a silence. If its word never comes, the floor is not left taken. */
  heardSpeech(): void {
    this.start(this, "silence", 2 * this.policy.durations.T1);
  }

  endSpeech(): void {
    if (!this.speaker) return;
    const { member, client } = this.speaker;
    this.speaker = undefined;
    if (client) {
      client.asked = false;
      enter(this, client, "has no permission");
    }
    this.outputs.happened({ kind: "released", member });
  }

  announce(status: Status): void {
    this.status = status;
    this.#shared = new Map();
    for (const client of this.#clients.values()) if (!client.replaying) this.#inform(client);
    this.#shared = undefined;
  }

  statusFor({ member, replaying }: Client): FloorMessage {
    const talker = replaying && { name: nameOf(replaying.member), audioSsrc: replaying.audioSsrc };
    const status = talker ? { ...this.status, talker } : this.status;
    const message = this.#shared?.get(member.queueing) ?? statusMessage(this, member, status);
    this.#shared?.set(member.queueing, message);
    return message;
  }

  #inform(client: Client): void {
    CLIENT[client.state].status?.(this, client);
  }

  #newReference(): number {
    const reference = randomInt(2 ** 32);
    return this.#references.has(reference) ? this.#newReference() : reference;
  }

  #input(id: string, now: number): Client | undefined {
    this.#now = now;
    return this.#clients.get(id);
  }
}
