import { warnings } from "@mcptt/mcptt";
import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { pageOf, pageSchema, paging } from "../admin-api/paging.ts";
import { load } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import type { Sql } from "../sql.ts";
import type { Follower } from "../views/follower.ts";
import { SOURCES } from "../views/sources.ts";
import { iso } from "../views/storage.ts";
import { identity, moment, type Refusal, refusalSchema } from "./schemas.ts";
import { where } from "./where.ts";

const WARNING_TEXTS = new Map(Object.values(warnings).map(({ code, text }) => [code, text]));

interface RefusalRow {
  id: string;
  at: Date;
  service: string;
  call_id: string;
  detail: Omit<Refusal, "at" | "service" | "callId">;
}

export function refusalRoutes(api: Api, sql: Sql, follower: Follower): void {
  api.route(
    {
      method: "GET",
      path: "/refusals",
      name: "listRefusals",
      summary: "Which clause and step refused a request",
      query: z.object({
        user: identity.optional(),
        group: identity.optional(),
        callId: z.string().optional().describe("The request's Call-ID"),
        from: moment.optional(),
        to: moment.optional(),
        ...paging(z.tuple([moment, z.int()])),
      }),
      response: pageSchema(refusalSchema),
    },
    async ({ query: { user, group, callId, from, to, limit, cursor } }) => {
      await follower.freshen(...SOURCES);
      // The registrar knows a user by the public ID.
      const [known] = await load(sql, users, user ? [user] : []);
      const [clause, values] = where(
        {
          "subject = ANY (?)": user && [user, known?.profile?.publicId ?? user],
          "subject = ?": group,
          "call_id = ?": callId,
          "at >= ?": from,
          "at <= ?": to,
          "(at, id) < (?1, ?2)": cursor,
        },
        limit + 1,
      );
      const rows = await sql<RefusalRow>(
        `SELECT * FROM refusals ${clause} ORDER BY at DESC, id DESC LIMIT $1`,
        ...values,
      );
      const { items, next } = pageOf(rows, limit, ({ at, id }) => [at, Number(id)]);
      return {
        items: items.map(({ at, service, call_id, detail }) => ({
          at: iso(at),
          service,
          callId: call_id,
          ...detail,
          warningText: WARNING_TEXTS.get(detail.warning ?? 0),
        })),
        next,
      };
    },
  );
}
