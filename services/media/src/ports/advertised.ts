import { isIP } from "node:net";
import { checkAdvertised, resolveAdvertised, SettingError } from "@mcptt/runtime";
import type { MediaSettings } from "../settings.ts";

const SETTING = "MCPTT_MEDIA_ADVERTISE";

/** MCPTT_MEDIA_ADVERTISE as an IP address, tried on the first free port of the range if the check is on. */
export async function advertisedAddress(settings: MediaSettings): Promise<string | undefined> {
  const { MCPTT_MEDIA_ADVERTISE: given, MCPTT_MEDIA_BIND: bind, MCPTT_MEDIA_PORTS: range } = settings;
  const host = !given || isIP(given) ? given : await resolveAdvertised(SETTING, given, bind);
  if (!host || settings.MCPTT_ADVERTISE_CHECK === "off") return host;
  for (let port = range.low; port <= range.high; port++) {
    try {
      await checkAdvertised(SETTING, { host: bind, port }, { host, port });
      return host;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    }
  }
  throw new SettingError("MCPTT_MEDIA_PORTS: every port is in use");
}
