import { isDeepStrictEqual } from "node:util";
import { type CommonSettings, type Database, type Service, SettingError } from "@mcptt/runtime";
import { sameUri } from "@mcptt/sip";
import type { Fleet } from "../fleet-file/fleet.ts";
import { FleetError, readFleetFile } from "../fleet-file/index.ts";
import { identityVariable, runningIdentity } from "../fleet-file/scope.ts";
import type { ManagementSettings } from "../settings.ts";
import { storedRealm } from "../sign-in/credentials.ts";
import { sqlOn } from "../sql.ts";
import { applyFleet } from "./apply.ts";
import { Rejected } from "./rejected.ts";
import { lastPosition, writeFleet } from "./store.ts";

/** Every service reads the domain, the identities and the partners once, at its start, so a fleet cannot change them. */
export function conflictsWith({ domain, identities, partners }: Fleet, settings: CommonSettings): string[] {
  const differs = (key: string, given: string, variable: string, running: string): string =>
    `${key} is ${given}, but the cluster runs with ${running} (${variable}); changing it needs a restart`;
  if (domain !== settings.MCPTT_DOMAIN) return [differs("domain", domain, "MCPTT_DOMAIN", settings.MCPTT_DOMAIN)];
  if (partners.length > 0 && !isDeepStrictEqual(partners, settings.MCPTT_PARTNERS)) {
    return ["partners are not those that the cluster runs with (MCPTT_PARTNERS); changing them needs a restart"];
  }
  return Object.entries(identities).flatMap(([name, given]) => {
    const [variable, running] = [identityVariable(name), runningIdentity(name, settings)];
    return sameUri(given, running) ? [] : [differs(`identities.${name}`, given, variable, running)];
  });
}

async function loadFile(
  file: string,
  { settings, log }: Service<ManagementSettings>,
  database: Database,
): Promise<void> {
  const fleet = await readFleetFile(file).catch((error: unknown) => {
    throw error instanceof FleetError ? new SettingError(`MCPTT_PROVISION: ${error.message}`) : error;
  });
  const conflicts = conflictsWith(fleet, settings);
  if (conflicts.length > 0) throw new SettingError(`MCPTT_PROVISION: ${file}: ${conflicts.join("; ")}`);
  await writeFleet(database, async (sql) => {
    if (settings.MCPTT_PROVISION_MODE === "if-empty" && (await lastPosition(sql)) > 0) return;
    const writing = { sql, settings, author: "provision" };
    const { position, withoutPassword } = await applyFleet(writing, fleet).catch((error: unknown) => {
      throw error instanceof Rejected ? new SettingError(`MCPTT_PROVISION: ${file}: ${error.message}`) : error;
    });
    if (withoutPassword) log.warn({ users: withoutPassword.length }, "users with hasPassword have no stored password");
    log.info({ file, users: fleet.users.length, groups: fleet.groups.length, position }, "applied the fleet file");
  });
}

/** Applies MCPTT_PROVISION, if it is set, and checks that the stored fleet is this domain's. */
export async function provision(service: Service<ManagementSettings>, database: Database): Promise<void> {
  const { MCPTT_PROVISION: file, MCPTT_DOMAIN: domain } = service.settings;
  if (file) await loadFile(file, service, database);
  const realm = await storedRealm(sqlOn(database.pool));
  if (realm !== undefined && realm !== domain) {
    throw new SettingError(`MCPTT_DOMAIN is ${domain}, but the database holds the fleet of ${realm}; provide its file`);
  }
}
