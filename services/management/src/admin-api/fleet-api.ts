import type { Database, Service } from "@mcptt/runtime";
import { sqlOn } from "../sql.ts";
import type { Api } from "./api.ts";
import { changeRoutes } from "./changes.ts";
import { entryRoutes } from "./entries.ts";
import { fleetRoutes } from "./fleet.ts";
import { memberRoutes } from "./members.ts";
import { aliasResource, groupResource, userResource } from "./resources.ts";
import { FleetWriter } from "./writer.ts";

/** Every route that reads or changes the fleet. */
export function fleetApi(api: Api, { settings, log }: Service, database: Database): void {
  const access = { sql: sqlOn(database.pool), writer: new FleetWriter(database, settings), settings };
  fleetRoutes(api, access, database, log);
  entryRoutes(api, access, userResource);
  entryRoutes(api, access, groupResource);
  entryRoutes(api, access, aliasResource);
  memberRoutes(api, access);
  changeRoutes(api, access.sql);
}
