import type { RpcServer, Service } from "@mcptt/runtime";
import type { FastifyInstance } from "fastify";
import type { ChangeFeed } from "../directory/changes.ts";
import type { ManagementSettings } from "../settings.ts";
import { verifierFor } from "../sign-in/bearer.ts";
import type { TokenIssuer } from "../sign-in/token-issuer.ts";
import type { Sql } from "../sql.ts";
import { xcapRootOf } from "./configuration.ts";
import { fleetViews } from "./fleet-view.ts";
import { Library } from "./library.ts";
import { xcapRoutes } from "./routes.ts";
import { hostSubscriptions } from "./subscription/host.ts";

/** The group and configuration management servers: documents over HTTP, and news of them over SIP. */
export function serveXcap(
  service: Service<ManagementSettings>,
  app: FastifyInstance,
  { sql, feed, issuer, rpc }: { rpc: RpcServer; sql: Sql; feed: ChangeFeed; issuer: TokenIssuer },
): void {
  const { settings } = service;
  const sources = {
    library: new Library(settings),
    currentView: fleetViews(sql),
    tokens: verifierFor(issuer, service),
  };
  app.register(xcapRoutes, { prefix: "/xcap", ...sources, settings });
  // Start-up does not wait: the edge repeats a SUBSCRIBE until its stream takes it.
  void hostSubscriptions(service, sql, feed, rpc, { ...sources, xcapRoot: xcapRootOf(settings) });
}
