import { hash } from "node:crypto";
import { required } from "@mcptt/runtime";
import type { Change } from "../fleet/subjects.ts";
import { type FleetUser, usernamesOf } from "../fleet-file/fleet.ts";
import { type Sql, storable } from "../sql.ts";

/** What is kept of a password, for one of a user's names. */
export interface StoredCredential {
  userId: string;
  publicId: string;
  username: string;
  realm: string;
  md5: string;
  sha256: string;
}

const COLUMNS = ["userId", "publicId", "username", "realm", "md5", "sha256"] as const;

/** RFC 7616 3.4.2. */
export function ha1(algorithm: "md5" | "sha256", username: string, realm: string, password: string): string {
  return hash(algorithm, `${username}:${realm}:${password}`);
}

function credentialsOf(user: FleetUser | undefined, realm: string): StoredCredential[] {
  if (user?.password === undefined) return [];
  const { password } = user;
  const { id: userId, publicId } = required(user.profile);
  return usernamesOf(publicId, realm).map((username) => ({
    userId,
    publicId,
    username,
    realm,
    md5: ha1("md5", username, realm, password),
    sha256: ha1("sha256", username, realm, password),
  }));
}

export function credentialsBy(
  sql: Sql,
  column: "user_id" | "public_id" | "username",
  keys: string[],
): Promise<StoredCredential[]> {
  return sql<StoredCredential>(
    `SELECT user_id AS "userId", public_id AS "publicId", username, realm, md5, sha256
     FROM credentials WHERE ${column} = ANY($1)`,
    storable(keys),
  );
}

export async function withPassword(sql: Sql, userIds: string[]): Promise<Set<string>> {
  const rows = await sql<{ id: string }>("SELECT user_id AS id FROM credentials WHERE user_id = ANY($1)", userIds);
  return new Set(rows.map(({ id }) => id));
}

export async function storedRealm(sql: Sql): Promise<string | undefined> {
  return (await sql<{ realm: string }>("SELECT realm FROM credentials LIMIT 1"))[0]?.realm;
}

const fingerprint = (credentials: StoredCredential[]): string =>
  credentials
    .map(({ publicId, sha256 }) => `${publicId} ${sha256}`)
    .sort()
    .join();

export interface Replaced {
  /** For each user whose credentials are new. */
  changes: Map<string, Change>;
  /** Users who were to keep a password, and have none. */
  missing: string[];
  /** Users who were to keep a password that is hashed with a name or realm that they no longer have. */
  unfit: string[];
}

/** Stores the credentials of each user, by id. */
export async function replaceCredentials(
  sql: Sql,
  users: Map<string, FleetUser | undefined>,
  realm: string,
): Promise<Replaced> {
  const stored = new Map<string, StoredCredential[]>();
  for (const row of await credentialsBy(sql, "user_id", [...users.keys()])) {
    stored.set(row.userId, [...(stored.get(row.userId) ?? []), row]);
  }
  const { changes, missing, unfit }: Replaced = { changes: new Map(), missing: [], unfit: [] };
  const fresh: StoredCredential[] = [];
  for (const [id, user] of users) {
    if (user?.hasPassword && user.password === undefined) {
      const [kept] = stored.get(id) ?? [];
      if (!kept) missing.push(id);
      else if (kept.publicId !== user.profile?.publicId || kept.realm !== realm) unfit.push(id);
      continue;
    }
    const wanted = credentialsOf(user, realm);
    const old = stored.get(id) ?? [];
    if (wanted.length === old.length && fingerprint(wanted) === fingerprint(old)) continue;
    changes.set(id, { $case: wanted.length > 0 ? "passwordSet" : "passwordRemoved", value: {} });
    fresh.push(...wanted);
  }
  const outdated = [...changes.keys()].filter((id) => stored.has(id));
  if (outdated.length > 0) {
    // Refresh tokens go with the password that earned them.
    await sql(
      `WITH gone AS (DELETE FROM credentials WHERE user_id = ANY($1) RETURNING public_id)
       DELETE FROM openid_state WHERE public_id IN (SELECT public_id FROM gone)`,
      outdated,
    );
  }
  if (fresh.length > 0) {
    await sql(
      `INSERT INTO credentials (user_id, public_id, username, realm, md5, sha256)
       SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[])`,
      ...COLUMNS.map((column) => fresh.map((credential) => credential[column])),
    );
  }
  return { changes, missing, unfit };
}
