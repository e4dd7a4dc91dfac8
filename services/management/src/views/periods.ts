import type { Sql } from "../sql.ts";
import { iso, toJson, toKey } from "./storage.ts";

export const PERIOD_KINDS = ["affiliations", "sign-ins", "alerts", "emergencies"] as const;
export type PeriodKind = (typeof PERIOD_KINDS)[number];

/** An item of the API, but for its times. */
export type Detail = Record<string, unknown>;

/** What an event does to the period that stands under a key. It ends first, and then begins or is amended. */
export interface Step {
  kind: PeriodKind;
  subject: string;
  user: string;
  at: number;
  /** What to add to the period as it ends; `undefined` lets it stand. */
  ends?(standing: Detail): Detail | undefined;
  stands?(standing: Detail | undefined): Detail;
}

interface Key {
  kind: PeriodKind;
  subject: string;
  user_id: string;
}

interface Period extends Key {
  id?: string;
  since?: string;
  until?: string;
  detail: Detail;
}

const keyOf = ({ kind, subject, user }: Step): Key => ({ kind, subject: toKey(subject), user_id: toKey(user) });
const nameOf = ({ kind, subject, user_id }: Key): string => `${kind}\0${subject}\0${user_id}`;

const STANDING = `
SELECT p.* FROM json_to_recordset($1) k (kind text, subject text, user_id text),
LATERAL (SELECT id, kind, subject, user_id, detail FROM periods
         WHERE (kind, subject, user_id) = (k.kind, k.subject, k.user_id) AND until IS NULL LIMIT 1) p`;
const AMEND = `
UPDATE periods p SET until = n.until, detail = n.detail
FROM json_to_recordset($1) n (kind text, id bigint, until timestamptz, detail jsonb)
WHERE (p.kind, p.id) = (n.kind, n.id) AND p.kind = ANY ($2) AND p.id = ANY ($3) RETURNING p.id`;
const BEGIN = `
INSERT INTO periods (kind, subject, user_id, since, until, detail)
SELECT * FROM json_to_recordset($1)
  n (kind text, subject text, user_id text, since timestamptz, until timestamptz, detail jsonb) RETURNING id`;

/** Returns the ids of the periods that changed. */
export async function takeSteps(sql: Sql, steps: Step[]): Promise<string[]> {
  if (steps.length === 0) return [];
  const stored = await sql<Period>(STANDING, toJson(steps.map(keyOf)));
  const standing = new Map(stored.map((period) => [nameOf(period), period]));
  const changed = new Set<Period>();
  for (const step of steps) {
    const key = keyOf(step);
    const name = nameOf(key);
    const before = standing.get(name);
    const ending = before && step.ends?.(before.detail);
    if (ending) {
      changed.add(Object.assign(before, { until: iso(step.at), detail: { ...before.detail, ...ending } }));
      standing.delete(name);
    }
    if (!step.stands) continue;
    const detail = step.stands(standing.get(name)?.detail);
    const period = Object.assign(standing.get(name) ?? { ...key, since: iso(step.at) }, { detail });
    standing.set(name, period);
    changed.add(period);
  }
  const known = [...changed].filter(({ id }) => id);
  const fresh = [...changed].filter(({ id }) => !id);
  const ids = known.map(({ id }) => id);
  const amended = known.length > 0 ? await sql<{ id: string }>(AMEND, toJson(known), PERIOD_KINDS, ids) : [];
  const begun = fresh.length > 0 ? await sql<{ id: string }>(BEGIN, toJson(fresh)) : [];
  return [...amended, ...begun].map(({ id }) => id);
}
