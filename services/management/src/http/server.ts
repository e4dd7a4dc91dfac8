import { once } from "node:events";
import { formatHostPort, type HostPort, type Service, SettingError } from "@mcptt/runtime";
import { withinRanges } from "@mcptt/sip";
import { type FastifyError, type FastifyInstance, fastify } from "fastify";
import type { ManagementSettings } from "../settings.ts";
import { asProblem, problem } from "./problem.ts";

const RETRY_MS = 100;
const REQUEST_TIMEOUT_MS = 60_000;
const MAX_CONNECTIONS = 10_000;
const MAX_SEGMENT_LENGTH = 4096;

export function createApp({ log, settings }: Service<ManagementSettings>): FastifyInstance {
  const app = fastify({
    requestTimeout: REQUEST_TIMEOUT_MS,
    trustProxy: withinRanges(settings.MCPTT_HTTP_PROXIES),
    routerOptions: { maxParamLength: MAX_SEGMENT_LENGTH },
    frameworkErrors: (err, _request, reply) => problem(reply, err.statusCode ?? 400, err.message),
  });
  app.server.maxConnections = MAX_CONNECTIONS;
  app.setNotFoundHandler(({ method }, reply) => problem(reply, 404, `There is nothing to ${method} at this path.`));
  app.setErrorHandler((err: FastifyError, { routeOptions }, reply) => {
    if (err.statusCode === 413) return problem(reply, 413, `The body is larger than ${routeOptions.bodyLimit} bytes.`);
    if (err.statusCode && err.statusCode < 500) return problem(reply, err.statusCode, err.message);
    const { status, message, extensions } = asProblem(err, log);
    return problem(reply, status, message, extensions);
  });
  return app;
}

/** Replicas on one machine compete for the port: one serves, and the others wait to take it over. */
export async function serveHttp(service: Service, app: FastifyInstance, address: HostPort): Promise<void> {
  const { server } = app;
  let retry: NodeJS.Timeout | undefined;
  let closed: Promise<unknown> | undefined;
  const compete = async (): Promise<void> => {
    try {
      await once(server.listen(address), "listening");
      service.log.info({ address: formatHostPort(address) }, "serving HTTP");
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== "EADDRINUSE") throw new SettingError(`MCPTT_HTTP_LISTEN: ${message}`);
      if (!retry) service.log.warn({ address: formatHostPort(address) }, "the HTTP port is taken; standing by for it");
      if (!closed) retry = setTimeout(compete, RETRY_MS);
    }
  };
  const close = (): Promise<unknown> => {
    clearTimeout(retry);
    // A connection with a request in flight would otherwise be kept alive after its response.
    const sweep = setInterval(() => server.closeIdleConnections(), RETRY_MS);
    closed ??= new Promise((resolve) => server.close(resolve));
    return closed.finally(() => clearInterval(sweep));
  };
  await app.ready();
  await compete();
  service.status("servingHttp", () => server.listening);
  service.onDrain(close);
  service.onStop(close);
}
