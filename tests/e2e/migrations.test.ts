import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { lockKey, openDatabase, parseSettings } from "@mcptt/runtime";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type Infrastructure, startInfrastructure } from "../support/infrastructure.ts";

const FIRST = { "0001_notes": "CREATE TABLE notes (text text); INSERT INTO notes VALUES ('first')" };
const SECOND = { ...FIRST, "0002_author": "ALTER TABLE notes ADD COLUMN author text" };

let infrastructure: Infrastructure;
beforeAll(async () => {
  infrastructure = await startInfrastructure();
});
afterAll(() => infrastructure?.stop());

/** Starts a replica of the service `name`, of a release that has these migrations. */
function replica(name: string, migrations: Record<string, string>, warnings: string[] = []) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-migrations-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [file, sql] of Object.entries(migrations)) writeFileSync(join(folder, `${file}.sql`), sql);
  const settings = parseSettings({}, { DATABASE_URL: infrastructure.databaseUrl });
  const log = { debug() {}, warn: (_, message) => warnings.push(message) };
  const stops = [];
  onTestFinished(() => Promise.all(stops.map((stop) => stop())));
  return openDatabase({ name, settings, log, onStop: (task) => stops.push(task) }, { own: pathToFileURL(folder) });
}

async function session(database) {
  const client = await database.connect();
  onTestFinished(() => client.end());
  return client;
}

test("replicas of two releases that start together apply each migration once", async () => {
  const [database] = await Promise.all([SECOND, FIRST, SECOND, FIRST, SECOND].map((own) => replica("together", own)));
  expect((await database.pool.query("SELECT * FROM notes")).rows).toEqual([{ text: "first", author: null }]);
});

test("an earlier release starts on a later schema, even while another replica is migrating", async () => {
  const migrating = await session(await replica("earlier", SECOND));
  await migrating.query("SELECT pg_advisory_lock($1)", [lockKey("migrate earlier")]);
  const earlier = await replica("earlier", FIRST);
  expect((await earlier.pool.query("INSERT INTO notes VALUES ('second')")).rowCount).toBe(1);
});

test("an earlier release refuses a schema with a breaking migration, and names it", async () => {
  const breaking = { ...FIRST, "0002_rename_breaking": "ALTER TABLE notes RENAME text TO body" };
  await replica("breaking", breaking);
  await replica("breaking", breaking);
  await expect(replica("breaking", FIRST)).rejects.toThrow("applied the migration 0002_rename_breaking");
});

test("a migration that fails leaves nothing behind", async () => {
  const earlier = await replica("failing", FIRST);
  await expect(replica("failing", { ...SECOND, "0003_wrong": "DROP TABLE absent" })).rejects.toThrow("absent");
  expect((await earlier.pool.query("SELECT * FROM notes")).rows).toEqual([{ text: "first" }]);
});

test("a migration that must wait for a backup lets the running replicas commit meanwhile", async () => {
  const running = await replica("waiting", FIRST);
  const backup = await session(running);
  await backup.query("BEGIN; LOCK notes IN ACCESS SHARE MODE");
  const warnings: string[] = [];
  const upgraded = replica("waiting", SECOND, warnings);
  await expect.poll(() => warnings).toContain("a migration is waiting for a table that is in use");
  await running.pool.query("INSERT INTO notes VALUES ('second')");
  await backup.query("COMMIT");
  expect((await (await upgraded).pool.query("SELECT author FROM notes")).rowCount).toBe(2);
});
