/** Each turn reads up to 32 packets from a socket, so this many turns empty its buffer. */
const MAX_TURNS = 16;

/**
 * Speech and floor control come on two sockets, so a Floor Release can be read before speech that arrived ahead of it.
 * This holds the release, and the floor messages behind it, until a turn of the event loop has brought no more speech.
 */
export class LastWords {
  #held: { endsBurst(): boolean; deliver(): void }[] = [];
  #spoken = false;

  heardSpeech(): void {
    this.#spoken = true;
  }

  inOrder(endsBurst: () => boolean, deliver: () => void): void {
    if (this.#held.length === 0 && !endsBurst()) {
      deliver();
    } else if (this.#held.push({ endsBurst, deliver }) === 1) {
      // The rest of this turn proves nothing: its sockets were polled before the release was read.
      this.#spoken = true;
      this.#wait(MAX_TURNS);
    }
  }

  #wait(turns: number): void {
    setImmediate(() => {
      if (this.#spoken && turns > 0) {
        this.#spoken = false;
        this.#wait(turns - 1);
        return;
      }
      const [release, ...behind] = this.#held;
      this.#held = [];
      release?.deliver();
      for (const { endsBurst, deliver } of behind) this.inOrder(endsBurst, deliver);
    });
  }
}
