// Preloaded with --import, it writes NAME-PID.cpuprofile to the folder PROFILES when a service stops.
// Node 20 refuses --cpu-prof in NODE_OPTIONS.
import { mkdirSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector";
import { join } from "node:path";

const [, service] = /services\/([^/]+)\/bundle\/main\.js$/.exec(process.argv[1] ?? "") ?? [];
if (service) {
  const folder = process.env.PROFILES ?? "/tmp/profiles";
  const session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.start");
  process.on("exit", () =>
    session.post("Profiler.stop", (_error, { profile }) => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `${service}-${process.pid}.cpuprofile`), JSON.stringify(profile));
    }),
  );
}
