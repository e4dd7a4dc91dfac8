import type { Envelope } from "@mcptt/proto/bus";
import { TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { isStale } from "./outbox.ts";

/** An id is remembered for at least this long after it is done: a message's life, and slack for clocks. */
export const REPEAT_WINDOW = TRANSACTION_TIMEOUT + 8000;
const GENERATIONS = 4;

/** A receiver's memory of envelope ids: drops repeats, stale envelopes and those that are ahead of their turn. */
export class Inbox<Note = never> {
  private readonly working = new Map<string, () => void>();
  /** Newest first. Whole generations are dropped, so an id costs no timer and no timestamp. */
  private readonly generations: { since: number; done: Map<string, Note | undefined> }[] = [];

  get size(): number {
    return this.generations.reduce((sum, { done }) => sum + done.size, this.working.size);
  }

  /** On "new" the caller owes a `finish` or an `abandon`. A repeat of a finished envelope is acknowledged again. */
  admit(envelope: Envelope, acknowledge: () => void): "new" | "repeat" | "ignored" {
    const { id, after } = envelope;
    if (this.generationOf(id)) {
      acknowledge();
      return "repeat";
    }
    if (this.working.has(id)) {
      // The repeat may come from a new owner, and the acknowledgement must go there.
      this.working.set(id, acknowledge);
      return "ignored";
    }
    if (isStale(envelope, Date.now())) return "ignored";
    if (after && !this.working.has(after) && !this.generationOf(after)) return "ignored";
    this.working.set(id, acknowledge);
    return "new";
  }

  /** Acknowledges the envelope and remembers its id. */
  finish(id: string): void {
    this.working.get(id)?.();
    this.working.delete(id);
    if (!this.generationOf(id)) this.newest().set(id, undefined);
  }

  /** Forgets the envelope unacknowledged, so that its next repeat is new. */
  abandon(id: string): void {
    this.working.delete(id);
  }

  /** Keeps something with a finished id, for its repeats. */
  setNote(id: string, note: Note): void {
    this.newest().set(id, note);
  }

  note(id: string): Note | undefined {
    return this.generationOf(id)?.get(id);
  }

  /** Call it now and then, so that an idle inbox empties too. */
  expire(): void {
    const horizon = Date.now() - REPEAT_WINDOW - REPEAT_WINDOW / GENERATIONS;
    while ((this.generations.at(-1)?.since ?? Infinity) < horizon) this.generations.pop();
  }

  private generationOf(id: string): Map<string, Note | undefined> | undefined {
    for (const { done } of this.generations) if (done.has(id)) return done;
    return undefined;
  }

  private newest(): Map<string, Note | undefined> {
    const now = Date.now();
    let [newest] = this.generations;
    if (!newest || now - newest.since >= REPEAT_WINDOW / GENERATIONS) {
      this.expire();
      newest = { since: now, done: new Map() };
      this.generations.unshift(newest);
    }
    return newest.done;
  }
}
