import { counter, type Reading } from "@mcptt/runtime";

const received = counter({ name: "mcptt.rtp.packets.received", help: "RTP packets from signalled parties." }).of();
export const lost: Reading = counter({ name: "mcptt.rtp.packets.lost", help: "Gaps in their sequence numbers." }).of();
export const sent: Reading = counter({ name: "mcptt.rtp.packets.sent", help: "RTP packets to listeners." }).of();

/** A packet that is overtaken by this many is as good as lost. */
const REORDER_WINDOW = 8;
/** After a longer silence or a greater jump, the sender is taken to have begun anew (RFC 3550 A.1). */
const MAX_SILENCE_MS = 2000;
const MAX_JUMP = 100;

/** Counts one leg's packets and those that never came. It allocates nothing. */
export class LossMeter {
  #ssrc = -1;
  #highest = 0;
  #heardAt = -Infinity;
  /** Bit N is set while the packet N before the highest is awaited. */
  #awaited = 0;

  note(ssrc: number, sequence: number, now: number): void {
    received.value++;
    const ahead = ((sequence - this.#highest) << 16) >> 16;
    if (ssrc !== this.#ssrc || now - this.#heardAt > MAX_SILENCE_MS || Math.abs(ahead) > MAX_JUMP) {
      for (; this.#awaited > 0; this.#awaited >>= 1) lost.value += this.#awaited & 1;
      this.#ssrc = ssrc;
      this.#highest = sequence;
    } else if (ahead > 0) {
      for (let step = ahead; step > 0; step--) {
        this.#awaited = (this.#awaited << 1) | (step > 1 ? 1 : 0);
        lost.value += this.#awaited >> REORDER_WINDOW;
        this.#awaited &= (1 << REORDER_WINDOW) - 1;
      }
      this.#highest = sequence;
    } else if (-ahead < REORDER_WINDOW) {
      this.#awaited &= ~(1 << -ahead);
    }
    this.#heardAt = now;
  }
}
