import { formatHostPort, needSetting, runService } from "@mcptt/runtime";
import { serveMedia } from "./media-service.ts";
import { checkBindable } from "./ports/port.ts";
import { Reports } from "./reports.ts";
import { Sessions } from "./sessions/sessions.ts";
import { mediaShape } from "./settings.ts";

await runService("media", mediaShape, async (service) => {
  const { settings } = service;
  needSetting(settings, "NATS_URL");
  checkBindable(settings.MCPTT_MEDIA_BIND);
  const reports = new Reports();
  const sessions = new Sessions(settings, reports.add, service.log);
  service.status("sessions", () => sessions.size);
  service.status("legs", () => sessions.pool.pairsInUse);
  service.status("sockets", () => sessions.pool.openSockets);
  service.status("pooledSockets", () => sessions.pool.pooledSockets);
  service.status("undeliveredReports", () => reports.undelivered);

  const port = await serveMedia(service, sessions);
  const node = settings.MCPTT_GRPC_ADVERTISE ?? { ...needSetting(settings, "MCPTT_GRPC_LISTEN"), port };
  // Not awaited: a process that restarts while NATS is down must take its calls back all the same.
  void reports.connect(service, formatHostPort(node));
});
