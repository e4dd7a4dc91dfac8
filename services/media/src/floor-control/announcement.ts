import { FloorIndicator, type FloorMessage } from "@mcptt/mcptt";
import type { FloorCall } from "./floor-call.ts";
import { floorIdle, floorTaken, multiTalkerTaken, talkerOf } from "./messages.ts";
import type { Grant, Participant } from "./model.ts";

/** Who has the floor, in the terms that each participant can take. Listeners of one kind share the same messages. */
export class Announcement {
  readonly #call: FloorCall;
  readonly #sameForemost: boolean;
  #ofAll: FloorMessage[] | undefined;
  #ofForemost: FloorMessage[] | undefined;

  constructor(call: FloorCall, sameForemost = false) {
    this.#call = call;
    this.#sameForemost = sameForemost;
  }

  /** Whether it changes what a listener hears. */
  concerns({ member, replaying }: Participant): boolean {
    return !replaying && (member.queueing || !this.#sameForemost);
  }

  sendTo(to: Participant): void {
    for (const message of to.grant ? this.#forTalker(to.grant) : this.#forListener(to)) {
      this.#call.outputs.send(to.member, message);
    }
  }

  #forListener(to: Participant): FloorMessage[] {
    const call = this.#call;
    const { queueing } = to.member;
    // Floor Taken would cancel the pending request of a pre-emptor that cannot be told that it is queued.
    if (!queueing && call.queue.find(to)) return [];
    if (to.member.role === "remote client") return [{ ...this.#foremost(queueing), trackInfo: to.trackInfo }];
    // 6.5.4: a non-controlling function announces its own talker.
    if (to.member.role === "non-controlling" && call.isForemost(to.member.id)) return [];
    if (to.replaying) return [floorTaken(call, to.replaying, queueing)];
    if (queueing) return this.#allTalkers();
    this.#ofForemost ??= [this.#foremost(false)];
    return this.#ofForemost;
  }

  #foremost(queueing: boolean): FloorMessage<"idle" | "taken"> {
    const call = this.#call;
    return call.foremost ? floorTaken(call, talkerOf(call.foremost), queueing) : floorIdle(call, queueing);
  }

  #forTalker(own: Grant): FloorMessage[] {
    const call = this.#call;
    const other = call.grants.find((grant) => grant !== own);
    if (!other || !own.from.member.queueing) return [];
    if (call.policy.mode === "multi-talker") return this.#allTalkers();
    return [floorTaken(call, talkerOf(other), true, FloorIndicator.dualFloor)];
  }

  #allTalkers(): FloorMessage[] {
    const call = this.#call;
    const taken = (grant: Grant): FloorMessage =>
      floorTaken(call, talkerOf(grant), true, grant.dual ? FloorIndicator.dualFloor : 0);
    if (call.grants.length === 0) this.#ofAll ??= [floorIdle(call, true)];
    this.#ofAll ??= call.policy.mode === "multi-talker" ? multiTalkerTaken(call) : call.grants.map(taken);
    return this.#ofAll;
  }
}
