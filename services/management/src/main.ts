import {
  callConfiguration,
  floorConfiguration,
  openDatabase,
  RpcServer,
  runService,
  secretMigrations,
} from "@mcptt/runtime";
import { Api } from "./admin-api/api.ts";
import { fleetApi } from "./admin-api/fleet-api.ts";
import { nameRoute } from "./console/names.ts";
import { consoleRoutes } from "./console/routes.ts";
import { ChangeFeed } from "./directory/changes.ts";
import { serveDirectory } from "./directory/rpc.ts";
import { provision } from "./fleet/provision.ts";
import { healthRoutes } from "./health/routes.ts";
import { serveViews } from "./history/index.ts";
import { createApp, serveHttp } from "./http/server.ts";
import { keyServerRoutes } from "./key-server/routes.ts";
import { settingsShape } from "./settings.ts";
import { signInRoutes } from "./sign-in/routes.ts";
import { openTokenIssuer } from "./sign-in/token-issuer.ts";
import { sqlOn } from "./sql.ts";
import { serveXcap } from "./xcap/index.ts";

const shape = { ...settingsShape, ...callConfiguration, ...floorConfiguration };

await runService("management", shape, async (service) => {
  const { settings, log } = service;
  const migrations = { ...secretMigrations, fleet: new URL("../migrations", import.meta.url) };
  const database = await openDatabase(service, migrations);
  const sql = sqlOn(database.pool);
  await provision(service, database);

  const issuer = await openTokenIssuer(database, settings);
  const feed = await ChangeFeed.start(service, sql);
  const rpc = new RpcServer(service);
  await serveDirectory(rpc, sql, feed, issuer).listen();

  const app = createApp(service);
  app.register(keyServerRoutes, { prefix: "/kms", service, sql, issuer });
  app.register(signInRoutes, { prefix: "/idms", sql, issuer, settings, log });
  serveXcap(service, app, { sql, feed, issuer, rpc });
  const api = new Api(app, settings);
  fleetApi(api, service, database);
  serveViews(service, api, database, feed);
  healthRoutes(api, service, sql);
  nameRoute(api, sql);
  app.register(consoleRoutes);
  await serveHttp(service, app, settings.MCPTT_HTTP_LISTEN);
});
