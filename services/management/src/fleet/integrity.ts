import { parseUri } from "@mcptt/sip";
import { quoted } from "../fleet-file/values.ts";
import type { Sql } from "../sql.ts";
import { batches, type Writing } from "./reconcile.ts";
import { type Objection, Rejected } from "./rejected.ts";
import { type Kind, NOUNS } from "./subjects.ts";

// What the parser checks within a whole file, checked between entries that have just been stored and the rest.

/** An entry's mention of another. */
export interface Reference {
  id: string;
  key: string;
  target: string;
  /** What the target may be. */
  kinds: [Kind, ...Kind[]];
}

export const referencesIn = (id: string, key: string, targets: string[], ...kinds: Reference["kinds"]): Reference[] =>
  targets.map((target) => ({ id, key, target, kinds }));

async function takenNames(sql: Sql, kind: Kind, ids: string[]): Promise<Objection[]> {
  type Clash = { id: string; name: string; owner: string };
  const sameId = await sql<{ id: string; kind: Kind }>(
    "SELECT id, kind FROM documents WHERE id = ANY($1) AND kind <> $2",
    ids,
    kind,
  );
  // LIMIT in a lateral join keeps to the index, whatever the planner believes of a table that is being filled.
  const clashes = (table: string, key: string, name: string): Promise<Clash[]> =>
    sql(
      `SELECT DISTINCT ON (ours.${key}) ours.${key} AS id, ours.${name} AS name, owner FROM ${table} ours,
       LATERAL (SELECT ${key} AS owner FROM ${table} WHERE ${name} = ours.${name} AND ${key} <> ours.${key} LIMIT 1) other
       WHERE ours.${key} = ANY($1) ORDER BY 1, 2`,
      ids,
    );
  const samePublicId = kind === "users" ? await clashes("documents", "id", "public_id") : [];
  const sameUsername = kind === "users" ? await clashes("credentials", "user_id", "username") : [];
  // The first cause of each is enough.
  const reasons = new Map<string, string>();
  for (const { id, name, owner } of sameUsername) {
    reasons.set(id, `publicId: the user name ${quoted(name)} already belongs to ${owner}`);
  }
  for (const { id, name, owner } of samePublicId) {
    reasons.set(id, `publicId: ${quoted(name)} is already the publicId of ${owner}`);
  }
  for (const { id, kind } of sameId) reasons.set(id, `id: ${quoted(id)} is already the id of ${NOUNS[kind]}`);
  return [...reasons].map(([id, reason]) => ({ id, reason }));
}

async function dangling({ sql, settings }: Writing, references: Reference[]): Promise<Objection[]> {
  const kinds = new Map<string, Kind>();
  for (const id of settings.MCPTT_PARTNERS?.flatMap(({ groups }) => groups) ?? []) kinds.set(id, "groups");
  for (const ids of batches([...new Set(references.map(({ target }) => target))])) {
    const rows = await sql<{ id: string; kind: Kind }>("SELECT id, kind FROM documents WHERE id = ANY($1)", ids);
    for (const { id, kind } of rows) kinds.set(id, kind);
  }
  return references
    .filter(({ target, kinds: allowed }) => !allowed.some((kind) => kind === kinds.get(target)))
    .filter(({ target }) => parseUri(target).host === settings.MCPTT_DOMAIN)
    .map(({ id, key, target, kinds: [kind] }) => ({ id, reason: `${key}: ${quoted(target)} is not ${NOUNS[kind]}` }));
}

/** Throws unless the entries `ids` share no name with another, and all that they mention exists. */
export async function checkIntegrity(
  writing: Writing,
  kind: Kind,
  ids: string[],
  references: Reference[],
  found: Objection[] = [],
): Promise<void> {
  const taken: Objection[] = [];
  for (const batch of batches(ids)) taken.push(...(await takenNames(writing.sql, kind, batch)));
  const objections = [...taken, ...found, ...(await dangling(writing, references))];
  if (objections.length > 0) throw new Rejected(taken.length > 0 ? "conflict" : "invalid", objections);
}
