import { setTimeout as delay } from "node:timers/promises";
import type { ConnectionOptions as TlsOptions } from "node:tls";
import type { NatsConnection } from "@nats-io/transport-node";
import { isTlsRefusal } from "../process/authority.ts";
import type { Service } from "../process/service.ts";
import { needSetting, SettingError } from "../process/settings.ts";

const RETRY_DELAY = 100;
const ATTEMPTS_PER_WARNING = 30;

async function tlsOptions(urls: URL[], caFile: string | undefined): Promise<TlsOptions & { caFile?: string }> {
  const { checkServerIdentity } = await import("node:tls");
  const hosts = urls.map(({ hostname }) => hostname.replace(/^\[(.*)\]$/, "$1"));
  return {
    // Read again for each connection.
    caFile,
    // For a server that is given by its IP address, the client would look for "localhost" in the certificate.
    checkServerIdentity(_, certificate) {
      const faults = hosts.map((host) => checkServerIdentity(host, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
}

/** Waits for NATS, unless it refuses our credentials or we its certificate. Afterwards it reconnects for ever. */
export async function connectNats({ name, log, settings }: Service): Promise<NatsConnection> {
  // Loaded late, so that a restarted media process has its calls back first.
  const { connect, AuthorizationError } = await import("@nats-io/transport-node");
  const urls = needSetting(settings, "NATS_URL").map((url) => new URL(url.includes("://") ? url : `nats://${url}`));
  // The client ignores credentials in a URL.
  const [user, pass] = [urls[0]?.username, urls[0]?.password].map((text) => decodeURIComponent(text ?? ""));
  const secure = settings.MCPTT_NATS_CA !== undefined || urls.some(({ protocol }) => protocol === "tls:");
  const options = {
    servers: urls.map((url) => url.host),
    ...(pass ? { user, pass } : user ? { token: user } : {}),
    ...(secure && { tls: (await tlsOptions(urls, settings.MCPTT_NATS_CA)) as { caFile?: string } }),
    name: `mcptt-${name}`,
    maxReconnectAttempts: -1,
    reconnectTimeWait: RETRY_DELAY,
    reconnectJitter: 50,
    timeout: 2000,
    pingInterval: 1000,
    maxPingOut: 3,
  };
  // The client's own `waitOnFirstConnect` would hide the cause.
  for (let attempt = 0; ; attempt++) {
    try {
      return await connect(options);
    } catch (err) {
      // The same class stands for "Authentication Timeout", which only says that this process was slow.
      if (err instanceof AuthorizationError && !/timeout/i.test(err.message)) {
        throw new SettingError(`NATS_URL: ${err.message}`);
      }
      if (isTlsRefusal(err)) throw new SettingError(`NATS_URL or MCPTT_NATS_CA: ${(err as Error).message}`);
      if (attempt % ATTEMPTS_PER_WARNING === 0) log.warn({ err }, "waiting for NATS");
      await delay(RETRY_DELAY);
    }
  }
}
