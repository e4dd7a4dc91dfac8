import type { Endpoint } from "./port.ts";

/** How long a latched port must be silent before another port of the same host can replace it. */
export const RELATCH_SILENCE_MS = 30_000;
const MAX_EARLY_HOSTS = 4;

const same = (a: Endpoint | undefined, b: Endpoint | undefined): boolean =>
  a?.port === b?.port && a?.address === b?.address;

/** Who one of a leg's ports listens to and sends to: the address in the SDP or, behind NAT, a learnt one (RFC 7362). */
export class Latch {
  /** Where to send. */
  peer: Endpoint | undefined;
  #signalled: Endpoint | undefined;
  #natHost: string | undefined;
  #heardAt = -Infinity;
  /** Senders from before the leg joined: a radio's first keep-alive outruns its answer. */
  #early: Endpoint[] | undefined = [];

  /** `natHost` is the only host to latch onto, if any. Returns whether `peer` has changed. */
  signal(signalled: Endpoint | undefined, natHost: string | undefined, now: number): boolean {
    const early = this.#early ?? [];
    this.#early = undefined;
    if (same(signalled, this.#signalled) && natHost === this.#natHost) return false;
    const before = this.peer;
    this.#signalled = signalled;
    this.#natHost = natHost;
    this.peer = signalled;
    this.#heardAt = -Infinity;
    for (const from of early) if (this.admits(from, now)) this.heard(from, now);
    return !same(before, this.peer);
  }

  /** Whether a packet is worth reading. */
  admits(from: Endpoint, now: number): boolean {
    if (same(from, this.peer) || same(from, this.#signalled)) return true;
    if (from.port === 0) return false;
    if (this.#early)
      return this.#early.length < MAX_EARLY_HOSTS && !this.#early.some((e) => e.address === from.address);
    return from.address === this.#natHost && now - this.#heardAt >= RELATCH_SILENCE_MS;
  }

  /** Notes an admitted packet that proved well-formed. Returns whether `peer` has changed. */
  heard(from: Endpoint, now: number): boolean {
    if (this.#early) {
      this.#early.push(from);
      return false;
    }
    this.#heardAt = now;
    if (same(from, this.peer)) return false;
    this.peer = from;
    return true;
  }
}
