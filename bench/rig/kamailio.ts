import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { findTool } from "../../tests/support/needs.ts";
import { DOMAIN } from "../load/fleet.ts";
import { expectOk, Peer } from "../load/peer.ts";
import { LOOPBACK, openUdp, portOf } from "../load/udp.ts";
import type { Run } from "../measure.ts";
import type { Rig } from "./rig.ts";

const CONFIGURATION = fileURLToPath(new URL("kamailio.cfg", import.meta.url));
const SCHEMAS = ["standard", "presence", "dialog"].map((name) => `/usr/share/kamailio/postgres/${name}-create.sql`);

const databaseUrl = ({ cluster }: Rig): string => new URL("/kamailio", cluster.databaseUrl).href;

async function createDatabase(rig: Rig): Promise<string> {
  await rig.database.query("CREATE DATABASE kamailio");
  const url = databaseUrl(rig);
  const client = new pg.Client(url);
  await client.connect();
  for (const schema of SCHEMAS) await client.query(readFileSync(schema, "utf8"));
  await client.end();
  return url;
}

/** Kamailio on the rig's Postgres, and a peer that talks to it. Leaves a note where it is not installed. */
export async function startKamailio(run: Run, rig: Rig): Promise<Peer | undefined> {
  const program = findTool("kamailio");
  if (!program || !SCHEMAS.every(existsSync)) {
    run.note("Not compared with Kamailio: install kamailio, kamailio-postgres-modules and kamailio-presence-modules.");
    return undefined;
  }
  const url = await createDatabase(rig);
  const free = await openUdp();
  const port = portOf(free);
  await once(free.close(), "close");
  const folder = mkdtempSync(join(tmpdir(), "mcptt-kamailio-"));
  const address = `${LOOPBACK}:${port}`;
  const defines = ["-A", `DATABASE="${url}"`, "-A", `CONTACT="sip:${address}"`];
  const args = ["-DD", "-m", "512", "-Y", folder, "-l", `udp:${address}`, "-f", CONFIGURATION, ...defines];
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
  let complaints = "";
  child.stderr.on("data", (chunk) => {
    complaints = (complaints + chunk).slice(-1000);
  });
  const closed = once(child, "close");
  const peer = await Peer.open(port);
  run.defer(async () => {
    peer.close();
    child.kill();
    await closed;
    rmSync(folder, { recursive: true });
  });
  const answered = peer.ask(peer.begin("OPTIONS", `sip:${address}`, `sip:bench@${DOMAIN}`, {}));
  const response = await Promise.race([answered, closed.then(() => undefined)]);
  if (!response) throw new Error(`Kamailio did not start: ${complaints}`);
  expectOk(response, "Kamailio");
  return peer;
}

/** Rows ever inserted, which shows that the comparison is with a proxy that does write through. */
export async function dialogsWritten(rig: Rig): Promise<number> {
  const client = new pg.Client(databaseUrl(rig));
  await client.connect();
  const { rows } = await client.query("SELECT nextval('dialog_id_seq') - 1 AS count").finally(() => client.end());
  return Number(rows[0].count);
}
