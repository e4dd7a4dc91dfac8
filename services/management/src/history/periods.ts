import { z } from "zod";
import type { Api } from "../admin-api/api.ts";
import { pageOf, pageSchema, paging } from "../admin-api/paging.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";
import type { Follower } from "../views/follower.ts";
import { type Detail, PERIOD_KINDS, type PeriodKind } from "../views/periods.ts";
import { iso } from "../views/storage.ts";
import { flag, identity, moment, type Period, periodSchemas } from "./schemas.ts";
import { where } from "./where.ts";

export interface PeriodRow {
  id: string;
  kind: PeriodKind;
  since: Date;
  until: Date | null;
  detail: Detail;
}

export const showPeriod = ({ detail, since, until }: PeriodRow): Period =>
  ({ ...detail, since: iso(since), until: until ? iso(until) : undefined }) as Period;

const filters = z.object({
  group: identity.optional(),
  user: identity.optional(),
  at: moment.optional().describe("Those that stood at this moment. Default: now"),
  all: flag.optional().describe("Past ones too"),
  ...paging(z.int()),
});

const LISTS: Record<PeriodKind, { name: string; summary: string; query: z.ZodObject }> = {
  affiliations: { name: "listAffiliations", summary: "Who is, or was, affiliated to which group", query: filters },
  "sign-ins": {
    name: "listSignIns",
    summary: "Which clients are, or were, signed in",
    query: filters.omit({ group: true }),
  },
  alerts: { name: "listAlerts", summary: "Emergency alerts", query: filters },
  emergencies: {
    name: "listEmergencies",
    summary: "Emergencies and imminent perils",
    query: filters.omit({ user: true }),
  },
};

const SOURCE_OF = {
  affiliations: "affiliation",
  "sign-ins": "participating",
  alerts: "controlling",
  emergencies: "controlling",
} as const;

export function periodRoutes(api: Api, sql: Sql, follower: Follower): void {
  for (const kind of PERIOD_KINDS) {
    const response = pageSchema<z.ZodType<Period>>(periodSchemas[kind]);
    api.route({ method: "GET", path: `/${kind}`, ...LISTS[kind], response }, async ({ query }) => {
      const { group, user, at, all, limit, cursor } = query as z.output<typeof filters>;
      if (at && all) throw new HttpProblem(400, "Give `at` or `all`, not both.");
      await follower.freshen(SOURCE_OF[kind]);
      const [clause, values] = where(
        {
          "kind = ?": kind,
          "subject = ?": group && `group/${group}`,
          "user_id = ?": user,
          "until IS NULL": !at && !all,
          // Times are kept to the millisecond, and a period that began and ended within one stood in it.
          "since <= ? AND (until IS NULL OR until > ? OR since = ?)": at,
          "id < ?": cursor,
        },
        limit + 1,
      );
      const rows = await sql<PeriodRow>(`SELECT * FROM periods ${clause} ORDER BY id DESC LIMIT $1`, ...values);
      const { items, next } = pageOf(rows, limit, ({ id }) => Number(id));
      return { items: items.map(showPeriod), next };
    });
  }
}
