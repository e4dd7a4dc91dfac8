import { readFile } from "node:fs/promises";
import { parse } from "yaml";

export class FleetError extends Error {}

export async function readFleetFile(file: string): Promise<{ domain: string; identities: Record<string, string> }> {
  const { domain, identities = {} } = parse(await readFile(file, "utf8"));
  if (typeof domain !== "string") throw new FleetError(`${file}: domain is required`);
  return { domain, identities };
}
