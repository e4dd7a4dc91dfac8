import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { parse } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type pg from "pg";
import type { Service } from "../process/service.ts";
import { needSetting } from "../process/settings.ts";

const QUERY_TIMEOUT = 10_000;
const CONNECT_RETRY = 200;

/** Folders of SQL migrations by name; each keeps its own history table. */
export type Migrations = Record<string, URL>;

export const secretMigrations: Migrations = { secrets: new URL("../../migrations/secrets", import.meta.url) };
export const streamMigrations: Migrations = { streams: new URL("../../migrations/streams", import.meta.url) };

/** A service's own schema. Unqualified table names resolve to it. */
export interface Database {
  schema: string;
  pool: pg.Pool;
  /** A connection outside the pool, for session locks and LISTEN. Its errors surface in its next query. */
  connect(): Promise<pg.Client>;
}

/** Waits for Postgres, then brings the schema up to date. Replicas that start together take turns. */
export async function openDatabase(service: Service, migrations: Migrations): Promise<Database> {
  // Loading code is most of a restart, and media, whose restart is heard, has no database.
  const { Client, Pool } = (await import("pg")).default;
  const schema = service.name.replaceAll("-", "_");
  const config: pg.ClientConfig = {
    connectionString: needSetting(service.settings, "DATABASE_URL"),
    options: `-c search_path=${schema}`,
    application_name: `mcptt-${service.name}`,
    connectionTimeoutMillis: 3000,
    query_timeout: QUERY_TIMEOUT,
    keepAlive: true,
  };
  const connect = async (overrides: pg.ClientConfig = {}): Promise<pg.Client> => {
    const client = new Client({ ...config, ...overrides }).on("error", () => {});
    await client.connect();
    return client;
  };

  const migrator = await firstConnection(service, () => connect({ query_timeout: undefined }));
  try {
    // The library's own lock does not cover CREATE SCHEMA.
    await migrator.query("SELECT pg_advisory_lock($1)", [lockKey(`migrate ${schema}`)]);
    for (const [name, folder] of Object.entries(migrations)) {
      if (await isUpToDate(migrator, `${name}_migrations`, folder)) continue;
      const { runner } = await import("node-pg-migrate");
      await runner({
        dbClient: migrator,
        dir: fileURLToPath(folder),
        direction: "up",
        schema,
        createSchema: true,
        migrationsTable: `${name}_migrations`,
        singleTransaction: true,
        noLock: true,
        log: (line) => service.log.debug(line),
      });
    }
  } finally {
    await migrator.end();
  }

  const pool = new Pool({ ...config, max: 4, idleTimeoutMillis: 0 });
  pool.on("error", (err) => service.log.warn({ err }, "lost a Postgres connection"));
  // A connection that breaks while checked out reports to its query; unheard, the same error would end the process.
  pool.on("connect", (client) => client.on("error", () => {}));
  service.onStop(() => pool.end());
  return { schema, pool, connect };
}

/** Spares a restart the loading of the migration library. */
async function isUpToDate(client: pg.Client, table: string, folder: URL): Promise<boolean> {
  const [{ found }] = (await client.query("SELECT to_regclass($1) AS found", [table])).rows;
  if (!found) return false;
  const { rows } = await client.query<{ name: string }>(`SELECT name FROM ${client.escapeIdentifier(table)}`);
  return readdirSync(folder).every((file) => rows.some(({ name }) => name === parse(file).name));
}

async function firstConnection(service: Service, connect: () => Promise<pg.Client>): Promise<pg.Client> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await connect();
    } catch (err) {
      // Classes 28 and 3D, a wrong password or database, do not mend by waiting.
      if (/^(28|3D)/.test((err as pg.DatabaseError).code ?? "")) throw err;
      if (attempt % 25 === 0) service.log.warn({ err }, "waiting for Postgres");
      await delay(CONNECT_RETRY);
    }
  }
}

/** A positive int4 for an advisory lock. */
export const lockKey = (name: string): number => createHash("sha256").update(name).digest().readUInt32BE() >>> 1;

/** A value that all replicas share and that outlives restarts: the first to ask makes it. Needs `secretMigrations`. */
export async function sharedSecret(database: Database, name: string, fresh: Uint8Array): Promise<Buffer> {
  const { rows } = await database.pool.query<{ value: Buffer }>(
    "INSERT INTO secrets VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET name = $1 RETURNING value",
    [name, fresh],
  );
  if (!rows[0]) throw new Error(`the secret ${name} was not stored`);
  return rows[0].value;
}
