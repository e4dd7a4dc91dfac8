import { readdirSync } from "node:fs";
import { parse } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type pg from "pg";
import type { Log } from "../process/log.ts";
import { lockKey } from "./lock-key.ts";

/** While a migration waits for a table, as it would all through a backup, every commit waits behind it. */
const LOCK_PATIENCE = 200;
const LOCK_RETRY = 2000;
const LOCK_NOT_AVAILABLE = "55P03";
/** The mark of a migration after which earlier releases cannot run. Any other must leave them working. */
const BREAKING = /_breaking$/;

/** Folders of SQL migrations by name; each keeps its own history table. */
export type Migrations = Record<string, URL>;

async function isUpToDate(client: pg.Client, table: string, folder: URL): Promise<boolean> {
  const [{ found }] = (await client.query("SELECT to_regclass($1) AS found", [table])).rows;
  if (!found) return false;
  const { rows } = await client.query<{ name: string }>(`SELECT name FROM ${client.escapeIdentifier(table)}`);
  const applied = rows.map(({ name }) => name);
  const ours = readdirSync(folder).map((file) => parse(file).name);
  const breaking = applied.find((name) => BREAKING.test(name) && !ours.includes(name));
  if (breaking) throw new Error(`a later release has applied the migration ${breaking}, so this one cannot run`);
  return ours.every((name) => applied.includes(name));
}

async function applyAll(client: pg.Client, schema: string, table: string, folder: URL, log: Log): Promise<void> {
  const { runner } = await import("node-pg-migrate");
  for (;;) {
    try {
      await runner({
        dbClient: client,
        dir: fileURLToPath(folder),
        direction: "up",
        schema,
        createSchema: true,
        migrationsTable: table,
        singleTransaction: true,
        noLock: true,
        log: (line) => log.debug(line),
      });
      return;
    } catch (error) {
      if ((error as pg.DatabaseError).code !== LOCK_NOT_AVAILABLE) throw error;
      log.warn({ table }, "a migration is waiting for a table that is in use");
      await delay(LOCK_RETRY);
    }
  }
}

/** Replicas that start together take turns, and one that has nothing to apply waits for nobody. End `client` afterwards. */
export async function migrate(client: pg.Client, schema: string, migrations: Migrations, log: Log): Promise<void> {
  for (const [name, folder] of Object.entries(migrations)) {
    const table = `${name}_migrations`;
    if (await isUpToDate(client, table, folder)) continue;
    // The library's own lock does not cover CREATE SCHEMA. Ours goes with the connection.
    await client.query("SELECT pg_advisory_lock($1)", [lockKey(`migrate ${schema}`)]);
    await client.query(`SET lock_timeout = ${LOCK_PATIENCE}`);
    if (!(await isUpToDate(client, table, folder))) await applyAll(client, schema, table, folder, log);
  }
}
