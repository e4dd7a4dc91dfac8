import type { Erasure } from "@mcptt/proto/bus";
import { FleetEvent } from "@mcptt/proto/fleet";
import type { EraseRequest } from "@mcptt/proto/history";
import { mentions, redactEncoded, redactor } from "@mcptt/runtime";
import { record } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Sql } from "../sql.ts";

export type Plan = EraseRequest & { erasure: Erasure };

/** A public ID that another user has ever had stands in that user's history too. */
const PUBLIC_IDS = `
SELECT unnest(public_ids) AS id FROM events WHERE kind = 'users' AND id = $1
EXCEPT SELECT unnest(public_ids || id) FROM events WHERE id <> $1`;

/** Who a deleted user was. The pseudonym is the same at each attempt, and says nothing of the user. */
export async function planErasure(sql: Sql, user: string): Promise<Plan> {
  const [holder] = await sql<{ id: string }>("SELECT id FROM documents WHERE id = $1 OR public_id = $1", user);
  if (holder?.id === user) throw new HttpProblem(409, `${user} is in the fleet. Delete it first.`);
  if (holder) throw new HttpProblem(409, `${user} is the public ID of ${holder.id}.`);
  const [removal] = await sql<{ position: string }>(
    "SELECT position FROM events WHERE kind = 'users' AND id = $1 ORDER BY position DESC LIMIT 1",
    user,
  );
  if (!removal) throw new HttpProblem(404, `The fleet has no record of a user ${user}.`);
  const publicIds = await sql<{ id: string }>(PUBLIC_IDS, user);
  const identities = [...new Set([user, ...publicIds.map(({ id }) => id)])];
  const position = Number(removal.position);
  return { position, erasure: { identities, pseudonym: `sip:erased-${position}@erased.invalid` } };
}

/** Call it within `writeFleet`, and last: these events are how a second attempt would know the user. */
export async function eraseFromFleet(sql: Sql, user: string, erasure: Erasure, author: string): Promise<void> {
  const redact = redactor(erasure);
  await sql("DELETE FROM events WHERE kind = 'users' AND id = $1", user);
  await sql("DELETE FROM openid_state WHERE public_id = ANY ($1)", erasure.identities);
  const rows = await sql<{ position: string; body: Buffer }>(
    `SELECT position, body FROM events WHERE ${mentions("body")}`,
    erasure.identities,
  );
  for (const { position, body } of rows) {
    const redacted = redactEncoded(FleetEvent, body, redact);
    if (redacted) await sql("UPDATE events SET body = $2 WHERE position = $1", position, redacted);
  }
  const changes = [{ $case: "userErased", value: {} } as const];
  await record(sql, users, [{ id: erasure.pseudonym, before: undefined, changes }], author);
}
