import { setTimeout as delay } from "node:timers/promises";
import type pg from "pg";
import { isTlsRefusal } from "../process/authority.ts";
import type { Service } from "../process/service.ts";
import { type CommonSettings, needSetting, SettingError } from "../process/settings.ts";
import { type Migrations, migrate } from "./migrate.ts";

export { lockKey } from "./lock-key.ts";
export type { Migrations };

const QUERY_TIMEOUT = 10_000;
const CONNECT_RETRY = 200;

export const secretMigrations: Migrations = { secrets: new URL("../../migrations/secrets", import.meta.url) };
export const streamMigrations: Migrations = { streams: new URL("../../migrations/streams", import.meta.url) };

/** A service's own schema. Unqualified table names resolve to it. */
export interface Database {
  schema: string;
  pool: pg.Pool;
  /** A connection outside the pool, for session locks and LISTEN. Its errors surface in its next query. */
  connect(): Promise<pg.Client>;
}

/** Waits for Postgres, then brings the schema up to date. */
export async function openDatabase(service: Service, migrations: Migrations): Promise<Database> {
  // Loading code is most of a restart, and media, whose restart is heard, has no database.
  const { Client, Pool } = (await import("pg")).default;
  const schema = service.name.replaceAll("-", "_");
  const config: pg.ClientConfig = {
    connectionString: connectionString(service.settings),
    // Compiling a query takes longer than any of ours runs.
    options: `-c search_path=${schema} -c jit=off`,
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
    await migrate(migrator, schema, migrations, service.log);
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

/** The driver lets the URL's last word win over every option, and reads the file again for each connection. */
function connectionString(settings: CommonSettings): string {
  const url = needSetting(settings, "DATABASE_URL");
  if (!settings.MCPTT_DATABASE_CA) return url;
  const file = settings.MCPTT_DATABASE_CA.split("/").map(encodeURIComponent).join("/");
  return `${url}${url.includes("?") ? "&" : "?"}sslmode=verify-full&sslrootcert=${file}`;
}

async function firstConnection(service: Service, connect: () => Promise<pg.Client>): Promise<pg.Client> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await connect();
    } catch (err) {
      // Classes 28 and 3D, a wrong password or database, do not mend by waiting.
      const { code = "", message } = err as pg.DatabaseError;
      if (/^(28|3D)/.test(code)) throw new SettingError(`DATABASE_URL: ${message}`);
      if (isTlsRefusal(err)) throw new SettingError(`DATABASE_URL or MCPTT_DATABASE_CA: ${message}`);
      if (attempt % 25 === 0) service.log.warn({ err }, "waiting for Postgres");
      await delay(CONNECT_RETRY);
    }
  }
}

/** A value that all replicas share and that outlives restarts: the first to ask makes it. Needs `secretMigrations`. */
export async function sharedSecret(database: Database, name: string, fresh: Uint8Array): Promise<Buffer> {
  const { rows } = await database.pool.query<{ value: Buffer }>(
    "INSERT INTO secrets VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET name = $1 RETURNING value",
    [name, fresh],
  );
  if (!rows[0]) throw new Error(`the secret ${name} was not stored`);
  return rows[0].value;
}
