import { createHash } from "node:crypto";
import { type Adapter, type AdapterPayload, errors } from "oidc-provider";
import type { Sql } from "../../sql.ts";

const SWEEP_INTERVAL_MS = 60_000;

/** A code or a refresh token is its own ID, so only a hash of that is stored. */
const keyOf = (id: string): Buffer => createHash("sha256").update(id).digest();

/** Keeps one model of the provider's state in Postgres, so that any replica serves any step. */
export class StoredModel implements Adapter {
  readonly #sql: Sql;
  readonly #model: string;
  #sweptAt = 0;

  constructor(sql: Sql, model: string) {
    this.#sql = sql;
    this.#model = model;
  }

  async upsert(id: string, { jti: _id, ...payload }: AdapterPayload, expiresIn: number): Promise<void> {
    // Radios pass from hand to hand, so a browser is not remembered and each sign-in asks for a password.
    if (this.#model === "Session") return;
    await this.#sweep();
    await this.#sql(
      `INSERT INTO openid_state (model, key, grant_id, public_id, payload, expires_at)
       VALUES ($1, $2, $3, $4, $5, now() + $6 * interval '1 second')
       ON CONFLICT (model, key) DO UPDATE SET payload = excluded.payload, expires_at = excluded.expires_at`,
      this.#model,
      keyOf(id),
      payload.grantId,
      payload.accountId,
      JSON.stringify(payload),
      expiresIn,
    );
  }

  async find(id: string): Promise<AdapterPayload | undefined> {
    const [row] = await this.#sql<{ payload: string; consumed: boolean }>(
      "SELECT payload, consumed FROM openid_state WHERE model = $1 AND key = $2 AND expires_at > now()",
      this.#model,
      keyOf(id),
    );
    return row && { ...JSON.parse(row.payload), jti: id, ...(row.consumed && { consumed: true }) };
  }

  /** The provider looks before it consumes, which two replicas can do at once. */
  async consume(id: string): Promise<void> {
    const consumed = await this.#sql(
      "UPDATE openid_state SET consumed = true WHERE model = $1 AND key = $2 AND NOT consumed RETURNING 1",
      this.#model,
      keyOf(id),
    );
    if (consumed.length === 0) throw new errors.InvalidGrant("it has been used");
  }

  async destroy(id: string): Promise<void> {
    await this.#sql("DELETE FROM openid_state WHERE model = $1 AND key = $2", this.#model, keyOf(id));
  }

  async revokeByGrantId(grantId: string): Promise<void> {
    await this.#sql("DELETE FROM openid_state WHERE model = $1 AND grant_id = $2", this.#model, grantId);
  }

  /** Only sessions are found this way. */
  async findByUid(): Promise<undefined> {}

  /** Only the device flow, which is off, has user codes. */
  async findByUserCode(): Promise<undefined> {}

  async #sweep(): Promise<void> {
    if (Date.now() - this.#sweptAt < SWEEP_INTERVAL_MS) return;
    this.#sweptAt = Date.now();
    await this.#sql("DELETE FROM openid_state WHERE expires_at < now()");
  }
}
