/** Ten seconds of speech with its floor messages, which outlasts every Connect. */
export const MAX_HELD_PACKETS = 600;
/** A radio's socket takes this many at once with room to spare. */
const BATCH = 32;
const BATCH_GAP_MS = 5;

/** Sends in order, and holds what comes while the radio is not ready for it. */
export class Backlog {
  #held: (() => void)[] = [];
  #open = false;
  #timeout: NodeJS.Timeout | undefined;

  add(send: () => void): void {
    if (this.#open && this.#held.length === 0) send();
    else if (this.#held.length < MAX_HELD_PACKETS) this.#held.push(send);
  }

  open(): void {
    if (this.#open) return;
    this.#open = true;
    this.#drain();
  }

  /** Drops what is held, and holds again. */
  reset(): void {
    clearTimeout(this.#timeout);
    this.#held = [];
    this.#open = false;
  }

  #drain(): void {
    for (const send of this.#held.splice(0, BATCH)) send();
    if (this.#held.length > 0) this.#timeout = setTimeout(() => this.#drain(), BATCH_GAP_MS);
  }
}
