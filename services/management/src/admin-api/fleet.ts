import type { Database, Log } from "@mcptt/runtime";
import { z } from "zod";
import { applyFleet } from "../fleet/apply.ts";
import type { Detail } from "../fleet/details.ts";
import { exportFleet } from "../fleet/export.ts";
import { importUsers } from "../fleet/import-users.ts";
import { conflictsWith } from "../fleet/provision.ts";
import { lastPosition } from "../fleet/store.ts";
import { users } from "../fleet/subjects.ts";
import { parseInBackground } from "../fleet-file/in-background.ts";
import { MAX_FLEET_BYTES } from "../fleet-file/index.ts";
import { surroundingsOf } from "../fleet-file/scope.ts";
import { HttpProblem } from "../http/problem.ts";
import type { Api } from "./api.ts";
import { checkPreconditions, etagOf, PRECONDITIONS } from "./entity-tags.ts";
import type { FleetAccess } from "./entries.ts";
import { writtenAlias, writtenGroup, writtenUser } from "./entry-schemas.ts";
import { NDJSON, withProgress } from "./progress.ts";

/** Each holds a whole fleet in memory. */
const MAX_FLEETS_AT_ONCE = 4;

const fileSchema = z
  .object({
    domain: z.string(),
    identities: z.record(z.string(), z.string()).optional(),
    partners: z.array(z.unknown()).optional(),
    users: z.array(writtenUser).optional(),
    groups: z.array(writtenGroup).optional(),
    aliases: z.array(writtenAlias).optional(),
  })
  .meta({ id: "FleetFile" });

const ids = z.array(z.string());
const difference = z.object({ added: ids, changed: ids, removed: ids }).meta({ id: "Difference" });
const details = z
  .array(z.object({ id: z.string(), key: z.string(), from: z.unknown().optional(), to: z.unknown().optional() }))
  .optional()
  .describe("In a dry run: how each changed entry changes");
const dryRun = z.stringbool().default(false).describe("`true` answers with the difference, and stores nothing");

function isEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

/** The routes that take or give many entries at once. */
export function fleetRoutes(api: Api, { writer, settings }: FleetAccess, database: Database, log: Log): void {
  let inProgress = 0;
  async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (inProgress >= MAX_FLEETS_AT_ONCE) throw new HttpProblem(503, "Other fleets are being applied or exported.");
    inProgress++;
    return work().finally(() => inProgress--);
  }

  api.route(
    { method: "GET", path: "/fleet", name: "exportFleet", summary: "Get the fleet as a file", response: fileSchema },
    ({ reply }) =>
      inTurn(async () => {
        const { file, position } = await exportFleet(database, settings);
        reply.header("etag", etagOf(position));
        return file;
      }),
  );

  api.route(
    {
      method: "PUT",
      path: "/fleet",
      name: "replaceFleet",
      summary: "Make the fleet equal to a fleet file",
      query: z.object({ dryRun }),
      headers: PRECONDITIONS.headers,
      upload: { "application/json": fileSchema, "application/yaml": fileSchema },
      maxBodyBytes: MAX_FLEET_BYTES,
      response: z.object({
        users: difference,
        groups: difference,
        aliases: difference,
        position: z.int().describe("Of the last change"),
        withoutPassword: ids.optional().describe("Users with `hasPassword` for whom none is stored"),
        details,
      }),
      streams: NDJSON,
      statuses: { 409: "Another domain, identity or partner list, which needs a restart", ...PRECONDITIONS.statuses },
    },
    (call) =>
      inTurn(async () => {
        const fleet = await parseInBackground("fleet", call.bytes, "fleet");
        const conflicts = conflictsWith(fleet, settings);
        if (conflicts.length > 0) throw new HttpProblem(409, conflicts.join("\n"));
        const details: Detail[] | undefined = call.query.dryRun ? [] : undefined;
        return withProgress(call, log, fleet.users.length + fleet.groups.length + fleet.aliases.length, (advance) =>
          writer.write(
            call.caller,
            async (writing) => {
              const position = await lastPosition(writing.sql);
              checkPreconditions(call.request, position);
              const applied = await applyFleet({ ...writing, advance, details }, fleet);
              return details ? { ...applied, position, details } : applied;
            },
            call.query,
          ),
        );
      }),
  );

  api.route(
    {
      method: "POST",
      path: "/users/import",
      name: "importUsers",
      summary: "Add or change the users of a CSV file: all of them, or none",
      query: z.object({
        dryRun,
        encoding: z
          .string()
          .refine(isEncoding, "is not a known encoding, such as windows-1252")
          .optional()
          .describe("The code page of a file that is not Unicode"),
      }),
      upload: { "text/csv": z.string() },
      maxBodyBytes: MAX_FLEET_BYTES,
      response: z.object({ users: difference, skippedColumns: z.array(z.string()), details }),
      streams: NDJSON,
      statuses: { 409: "A row takes a name that another entry has" },
    },
    (call) =>
      inTurn(async () => {
        const { dryRun, encoding } = call.query;
        const sheet = await parseInBackground("users", call.bytes, "csv", surroundingsOf(settings), encoding);
        const lines = new Map(sheet.rows.map(({ line, user }) => [users.idOf(user), line]));
        const details: Detail[] | undefined = dryRun ? [] : undefined;
        return withProgress(call, log, lines.size, (advance) =>
          writer.write(
            call.caller,
            async (writing) => ({
              users: await importUsers({ ...writing, advance, details }, sheet),
              skippedColumns: sheet.skipped,
              details,
            }),
            { dryRun, lineOf: (id) => lines.get(id) },
          ),
        );
      }),
  );
}
