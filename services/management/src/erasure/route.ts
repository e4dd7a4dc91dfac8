import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { identity } from "../admin-api/entry-body.ts";
import { writeFleet } from "../fleet/store.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";
import type { Views } from "../views/views.ts";
import { eraseFromFleet, planErasure } from "./fleet-events.ts";
import { eraseFromServices } from "./services.ts";
import { eraseFromViews, untilGone } from "./views.ts";

export function erasureRoute(api: Api, sql: Sql, views: Views): void {
  /** Each step may be taken again. The plan is made anew for each, which stops it if the user has been added again. */
  async function erase(user: string, author: string): Promise<string> {
    const { erasure } = await planErasure(sql, user);
    await untilGone(views, sql, user);
    await eraseFromServices(views.sources, () => planErasure(sql, user));
    await eraseFromViews(views, erasure);
    await writeFleet(views.database, async (locked) => {
      await planErasure(locked, user);
      await eraseFromFleet(locked, user, erasure, author);
    });
    return erasure.pseudonym;
  }

  let busy = false;
  api.route(
    {
      method: "POST",
      path: "/users/{id}/erase",
      name: "eraseUser",
      summary: "Erase a deleted user from every service's store, for good",
      params: z.object({ id: identity }),
      response: z.object({ pseudonym: z.string().describe("What others' history now calls the user") }),
      statuses: { 404: "No such user was in the fleet, or it has been erased", 409: "The user is still in the fleet" },
    },
    async ({ params, caller }) => {
      if (busy) throw new HttpProblem(503, "Another user is being erased.");
      busy = true;
      try {
        return { pseudonym: await erase(params.id, caller.name) };
      } finally {
        busy = false;
      }
    },
  );
}
