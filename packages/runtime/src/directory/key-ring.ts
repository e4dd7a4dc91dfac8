import type { JSONWebKeySet, JWTVerifyGetKey } from "jose";
import { createLocalJWKSet } from "jose/jwks/local";
import { Unavailable } from "../unavailable.ts";

/** A token that no key fits fetches the keys again, but no more often than this. */
const REFETCH_INTERVAL = 10_000;
/** Older keys are fetched again in the background, so that one that was withdrawn stops working. */
const MAX_AGE = 300_000;

export interface Keys {
  issuer: string | undefined;
  find: JWTVerifyGetKey;
}

/** One issuer's public keys. The last good set stays in use for as long as no other can be had. */
export class KeyRing {
  private keys: Keys | undefined;
  private fetching: Promise<Keys> | undefined;
  private triedAt = -Infinity;
  private failure: Unavailable | undefined;

  constructor(
    private readonly fetchKeys: () => Promise<{ issuer: string | undefined; jwks: string }>,
    /** Between attempts while there are no keys at all. */
    private readonly retryInterval = 0,
  ) {}

  async current(): Promise<Keys> {
    if (!this.keys) return this.noOlderThan(this.retryInterval);
    const { keys } = this;
    // `failure` keeps the outcome.
    this.noOlderThan(this.failure ? REFETCH_INTERVAL : MAX_AGE).catch(() => {});
    return keys;
  }

  /** For a token that `current` does not fit. Throws `Unavailable` when there is no telling whether it is good. */
  latest(): Promise<Keys> {
    return this.noOlderThan(REFETCH_INTERVAL);
  }

  private async noOlderThan(age: number): Promise<Keys> {
    if (!this.fetching && Date.now() - this.triedAt >= age) {
      this.fetching = this.fetch().finally(() => {
        this.triedAt = Date.now();
        this.fetching = undefined;
      });
    }
    return this.fetching ?? (this.keys && !this.failure ? this.keys : Promise.reject(this.failure));
  }

  private async fetch(): Promise<Keys> {
    try {
      const { issuer, jwks } = await this.fetchKeys();
      this.keys = { issuer, find: createLocalJWKSet(JSON.parse(jwks) as JSONWebKeySet) };
      this.failure = undefined;
      return this.keys;
    } catch (error) {
      this.failure = new Unavailable(`no token keys: ${(error as Error).message}`);
      throw this.failure;
    }
  }
}
