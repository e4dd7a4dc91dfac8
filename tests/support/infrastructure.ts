import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startInfrastructure as start } from "../../packages/cli/src/up/infrastructure.ts";
import { Supervisor } from "../../packages/cli/src/up/supervisor.ts";
import { processControls } from "./processes.ts";

/** Real Postgres and NATS, without the services. They are restarted when killed. */
export async function startInfrastructure() {
  const dataDir = mkdtempSync(join(tmpdir(), "mcptt-test-"));
  const supervisor = await Supervisor.open(dataDir, () => {});
  const stop = async () => {
    await supervisor.stop();
    rmSync(dataDir, { recursive: true, force: true });
  };
  try {
    const urls = await start(supervisor, { env: {}, replicas: 3 });
    return { ...urls, ...processControls(dataDir), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

export type Infrastructure = Awaited<ReturnType<typeof startInfrastructure>>;
