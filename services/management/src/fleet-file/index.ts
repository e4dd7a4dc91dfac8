import { readFile, stat } from "node:fs/promises";
import { checked } from "./checked.ts";
import { FleetError } from "./errors.ts";
import type { Fleet } from "./fleet.ts";
import { decodeText } from "./text.ts";
import { fleetSchema } from "./whole-file.ts";
import { YamlDocument } from "./yaml.ts";

export { FleetError };

export const MAX_FLEET_BYTES = 64 * 1024 * 1024;

/** Throws a `FleetError` that lists every mistake. `source` names the file in it. */
export function parseFleet(bytes: Uint8Array, source: string): Fleet {
  const document = new YamlDocument(decodeText(bytes, source), source);
  return checked(fleetSchema(document.value), document.value, source, (path) => document.lineOf(path));
}

export async function readFleetFile(file: string): Promise<Fleet> {
  const refuse = (reason: string): never => {
    throw new FleetError(file, [{ reason }]);
  };
  const unreadable = ({ code }: NodeJS.ErrnoException): never =>
    refuse(code === "ENOENT" ? "there is no such file" : `the file cannot be read (${code})`);
  const stats = await stat(file).catch(unreadable);
  if (!stats.isFile()) refuse("this is not a regular file");
  if (stats.size > MAX_FLEET_BYTES) refuse(`the file is larger than ${MAX_FLEET_BYTES / 2 ** 20} MiB`);
  return parseFleet(await readFile(file).catch(unreadable), file);
}
