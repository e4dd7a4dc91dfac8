import type { Database } from "@mcptt/runtime";
import { z } from "zod";
import { applyFleet } from "../fleet/apply.ts";
import { conflictsWith } from "../fleet/provision.ts";
import { writeFleet } from "../fleet/store.ts";
import { parseFleetInBackground } from "../fleet-file/in-background.ts";
import { FleetError, MAX_FLEET_BYTES } from "../fleet-file/index.ts";
import { HttpProblem } from "../http/problem.ts";
import type { ManagementSettings } from "../settings.ts";
import type { Api } from "./api.ts";

/** Each holds a whole fleet in memory. */
const MAX_FLEETS_AT_ONCE = 4;

const ids = z.array(z.string());
const difference = z.object({ added: ids, changed: ids, removed: ids }).meta({ id: "Difference" });

export function fleetRoutes(api: Api, database: Database, settings: ManagementSettings): void {
  let inProgress = 0;
  api.route(
    {
      method: "PUT",
      path: "/fleet",
      name: "replaceFleet",
      summary: "Make the fleet equal to a fleet file",
      upload: { "application/yaml": z.string() },
      maxBodyBytes: MAX_FLEET_BYTES,
      response: z.object({ users: difference, groups: difference, aliases: difference, position: z.int() }),
      statuses: { 409: "Another domain, identity or partner list, which needs a restart" },
    },
    async ({ bytes, caller }) => {
      if (inProgress >= MAX_FLEETS_AT_ONCE) throw new HttpProblem(503, "Other fleets are being applied.");
      inProgress++;
      try {
        const fleet = await parseFleetInBackground(bytes, "fleet");
        const conflicts = conflictsWith(fleet, settings);
        if (conflicts.length > 0) throw new HttpProblem(409, conflicts.join("\n"));
        return await writeFleet(database, (sql) => applyFleet(sql, fleet, caller.name));
      } catch (error) {
        throw error instanceof FleetError ? new HttpProblem(422, error.message, { errors: error.problems }) : error;
      } finally {
        inProgress--;
      }
    },
  );
}
