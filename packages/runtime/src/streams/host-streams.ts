import type { Link } from "../bus/link.ts";
import type { Database } from "../database/database.ts";
import { renumberRestoredRows } from "../history/feed.ts";
import type { Service } from "../process/service.ts";
import { Router } from "../signalling/router.ts";
import type { AnyAggregate } from "./aggregate.ts";
import { Host } from "./host.ts";
import { Leases } from "./leases.ts";
import { measureHost } from "./measures.ts";
import { PostgresStore } from "./postgres-store.ts";

const HOUR = 3_600_000;

/** Runs `aggregates` on this replica's share of the partitions until the service stops. Needs `streamMigrations`. */
export async function hostStreams(
  service: Service,
  database: Database,
  link: Link,
  aggregates: AnyAggregate[],
): Promise<void> {
  const { name, log, settings } = service;
  const store = new PostgresStore(database);
  const leases = new Leases(database, log);
  const router = new Router(settings);
  const host = new Host({ service: name, aggregates, store, link, router, log, leaseIsFresh: () => leases.isFresh });
  const retention = setInterval(() => {
    const horizon = new Date(Date.now() - settings.MCPTT_RETENTION_DAYS * 24 * HOUR);
    store.expire(horizon).catch((err: unknown) => log.warn({ err }, "old events were not deleted"));
  }, HOUR);
  service.readyWhen(() => leases.isFresh);
  service.status("streams", () => host.counts());
  measureHost(() => host.counts());
  service.onStop(async () => {
    clearInterval(retention);
    await leases.leave();
    host.stop();
    link.flush();
  });
  await renumberRestoredRows(database);
  await leases.start(host);
  await link.bus.flush();
}
