import type { FloorRequest, Participant } from "./model.ts";
import { byRank } from "./priority.ts";

export interface Waiting extends FloorRequest {
  readonly arrival: number;
  /** It waits only for a revoked talker to stop. */
  preEmptive: boolean;
  /** It could not be granted at once, and has been reported as queued. */
  waited: boolean;
  /** The position that it was last told. */
  told: number | undefined;
}

/** The requests that wait for the floor (TS 24.380 6.3.5.4.4): pre-emptive ones first, then by rank, then by arrival. */
export class Queue {
  readonly entries: Waiting[] = [];
  #arrivals = 0;

  find(participant: Participant): Waiting | undefined {
    return this.entries.find(({ from }) => from === participant);
  }

  /** A request that is repeated at its priority keeps its place. */
  put(request: FloorRequest, preEmptive: boolean): Waiting {
    const earlier = this.remove(request.from);
    const arrival = earlier?.priority === request.priority ? earlier.arrival : ++this.#arrivals;
    const entry: Waiting = { ...request, arrival, preEmptive, waited: earlier?.waited ?? false, told: undefined };
    this.entries.push(entry);
    this.sort();
    return entry;
  }

  remove(participant: Participant): Waiting | undefined {
    const entry = this.find(participant);
    if (entry) this.entries.splice(this.entries.indexOf(entry), 1);
    return entry;
  }

  sort(): void {
    this.entries.sort((a, b) => Number(b.preEmptive) - Number(a.preEmptive) || byRank(a, b) || a.arrival - b.arrival);
  }
}
