import type { Database, Service } from "@mcptt/runtime";
import type { Api } from "../admin-api/api.ts";
import type { ChangeFeed } from "../directory/changes.ts";
import { erasureRoute } from "../erasure/route.ts";
import type { ManagementSettings } from "../settings.ts";
import { sqlOn } from "../sql.ts";
import { Follower } from "../views/follower.ts";
import { repeat } from "../views/repeat.ts";
import { expireViews } from "../views/retention.ts";
import { openSources } from "../views/sources.ts";
import { Views } from "../views/views.ts";
import { callRoutes } from "./calls.ts";
import { liveRoute } from "./live.ts";
import { LiveFeed } from "./live-feed.ts";
import { periodRoutes } from "./periods.ts";
import { refusalRoutes } from "./refusals.ts";
import { signOutRoute } from "./sign-out.ts";
import { upkeepRoutes } from "./upkeep.ts";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** Keeps the views of the other services, and serves them. */
export function serveViews(
  service: Service<ManagementSettings>,
  api: Api,
  database: Database,
  fleet: ChangeFeed,
): void {
  const { MCPTT_RETENTION_DAYS, MCPTT_HISTORY_DAYS: days = MCPTT_RETENTION_DAYS } = service.settings;
  const sql = sqlOn(database.pool);
  const views = new Views(database, openSources(service));
  const live = new LiveFeed(sql);
  const follower = new Follower(views);
  follower.start(service, () => live.size > 0);
  repeat(service, "delete old history", MINUTE, () => expireViews(sql, new Date(Date.now() - days * DAY)));

  periodRoutes(api, sql, follower);
  callRoutes(api, sql, follower, views.sources);
  refusalRoutes(api, sql, follower);
  signOutRoute(api, sql, views.sources);
  liveRoute(api, service, live, fleet);
  upkeepRoutes(api, sql, follower, views);
  erasureRoute(api, sql, views);
}
