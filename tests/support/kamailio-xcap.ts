import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findTool } from "./needs.ts";
import { until } from "./processes.ts";

const TABLES = "/usr/share/kamailio/dbtext/kamailio";

export const hasXcapServer = () =>
  existsSync(TABLES) &&
  readdirSync("/usr/lib").some((arch) => existsSync(`/usr/lib/${arch}/kamailio/modules/xcap_server.so`));

// xcap_server knows a fixed list of application usages, so each of our paths is stored under one of those.
const configuration = (port: number, tables: string) => `#!KAMAILIO
listen=tcp:127.0.0.1:${port}
auto_aliases=no
children=1
tcp_accept_no_cl=yes
${["db_text", "sl", "pv", "xlog", "xhttp", "xcap_server"].map((name) => `loadmodule "${name}.so"`).join("\n")}
modparam("xcap_server", "db_url", "text://${tables}")
modparam("xcap_server", "buf_size", 65536)
request_route { exit; }
event_route[xhttp:request] {
  xlog("L_ERR", "XCAP $rm $hu $hdr(If-None-Match)\\n");
  $var(path) = "/xcap-root/resource-lists/users/sip:gms@gms.test/" + $(hu{s.md5});
  if ($rm == "PUT") xcaps_put("sip:gms@gms.test", "$var(path)", "$rb");
  else if ($rm == "DELETE") xcaps_del("sip:gms@gms.test", "$var(path)");
  else xcaps_get("sip:gms@gms.test", "$var(path)");
}
`;

/** Kamailio's xcap_server on loopback. It stores the documents, makes the entity tags and judges If-None-Match. */
export async function startXcapServer() {
  const folder = mkdtempSync(join(tmpdir(), "mcptt-xcap-"));
  const tables = join(folder, "tables");
  mkdirSync(tables);
  for (const table of ["version", "xcap"]) copyFileSync(join(TABLES, table), join(tables, table));
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  const file = join(folder, "kamailio.cfg");
  writeFileSync(file, configuration(port, tables));

  const child = spawn(findTool("kamailio"), ["-DD", "-E", "-f", file, "-Y", folder, "-w", folder]);
  const closed = once(child, "close");
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const root = `http://127.0.0.1:${port}/xcap-root/`;
  await until("Kamailio listens", () => {
    if (child.exitCode !== null) throw new Error(`Kamailio ended:\n${log}`);
    return fetch(root).then(Boolean, () => false);
  });
  return {
    root,
    /** The If-None-Match of each GET of a path, or "<null>". */
    gets: (path: string) =>
      [...log.matchAll(/XCAP GET \/xcap-root\/(\S+) (.*)/g)].filter((line) => line[1] === path).map((line) => line[2]),
    /** Stores a document, or without one deletes it. Returns its entity tag. */
    async store(path: string, body?: string) {
      const response = await fetch(root + path, { method: body ? "PUT" : "DELETE", body });
      if (!response.ok) throw new Error(`Kamailio answered ${response.status}:\n${log}`);
      return response.headers.get("etag");
    },
    async stop() {
      child.kill();
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
