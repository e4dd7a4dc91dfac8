import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { createLog, secretMigrations, streamMigrations } from "@mcptt/runtime";
import pg from "pg";
import { embeddedPostgres } from "../../packages/cli/src/up/postgres.ts";
import { Supervisor } from "../../packages/cli/src/up/supervisor.ts";
import { migrate } from "../../packages/runtime/src/database/migrate.ts";

/** A service makes whatever is missing here by itself. */
const SCHEMAS = {
  sip_edge: { ...secretMigrations, ...streamMigrations },
  participating: streamMigrations,
  controlling: streamMigrations,
  affiliation: streamMigrations,
  xcap: streamMigrations,
  management: { ...secretMigrations, fleet: new URL("../../services/management/migrations", import.meta.url) },
};

let template: Promise<string> | undefined;

async function makeTemplate(scratch: string): Promise<string> {
  const dataDir = mkdtempSync(join(scratch, "template-"));
  const supervisor = await Supervisor.open(dataDir, () => {});
  try {
    const { url, spec } = await embeddedPostgres(supervisor, 1);
    await supervisor.start([spec]);
    for (const [schema, migrations] of Object.entries(SCHEMAS)) {
      const client = new pg.Client({ connectionString: url, options: `-c search_path=${schema}` });
      await client.connect();
      await migrate(client, schema, migrations, createLog("template", "silent")).finally(() => client.end());
    }
  } finally {
    await supervisor.stop();
  }
  return dataDir;
}

/**
 * In the test suite, gives a new data dir a copy of a Postgres with empty tables: making one is a third of a cluster's
 * start. The tests of `mcptt up`, the migrations, the chart and the package start from nothing.
 */
export async function copyDatabaseInto(dataDir: string): Promise<void> {
  if (!process.env.SUITE_SCRATCH) return;
  template ??= makeTemplate(process.env.SUITE_SCRATCH);
  const from = await template;
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  // Under root the files are another user's, which only cp keeps.
  execFileSync("cp", ["-a", join(from, "postgres"), join(from, "postgres-password"), dataDir]);
}
