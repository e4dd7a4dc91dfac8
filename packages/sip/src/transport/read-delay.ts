/** A quiet socket has no queue, and sends no probes. */
const DATAGRAMS_PER_PROBE = 128;
const READING_LIFE = 250;
export const PROBE_BYTES = 4;

/** How long datagrams wait in the kernel before we read them, found by sending one to ourselves now and then. */
export class ReadDelay {
  #datagrams = 0;
  #sent = 0;
  #received = 0;
  #reading = { at: -Infinity, milliseconds: 0 };
  readonly #sentAt = new Map<number, number>();

  constructor(private readonly sendToSelf: (probe: Buffer) => void) {}

  /** Infinite while the kernel is dropping datagrams. */
  get milliseconds(): number {
    return performance.now() - this.#reading.at < READING_LIFE ? this.#reading.milliseconds : 0;
  }

  onDatagram(): void {
    if (++this.#datagrams % DATAGRAMS_PER_PROBE !== 0) return;
    const probe = Buffer.alloc(PROBE_BYTES);
    this.#sent = (this.#sent + 1) & 0xffff;
    probe.writeUInt32BE(this.#sent);
    this.#sentAt.set(this.#sent, performance.now());
    this.sendToSelf(probe);
  }

  onProbe(probe: Buffer): void {
    const number = probe.readUInt32BE();
    const sentAt = this.#sentAt.get(number);
    if (sentAt === undefined) return;
    const at = performance.now();
    const noneLost = number === ((this.#received + 1) & 0xffff);
    this.#reading = { at, milliseconds: noneLost ? at - sentAt : Infinity };
    this.#received = number;
    this.#sentAt.delete(number);
  }
}
