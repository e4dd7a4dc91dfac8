import { gauge, needSetting, queueDepth, runService } from "@mcptt/runtime";
import { serveMedia } from "./media-service.ts";
import { advertisedAddress } from "./ports/advertised.ts";
import { checkBindable } from "./ports/port.ts";
import { legsIn } from "./ports/port-pool.ts";
import { Reports } from "./reports.ts";
import { Sessions } from "./sessions/sessions.ts";
import { mediaShape } from "./settings.ts";

await runService("media", mediaShape, async (service) => {
  const { settings } = service;
  needSetting(settings, "NATS_URL");
  checkBindable(settings.MCPTT_MEDIA_BIND);
  const reports = new Reports();
  const advertised = await advertisedAddress(settings);
  const sessions = new Sessions({ ...settings, MCPTT_MEDIA_ADVERTISE: advertised }, reports.add, service.log);
  service.status("sessions", () => sessions.size);
  service.status("legs", () => sessions.pool.pairsInUse);
  service.status("sockets", () => sessions.pool.openSockets);
  service.status("pooledSockets", () => sessions.pool.pooledSockets);
  service.status("undeliveredReports", () => reports.undelivered);
  gauge({ name: "mcptt.media.legs", help: "Port pairs in use." }).follow(() => sessions.pool.pairsInUse);
  gauge({ name: "mcptt.media.legs.limit", help: "Port pairs in MCPTT_MEDIA_PORTS." }).of().value = legsIn(
    settings.MCPTT_MEDIA_PORTS,
  );
  queueDepth.follow(() => reports.undelivered, "reports");

  await serveMedia(service, sessions);
  // Not awaited: a process that restarts while NATS is down must take its calls back all the same.
  void reports.connect(service);
});
