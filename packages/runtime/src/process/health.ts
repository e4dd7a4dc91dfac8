import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { HostPort } from "./settings.ts";

export interface Health {
  ready(): boolean;
  status(): Record<string, unknown>;
}

/** /healthz says that the process runs, /readyz that it can work, and /status what it holds. */
export async function serveHealth({ host, port }: HostPort, health: Health): Promise<Server> {
  const server = createServer((request, response) => {
    const reply = (status: number, body: unknown): void => {
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    };
    if (request.url === "/healthz") reply(200, { alive: true });
    else if (request.url === "/readyz") reply(health.ready() ? 200 : 503, { ready: health.ready() });
    else if (request.url === "/status") reply(200, health.status());
    else reply(404, { paths: ["/healthz", "/readyz", "/status"] });
  });
  await once(server.listen(port, host), "listening");
  return server;
}
