import { randomInt } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import type pg from "pg";
import { PARTITIONS } from "../bus/address.ts";
import { type Database, lockKey } from "../database/database.ts";
import type { Log } from "../process/log.ts";
import type { Host } from "./host.ts";
import type { Lease } from "./store.ts";

const RENEW_INTERVAL = 200;
const LEASE_TIME = 3000;
/** After Postgres has been away, how long the other replicas have to come back for their partitions. */
const RETURN_GRACE = 1000;

/** A replica's advisory lock goes with its connection, which shows a death long before the lease runs out. */
const IS_LIVE = `renewed_at > now() - interval '${LEASE_TIME} ms' AND NOT pg_try_advisory_xact_lock_shared($1, id)`;
const RENEW = `
WITH renewed AS (INSERT INTO replicas VALUES ($2, now()) ON CONFLICT (id) DO UPDATE SET renewed_at = now()),
  others AS MATERIALIZED (SELECT id FROM replicas WHERE id <> $2 AND ${IS_LIVE})
SELECT (SELECT count(*)::int + 1 FROM others) AS replicas,
  (SELECT coalesce(json_agg(json_build_array(id, epoch, owner)), '[]') FROM partitions
   WHERE owner IS NULL OR owner NOT IN (SELECT id FROM others)) AS partitions`;
/** Of two replicas that saw the same epoch, one wins. */
const CLAIM = `
UPDATE partitions SET owner = $1, epoch = epoch + 1 WHERE id IN (
  SELECT id FROM partitions JOIN unnest($2::int[], $3::bigint[]) seen (id, epoch) USING (id, epoch) FOR UPDATE OF partitions SKIP LOCKED)
RETURNING id, epoch`;
const RELEASE = "UPDATE partitions SET owner = NULL WHERE owner = $1 AND id = ANY ($2)";
const FORGET_DEAD = "DELETE FROM replicas WHERE renewed_at < now() - interval '1 hour'";

interface Renewal {
  replicas: number;
  /** Those that no other live replica owns. */
  partitions: [id: number, epoch: number, owner: number | null][];
}

/** Shares the partitions out evenly among a service's live replicas. Only liveness rests on it; safety is the fence's. */
export class Leases {
  private renewedAt = -Infinity;
  private readonly leaving = new AbortController();
  /** This replica under its last connection that held partitions. */
  private former: number | undefined;
  private running: Promise<void> | undefined;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  get isFresh(): boolean {
    return performance.now() - this.renewedAt < LEASE_TIME;
  }

  /** Resolves after the first round, when a lone replica serves every partition. */
  start(host: Host): Promise<void> {
    return new Promise((started) => {
      this.running = this.run(host, started);
    });
  }

  async leave(): Promise<void> {
    this.leaving.abort();
    await this.running;
  }

  private async run(host: Host, started: () => void): Promise<void> {
    let failing = false;
    while (!this.leaving.signal.aborted) {
      let client: pg.Client | undefined;
      try {
        client = await this.database.connect();
        failing = false;
        await this.serve(client, host, started);
      } catch (err) {
        if (!failing) this.log.warn({ err }, "lost the partition leases");
        failing = true;
      }
      this.renewedAt = -Infinity;
      host.drop(host.leases.map(({ partition }) => partition));
      // On a connection that hangs, end() never resolves.
      void client?.end().catch(() => {});
      await this.pause();
    }
  }

  private async serve(client: pg.Client, host: Host, started: () => void): Promise<void> {
    const lock = lockKey(`replicas ${this.database.schema}`);
    const me = randomInt(2 ** 31);
    await client.query("SELECT pg_advisory_lock($1, $2)", [lock, me]);
    await client.query(FORGET_DEAD);
    const { former } = this;
    const graceEnd = performance.now() + RETURN_GRACE;
    while (!this.leaving.signal.aborted) {
      const askedAt = performance.now();
      const [renewal] = (await client.query<Renewal>({ name: "renew", text: RENEW, values: [lock, me] })).rows;
      if (!renewal) throw new Error("the lease was not renewed");
      // Or the first replica back would load every partition, only to hand most of them on.
      if (former !== undefined && askedAt < graceEnd) {
        renewal.partitions = renewal.partitions.filter(([, , owner]) => owner === former || owner === me);
      }
      const claimed = await this.rebalance(client, me, host, renewal);
      if (claimed.length > 0) this.former = me;
      // Only now: after a freeze, the partitions that were taken from us must be dropped before we may send again.
      this.renewedAt = askedAt;
      void (claimed.length > 0 ? host.open(claimed) : Promise.resolve()).then(started);
      await this.pause();
    }
    await host.handOver(host.leases.map(({ partition }) => partition));
  }

  private async rebalance(
    client: pg.Client,
    me: number,
    host: Host,
    { replicas, partitions }: Renewal,
  ): Promise<Lease[]> {
    const epochs = new Map(partitions.flatMap(([id, epoch, owner]) => (owner === me ? [[id, epoch]] : [])));
    host.drop(host.leases.flatMap(({ partition, epoch }) => (epochs.get(partition) === epoch ? [] : partition)));

    const share = Math.ceil(PARTITIONS / replicas);
    const held = host.leases.map(({ partition }) => partition);
    const free = partitions.filter(([id]) => !held.includes(id));
    const wanted = free.slice(0, Math.max(0, share - held.length));
    const surplus = [
      ...held.slice(share),
      ...free.slice(wanted.length).flatMap(([id, , owner]) => (owner === me ? id : [])),
    ];
    if (surplus.length > 0) {
      await host.handOver(surplus);
      await client.query(RELEASE, [me, surplus]);
    }
    if (wanted.length === 0) return [];
    const seen = [wanted.map(([id]) => id), wanted.map(([, epoch]) => epoch)];
    const { rows } = await client.query<{ id: number; epoch: string }>(CLAIM, [me, ...seen]);
    if (rows.length > 0) this.log.info({ partitions: rows.length, replicas }, "took over partitions");
    return rows.map(({ id, epoch }) => ({ partition: id, epoch: Number(epoch) }));
  }

  private pause(): Promise<void> {
    return delay(RENEW_INTERVAL, undefined, { signal: this.leaving.signal }).catch(() => {});
  }
}
