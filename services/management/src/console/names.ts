import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { load } from "../fleet/store.ts";
import { groups, users } from "../fleet/subjects.ts";
import type { Sql } from "../sql.ts";

const MAX_IDS = 100;

const ids = z
  .string()
  .transform((text) => text.split(" "))
  .refine(({ length }) => length <= MAX_IDS, `has over ${MAX_IDS} ids`)
  .describe("As the API gives them, with spaces between");

/** Views name users and groups by their ids alone. */
export function nameRoute(api: Api, sql: Sql): void {
  api.route(
    {
      method: "GET",
      path: "/names",
      name: "listNames",
      summary: "The names of some users and groups. Unknown ids are left out",
      query: z.object({ ids }),
      response: z.object({ items: z.array(z.object({ id: z.string(), name: z.string() })) }),
    },
    async ({ query }) => ({
      items: [
        ...(await load(sql, users, query.ids)).map((user) => ({ id: users.idOf(user), name: user.name })),
        ...(await load(sql, groups, query.ids)).map((group) => ({ id: groups.idOf(group), name: group.name })),
      ],
    }),
  );
}
