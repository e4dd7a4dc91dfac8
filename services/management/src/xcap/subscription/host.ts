import type { WatchResponse } from "@mcptt/proto/directory";
import {
  connectBus,
  followFleet,
  hostStreams,
  Link,
  openDatabase,
  PostgresStore,
  type RpcServer,
  type Service,
  serveHistory,
  streamMigrations,
  XCAP_STREAMS,
} from "@mcptt/runtime";
import type { ChangeFeed } from "../../directory/changes.ts";
import { load, membershipsOf } from "../../fleet/store.ts";
import { aliases, groups } from "../../fleet/subjects.ts";
import type { Sql } from "../../sql.ts";
import { restsOnKey, watcherAggregate } from "./aggregate.ts";
import type { Sources } from "./facts.ts";

/** Whose documents a change may alter. A group's names its members, and the groups that it is regrouped with. */
async function touchedBy(sql: Sql, change: WatchResponse): Promise<string[]> {
  const changedGroups = (await load(sql, groups, change.groups)).flatMap(({ document }) => document ?? []);
  return [
    ...change.users,
    ...change.groups,
    ...change.aliases,
    ...(await membershipsOf(sql, change.users)).flat().flatMap(({ kind, id }) => (kind === "groups" ? id : [])),
    ...changedGroups.flatMap(({ members, constituents }) => [...members.map(({ id }) => id), ...constituents]),
    ...(await load(sql, aliases, change.aliases)).flatMap(({ users }) => users),
  ];
}

/** Runs the subscriptions' streams, in a schema of their own. */
export async function hostSubscriptions(
  management: Service,
  sql: Sql,
  feed: ChangeFeed,
  rpc: RpcServer,
  sources: Sources,
): Promise<void> {
  // The rest of management is most needed when the bus is away, so these streams have no say in its readiness.
  const service = { ...management, name: XCAP_STREAMS, readyWhen: (): void => {} };
  const [database, bus] = await Promise.all([openDatabase(service, streamMigrations), connectBus(service)]);
  const link = new Link(bus);
  const aggregates = [watcherAggregate(sources)];
  serveHistory(service, { rpc, database, link }, aggregates);
  await hostStreams(service, database, link, aggregates);
  const store = new PostgresStore(database);
  // The feed's first message gives the position.
  const directory = { position: undefined, onChange: feed.watch.bind(feed) };
  followFleet(service, { database, link, directory }, async (change) =>
    (await store.find([...new Set(await touchedBy(sql, change))].map(restsOnKey))).flat(),
  );
}
