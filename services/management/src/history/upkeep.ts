import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import type { Sql } from "../sql.ts";
import type { Follower } from "../views/follower.ts";
import { SOURCES } from "../views/sources.ts";
import type { Views } from "../views/views.ts";

const feedSchema = z.object({
  service: z.string(),
  behind: z.boolean().describe("The views are being rebuilt, or are more than a page behind this service"),
});

export function upkeepRoutes(api: Api, sql: Sql, follower: Follower, views: Views): void {
  api.route(
    {
      method: "GET",
      path: "/views",
      name: "listViewFeeds",
      summary: "Whether the views have caught up with each service",
      response: z.object({ items: z.array(feedSchema) }),
    },
    async () => {
      await follower.freshen(...SOURCES);
      return { items: await sql<z.output<typeof feedSchema>>("SELECT service, behind FROM feeds ORDER BY service") };
    },
  );
  api.route(
    {
      method: "POST",
      path: "/views/rebuild",
      name: "rebuildViews",
      summary: "Empty the views, and fill them again from the events that the services keep",
    },
    () => views.rebuild(),
  );
}
