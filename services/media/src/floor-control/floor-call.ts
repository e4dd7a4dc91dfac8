import { DenyCause, type FloorMessage, RevokeCause } from "@mcptt/mcptt";
import { dequeue, settle, withdraw } from "./arbitration.ts";
import { GENERAL, type GeneralInputs } from "./general.ts";
import { removeGrant } from "./grants.ts";
import { floorRefusal, releaseAck } from "./messages.ts";
import {
  type Durations,
  type Floor,
  type FloorOutputs,
  type GeneralState,
  type Grant,
  isClientMessage,
  type Joiner,
  type Member,
  type Participant,
  type Policy,
  type Talker,
} from "./model.ts";
import { completeEntry, PARTICIPANT, type ParticipantInputs, repeatEntry } from "./participant.ts";
import { effectivePriority } from "./priority.ts";
import { Queue } from "./queue.ts";
import { isRemote, remoteClient, remoteClientsOf } from "./remote-clients.ts";
import { Timers } from "./timers.ts";

interface TimerOwners {
  T1: Grant;
  T2: Grant;
  T3: Grant;
  T20: Grant;
  T4: FloorCall;
  T7: FloorCall;
  T8: Participant;
  entry: Participant;
}
type TimerName = keyof TimerOwners;
type Expiry<Name extends TimerName> = (call: FloorCall, owner: TimerOwners[Name], count: number) => void;

const EXPIRY: { [Name in TimerName]: Expiry<Name> } = {
  T1: (call, grant) => call.of(grant).T1?.(call, grant),
  T2: (call, grant) => call.of(grant).T2?.(call, grant),
  T3: (call, grant) => call.of(grant).T3?.(call, grant),
  T20: (call, grant, count) => call.of(grant).T20?.(call, grant, count),
  T4: (call) => call.g.T4?.(call),
  T7: (call, _owner, count) => call.g.T7?.(call, count),
  T8: (call, participant, count) => call.u(participant).T8?.(call, participant, count),
  entry: repeatEntry,
};

/**
 * The floor control server of one call: the state behind the tables G and U, and the inputs to them. It does no I/O
 * and reads no clock, so the same inputs give the same outputs. State changes in place, so speech allocates nothing.
 */
export class FloorCall implements Floor {
  state: GeneralState = "Start-stop";
  /** Oldest first. */
  readonly grants: Grant[] = [];
  /** The one talker for those who can follow only one. */
  foremost: Grant | undefined;
  /** A grant has begun or ended since the participants were last told. */
  talkersChanged = false;
  readonly queue = new Queue();
  sequence = 0;
  policy: Policy;
  readonly ssrc: number;
  readonly outputs: FloorOutputs;
  readonly participants = new Map<string, Participant>();
  readonly timers = new Timers<TimerOwners[TimerName], TimerName>();
  #now = 0;
  #grants = 0;

  constructor(ssrc: number, policy: Policy, outputs: FloorOutputs) {
    this.ssrc = ssrc;
    this.policy = policy;
    this.outputs = outputs;
  }

  get started(): boolean {
    return this.state !== "Start-stop";
  }

  get talkers(): string[] {
    return this.grants.map(({ from }) => from.member.id);
  }

  isForemost(id: string): boolean {
    return this.foremost?.from.member.id === id;
  }

  /** All are present before any implicit request is arbitrated, and a floor promised in SDP goes first. */
  join(joiners: readonly Joiner[], now: number): void {
    if (joiners.length === 0) return;
    this.#now = now;
    const entries = joiners.map(({ member, implicit, replaying }) => {
      const from: Participant = {
        member,
        state: "Start-stop",
        trackInfo: undefined,
        revokeCause: 0,
        grant: undefined,
        replaying,
      };
      this.participants.set(member.id, from);
      return { from, priority: member.maxPriority, implicit };
    });
    for (const form of ["granted", "accepted"]) {
      for (const entry of entries) if (entry.implicit === form) this.u(entry.from).request?.(this, entry);
    }
    this.g.joined?.(this);
    for (const { from, implicit } of entries) completeEntry(this, from, implicit);
  }

  /** All are gone before the floor is passed on (6.3.4.4.11). */
  leave(ids: readonly string[], now: number): void {
    this.#now = now;
    const leavers = ids.flatMap((id) => this.participants.get(id) ?? []).flatMap((leg) => this.#withClients(leg));
    for (const { member } of leavers) this.participants.delete(member.id);
    for (const leaver of leavers) {
      this.timers.stopAll(leaver);
      dequeue(this, leaver);
      if (leaver.grant) removeGrant(this, leaver.grant);
    }
    settle(this);
  }

  change(member: Member, now: number): void {
    const participant = this.#input(member.id, now);
    if (!participant) return;
    participant.member = member;
    for (const each of this.#withClients(participant)) {
      if (each !== participant) each.member = { ...each.member, receiveOnly: member.receiveOnly };
      this.#changed(each);
    }
  }

  #changed(participant: Participant): void {
    const { grant, member } = participant;
    if (member.receiveOnly && grant) this.of(grant).forbidden?.(this, grant);
    const waiting = this.queue.find(participant);
    if (waiting && member.receiveOnly) withdraw(this, waiting, DenyCause.receiveOnly);
    if (waiting) settle(this);
  }

  /** The implicit request of a re-INVITE that raised the call's priority (6.3.5.3.9, 6.3.5.4.8). */
  upgrade(id: string, now: number): void {
    const from = this.#input(id, now);
    if (from && !from.member.role)
      this.u(from).request?.(this, { from, priority: from.member.maxPriority, implicit: "accepted" });
  }

  receive(id: string, message: FloorMessage, now: number): void {
    const leg = this.#input(id, now);
    if (!leg || !isClientMessage(message)) return;
    const from = leg.member.role === "non-controlling" ? remoteClient(this, leg.member, message) : leg;
    from.trackInfo = message.trackInfo;
    this.timers.stop(from, "entry");
    if (message.type === "request") {
      this.u(from).request?.(this, { from, priority: effectivePriority(from.member, message.priority) });
    } else if (message.type === "release") {
      if (message.ackRequired) this.outputs.send(from.member, releaseAck(this, from));
      this.u(from).release?.(this, from);
    } else {
      this.u(from).positionRequest?.(this, from);
    }
  }

  /** A participant begins to hear this talker's buffered speech or, with none, has caught up. */
  replay(id: string, talker: Talker | undefined, now: number): void {
    const participant = this.#input(id, now);
    if (!participant || participant.replaying === talker) return;
    participant.replaying = talker;
    if (!participant.grant) this.u(participant).uninformed?.(this, participant);
  }

  /** Speech has come from a participant. Returns whether it is to be forwarded. */
  media(id: string, now: number): boolean {
    const leg = this.#input(id, now);
    if (!leg) return false;
    const [first] = this.grants;
    const from = first && isRemote(first) && first.from.member.id === id ? first.from : leg;
    this.u(from).media?.(this, from);
    return from.grant !== undefined;
  }

  /** A participant's floor messages now go to another address. */
  moved(id: string, now: number): void {
    const participant = this.#input(id, now);
    if (participant) this.u(participant).uninformed?.(this, participant);
  }

  restored(now: number): void {
    this.#now = now;
    this.g.restored?.(this);
  }

  /** To be called at `timers.wakeAt`. */
  expire(now: number): void {
    this.#now = now;
    this.timers.expire(now, ({ name, owner, count }) => (EXPIRY[name] as Expiry<TimerName>)(this, owner, count));
  }

  resign(): void {
    for (const entry of [...this.queue.entries]) withdraw(this, entry, DenyCause.other);
    for (const grant of [...this.grants]) {
      this.outputs.send(grant.from.member, floorRefusal(this, "revoke", grant.from, RevokeCause.noPermission));
      removeGrant(this, grant);
    }
  }

  // The rest is for the tables.

  get g(): GeneralInputs {
    return GENERAL[this.state];
  }

  of(grant: Grant): GeneralInputs {
    return GENERAL[grant.state];
  }

  u(participant: Participant): ParticipantInputs {
    return PARTICIPANT[participant.state];
  }

  start<Name extends keyof Durations>(owner: TimerOwners[Name], name: Name, count?: number): void {
    this.startFor(this.policy.durations[name], owner, name, count);
  }

  startFor<Name extends TimerName>(ms: number, owner: TimerOwners[Name], name: Name, count?: number): void {
    this.timers.start(owner, name, this.#now + ms, count);
  }

  timeLeft<Name extends TimerName>(owner: TimerOwners[Name], name: Name): number | undefined {
    const timer = this.timers.get(owner, name);
    return timer && timer.deadline - this.#now;
  }

  /** Each burst is a stream of its own, so that a listener never sees one SSRC with two talkers' sequence numbers. */
  newAudioSsrc(): number {
    return (this.ssrc + ++this.#grants) >>> 0;
  }

  #withClients(leg: Participant): Participant[] {
    return leg.member.role === "non-controlling" ? [leg, ...remoteClientsOf(this, leg.member.id)] : [leg];
  }

  #input(id: string, now: number): Participant | undefined {
    this.#now = now;
    return this.participants.get(id);
  }
}
