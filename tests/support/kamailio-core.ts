import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { until } from "./processes.ts";
import { DOMAIN, PASSWORD } from "./radios.ts";

const EXAMPLE = new URL("../../deploy/examples/kamailio/kamailio.cfg", import.meta.url);

/** Runs the example configuration as it is shipped, with this test's addresses and subscribers. */
export async function startCore(kamailio: string, { host, port }, cluster, users: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-core-"));
  const write = (name: string, lines: string[]) => writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  copyFileSync(EXAMPLE, join(folder, "kamailio.cfg"));
  write("site.cfg", [
    ...["udp", "tcp"].map((transport) => `listen=${transport}:${host}:${port}`),
    `#!define DOMAIN "${DOMAIN}"`,
    `#!define SERVER_HOST "${cluster.sipHost}"`,
    `#!define SERVER_URI "sip:${cluster.sip}"`,
  ]);
  const passwords = users.map((user) => `$sht(passwords=>${user}) = "${PASSWORD}";`);
  write("subscribers.cfg", ["event_route[htable:mod-init] {", ...passwords, "}"]);

  const child = spawn(kamailio, ["-DD", "-E", "-f", join(folder, "kamailio.cfg"), "-Y", folder, "-w", folder]);
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  await until("Kamailio listens", async () => {
    if (child.exitCode !== null) throw new Error(`Kamailio ended:\n${log}`);
    const socket = connect({ host, port });
    return once(socket, "connect")
      .then(Boolean, () => false)
      .finally(() => socket.destroy());
  });
  return {
    log: () => log,
    async stop() {
      child.kill();
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
