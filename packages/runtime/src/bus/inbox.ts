import type { Envelope } from "@mcptt/proto/bus";
import { TRANSACTION_TIMEOUT } from "@mcptt/sip";
import { isStale } from "./outbox.ts";

/** An id is remembered for at least this long after it is done: a message's life, and slack for clocks. */
export const REPEAT_WINDOW = TRANSACTION_TIMEOUT + 8000;
/** Many, so that forgetting one does not hold up a busy process. */
const GENERATIONS = 40;

/** Ids that expire together, so that one costs no timer and no timestamp. */
interface Generation<Note> {
  since: number;
  ids: string[];
  notes: Map<string, Note>;
}

/** A receiver's memory of envelope ids: drops repeats, stale envelopes and those that are ahead of their turn. */
export class Inbox<Note = never> {
  private readonly working = new Map<string, () => void>();
  private readonly done = new Map<string, Generation<Note>>();
  /** Newest first. */
  private readonly generations: Generation<Note>[] = [];

  get size(): number {
    return this.working.size + this.done.size;
  }

  /** On "new" the caller owes a `finish` or an `abandon`. A repeat of a finished envelope is acknowledged again. */
  admit(envelope: Envelope, acknowledge: () => void): "new" | "repeat" | "ignored" {
    const { id, after } = envelope;
    if (this.done.has(id)) {
      acknowledge();
      return "repeat";
    }
    if (this.working.has(id)) {
      // The repeat may come from a new owner, and the acknowledgement must go there.
      this.working.set(id, acknowledge);
      return "ignored";
    }
    if (isStale(envelope, Date.now())) return "ignored";
    if (after && !this.working.has(after) && !this.done.has(after)) return "ignored";
    this.working.set(id, acknowledge);
    return "new";
  }

  /** Acknowledges the envelope and remembers its id. */
  finish(id: string): void {
    this.working.get(id)?.();
    this.working.delete(id);
    if (!this.done.has(id)) this.remember(id);
  }

  /** Forgets the envelope unacknowledged, so that its next repeat is new. */
  abandon(id: string): void {
    this.working.delete(id);
  }

  /** Keeps something with a finished id, for its repeats. */
  setNote(id: string, note: Note): void {
    this.remember(id).notes.set(id, note);
  }

  note(id: string): Note | undefined {
    return this.done.get(id)?.notes.get(id);
  }

  /** Call it now and then, so that an idle inbox empties too. */
  expire(): void {
    const horizon = Date.now() - REPEAT_WINDOW - REPEAT_WINDOW / GENERATIONS;
    while ((this.generations.at(-1)?.since ?? Infinity) < horizon) {
      const oldest = this.generations.pop();
      for (const id of oldest?.ids ?? []) if (this.done.get(id) === oldest) this.done.delete(id);
    }
  }

  private remember(id: string): Generation<Note> {
    const now = Date.now();
    let [newest] = this.generations;
    if (!newest || now - newest.since >= REPEAT_WINDOW / GENERATIONS) {
      this.expire();
      newest = { since: now, ids: [], notes: new Map() };
      this.generations.unshift(newest);
    }
    newest.ids.push(id);
    this.done.set(id, newest);
    return newest;
  }
}
