import type { Database } from "@mcptt/runtime";
import type { FastifyInstance } from "fastify";
import { applyFleet } from "../fleet/apply.ts";
import { conflictsWith } from "../fleet/provision.ts";
import { writeFleet } from "../fleet/store.ts";
import { parseFleetInBackground } from "../fleet-file/in-background.ts";
import { FleetError, MAX_FLEET_BYTES } from "../fleet-file/index.ts";
import { problem } from "../http/problem.ts";
import { sameSecret } from "../http/same-secret.ts";
import type { ManagementSettings } from "../settings.ts";

const AUTHOR = "admin";
/** Each holds a whole fleet in memory. */
const MAX_FLEETS_AT_ONCE = 4;

export interface AdminApi {
  database: Database;
  settings: ManagementSettings;
}

export async function adminRoutes(app: FastifyInstance, { database, settings }: AdminApi): Promise<void> {
  app.addHook("onRequest", async ({ headers }, reply) => {
    const token = settings.MCPTT_ADMIN_TOKEN;
    const [, given = ""] = /^Bearer +(.*)$/i.exec(headers.authorization ?? "") ?? [];
    if (token && sameSecret(given, token)) return;
    reply.header("www-authenticate", "Bearer");
    const detail = token ? "Send the admin token as a bearer token." : "The API is off: MCPTT_ADMIN_TOKEN is not set.";
    return problem(reply, 401, detail);
  });

  // The bytes say what they are, whatever the Content-Type.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));

  let inProgress = 0;
  app.put<{ Body: Buffer | undefined }>("/fleet", { bodyLimit: MAX_FLEET_BYTES }, async ({ body }, reply) => {
    if (inProgress >= MAX_FLEETS_AT_ONCE) return problem(reply, 503, "Other fleets are being applied.");
    inProgress++;
    try {
      const fleet = await parseFleetInBackground(body ?? Buffer.alloc(0), "fleet");
      const conflicts = conflictsWith(fleet, settings);
      if (conflicts.length > 0) return problem(reply, 409, conflicts.join("\n"));
      return await writeFleet(database, (sql) => applyFleet(sql, fleet, AUTHOR));
    } catch (error) {
      if (error instanceof FleetError) return problem(reply, 422, error.message, { errors: error.problems });
      throw error;
    } finally {
      inProgress--;
    }
  });
}
