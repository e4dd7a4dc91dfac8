import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { PROMETHEUS_TEXT } from "../telemetry/prometheus.ts";
import type { HostPort } from "./settings.ts";

export interface Health {
  ready(): boolean;
  status(): Record<string, unknown>;
  metrics(): string;
}

/** /healthz says that the process runs, /readyz that it can work, /status what it holds, and /metrics how it fares. */
export async function serveHealth({ host, port }: HostPort, health: Health): Promise<Server> {
  const server = createServer((request, response) => {
    const reply = (status: number, body: unknown): void => {
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    };
    const path = request.url?.split("?")[0];
    if (path === "/healthz") reply(200, { alive: true });
    else if (path === "/readyz") reply(health.ready() ? 200 : 503, { ready: health.ready() });
    else if (path === "/status") reply(200, health.status());
    else if (path === "/metrics") response.writeHead(200, { "content-type": PROMETHEUS_TEXT }).end(health.metrics());
    else reply(404, { paths: ["/healthz", "/readyz", "/status", "/metrics"] });
  });
  await once(server.listen(port, host), "listening");
  return server;
}
