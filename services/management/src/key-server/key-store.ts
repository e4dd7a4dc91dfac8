import { setImmediate as nextTurn } from "node:timers/promises";
import type { KeyDomain, KeyIssuer, KeyMaterial } from "@mcptt/crypto";
import { LRUCache } from "lru-cache";

/** Users whose keys are being worked out, or wait for that. */
export const MAX_WAITING = 100;
const MAX_KEPT = 50_000;

/** Works out each user's keys once a period, one user at a time, so that other requests get their turn in between. */
export class KeyStore {
  readonly #secret: string;
  readonly #domain: KeyDomain;
  readonly #kept = new LRUCache<string, Promise<KeyMaterial>>({ max: MAX_KEPT });
  #library: Promise<typeof import("@mcptt/crypto")> | undefined;
  #issuer: KeyIssuer | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(secret: string, domain: KeyDomain) {
    this.#secret = secret;
    this.#domain = domain;
  }

  /** For the period that holds `now`. Undefined while too many others wait. */
  async keysOf(user: string, now: number): Promise<KeyMaterial | undefined> {
    this.#library ??= import("@mcptt/crypto");
    const { KeyIssuer, periodAt } = await this.#library;
    const period = periodAt(this.#domain, now);
    const name = `${period} ${user}`;
    const kept = this.#kept.get(name);
    if (kept || this.#waiting >= MAX_WAITING) return kept;
    this.#waiting++;
    const keys = this.#queue.then(async () => {
      await nextTurn();
      this.#waiting--;
      this.#issuer ??= new KeyIssuer(this.#secret, this.#domain);
      return this.#issuer.issue(user, period);
    });
    this.#queue = keys.catch(() => this.#kept.delete(name));
    this.#kept.set(name, keys);
    return keys;
  }
}
