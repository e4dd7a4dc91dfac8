import type { FloorMessage } from "@mcptt/mcptt";
import { expect } from "vitest";
import { FloorCall } from "../src/floor-control/floor-call.ts";
import type { Implicit, Member, Policy } from "../src/floor-control/model.ts";

export const durations = { T1: 4000, T2: 30_000, T3: 3000, T4: 30_000, T7: 2000, T8: 1000, T20: 1000 };
export const policy: Policy = {
  durations,
  mode: "single",
  maxTalkers: 2,
  maxQueue: 3,
  callType: 0x8000,
  oneWay: false,
  buffering: false,
};
export type Step = (floor: Floor) => void;

/** A call on a clock of its own, with everything that it does written down in short. */
export class Floor {
  now = 0;
  sent: [to: string, message: FloorMessage][] = [];
  events: string[] = [];
  forwarded: string[] = [];
  call = new FloorCall(7, policy, {
    send: (to, message) => this.sent.push([to.id, message]),
    happened: (event) => {
      const parts = [event.kind, "member" in event && event.member.id, "cause" in event && event.cause];
      this.events.push(parts.filter(Boolean).join(" "));
    },
  });

  forget() {
    [this.sent, this.events, this.forwarded] = [[], [], []];
  }
}

/**
 * An id spells out its member: r at the start is receive-only, Q queueing, O may override, E in an emergency,
 * S must talk alone, A anonymous, and a digit the priority, which is otherwise 5.
 */
export function member(id: string, changes: Partial<Member> = {}): Member {
  const priority = Number(/\d/.exec(id)?.[0] ?? 5);
  return {
    id,
    user: id,
    receiveOnly: id.startsWith("r"),
    negotiatedPriority: priority,
    maxPriority: priority,
    queueing: id.includes("Q"),
    mayOverride: id.includes("O"),
    inEmergency: id.includes("E"),
    multiTalker: !id.includes("S"),
    anonymous: id.includes("A"),
    ...changes,
  };
}

export const configure =
  (changes: Partial<Policy>): Step =>
  ({ call }) => {
    call.policy = { ...call.policy, ...changes };
  };
export const change =
  (id: string, changes: Partial<Member>): Step =>
  ({ call, now }) =>
    call.change(member(id, changes), now);
export const upgrade =
  (id: string): Step =>
  ({ call, now }) =>
    call.upgrade(id, now);

/** Each is an id, or "ID accepted" or "ID granted" for an implicit request. */
export const join =
  (...joiners: string[]): Step =>
  ({ call, now }) =>
    call.join(
      joiners
        .map((text) => text.split(" "))
        .map(([id, implicit]) => ({ member: member(id), implicit: implicit as Implicit })),
      now,
    );
export const leave =
  (...ids: string[]): Step =>
  ({ call, now }) =>
    call.leave(ids, now);
export const forbid = (id: string) => change(id, { receiveOnly: true });
export const move =
  (id: string): Step =>
  ({ call, now }) =>
    call.moved(id, now);
export const send =
  (id: string, type: FloorMessage["type"], fields = {}): Step =>
  ({ call, now }) =>
    call.receive(id, { type, ssrc: 1, ...fields }, now);
export const request = (id: string, fields = {}) => send(id, "request", fields);
export const release = (id: string, fields = {}) => send(id, "release", fields);
export const speak =
  (id: string): Step =>
  (floor) => {
    if (floor.call.media(id, floor.now)) floor.forwarded.push(id);
  };
export const wait =
  (ms: number): Step =>
  (floor) => {
    const until = floor.now + ms;
    while (floor.call.timers.wakeAt <= until) {
      floor.now = floor.call.timers.wakeAt;
      floor.call.expire(floor.now);
    }
    floor.now = until;
  };
export const speakFor =
  (id: string, seconds: number): Step =>
  (floor) => {
    for (let second = 0; second < seconds; second++) for (const step of [speak(id), wait(1000)]) step(floor);
  };

function brief([to, message]: [string, FloorMessage]) {
  const { reject, grantedUsers, grantedParty, userId, queueInfo, indicator = 0 } = message as Record<string, never>;
  const detail = reject?.cause ?? grantedUsers?.join("+") ?? grantedParty ?? userId ?? queueInfo?.position;
  const type = { queuePositionInfo: "position", releaseMultiTalker: "ended" }[message.type as string] ?? message.type;
  return [`${to}:`, type, detail, indicator & 0x200 && "G", indicator & 0x80 && "I"].filter(Boolean).join(" ");
}

export function given(...history: Step[]) {
  const floor = new Floor();
  for (const step of history) step(floor);
  floor.forget();
  return {
    when(...steps: Step[]) {
      for (const step of steps) step(floor);
      const outcome = {
        floor,
        thenSends(...messages: string[]) {
          expect(floor.sent.map(brief)).toEqual(messages);
          return outcome;
        },
        thenReports(...events: string[]) {
          expect(floor.events).toEqual(events);
          return outcome;
        },
        thenForwards(...talkers: string[]) {
          expect(floor.forwarded).toEqual(talkers);
          return outcome;
        },
      };
      return outcome;
    },
  };
}
