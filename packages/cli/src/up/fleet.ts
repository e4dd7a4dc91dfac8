import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { FleetError, readFleetFile } from "@mcptt/management/fleet-file";
import { isLoopback } from "./addresses.ts";
import type { Remembered } from "./data-dir.ts";
import { StartupError } from "./errors.ts";

export const DEMO_FLEET_FILE = fileURLToPath(new URL("../../demo/fleet.yaml", import.meta.url));

type FleetSummary = NonNullable<Remembered["fleet"]>;

export interface FleetChoice {
  summary: FleetSummary;
  /** Tells management what to load. */
  provision: NodeJS.ProcessEnv;
}

/** Checks a fleet file, so that a wrong one is refused before anything starts. */
export async function checkFleet(file: string): Promise<FleetChoice> {
  try {
    const { domain, identities, partners } = await readFleetFile(file);
    const path = resolve(file);
    return {
      summary: { domain, identities, partners, demo: path === DEMO_FLEET_FILE },
      provision: { MCPTT_PROVISION: path },
    };
  } catch (error) {
    throw error instanceof FleetError ? new StartupError(error.message) : error;
  }
}

/** Without --provision: the fleet that the data dir already has, else the demo fleet. */
export async function defaultFleet(remembered: FleetSummary | undefined): Promise<FleetChoice> {
  if (remembered && !remembered.demo) return { summary: remembered, provision: {} };
  const { summary, provision } = await checkFleet(DEMO_FLEET_FILE);
  return { summary, provision: { ...provision, MCPTT_PROVISION_MODE: "if-empty" } };
}

export function refuseExposedDemo({ demo }: FleetSummary, bind: string): void {
  if (!demo || isLoopback(bind)) return;
  throw new StartupError(
    `The demo fleet's passwords are public, so it runs only on loopback. To bind ${bind}, pass --provision FILE.`,
  );
}

export function fleetEnv({ domain, identities, partners = [] }: FleetSummary): NodeJS.ProcessEnv {
  const variables = Object.entries(identities).map(([name, uri]) => [
    `MCPTT_IDENTITY_${name.toUpperCase().replaceAll("-", "_")}`,
    uri,
  ]);
  if (partners.length > 0) variables.push(["MCPTT_PARTNERS", JSON.stringify(partners)]);
  return { MCPTT_DOMAIN: domain, ...Object.fromEntries(variables) };
}
