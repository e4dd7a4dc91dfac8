import { readFile, stat } from "node:fs/promises";
import type { z } from "zod";
import { FleetError, MAX_PROBLEMS } from "./errors.ts";
import type { Fleet } from "./fleet.ts";
import { fleetSchema } from "./schema.ts";
import { decodeText } from "./text.ts";
import { unknownKeyReason } from "./values.ts";
import { type Path, YamlDocument } from "./yaml.ts";

export { FleetError };

export const MAX_FLEET_BYTES = 64 * 1024 * 1024;

interface Finding {
  path: Path;
  explain(): string;
}

function findingsOf(issue: z.core.$ZodIssue): Finding[] {
  const { path } = issue;
  const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
  const at = (reason: string): string => (place ? `${place.slice(1)}: ${reason}` : reason);
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({ path: [...path, key], explain: () => at(unknownKeyReason(key, issue.message)) }));
  }
  const reason = (issue.code === "custom" && issue.params?.reason) || issue.message;
  return [{ path, explain: () => at(typeof reason === "string" ? reason : reason()) }];
}

/** Throws a `FleetError` that lists every mistake. `source` names the file in it. */
export function parseFleet(bytes: Uint8Array, source: string): Fleet {
  const document = new YamlDocument(decodeText(bytes, source), source);
  const { data, error } = fleetSchema(document.value).safeParse(document.value);
  if (data) return data;
  const findings = error.issues.flatMap(findingsOf);
  const problems = findings
    .slice(0, MAX_PROBLEMS)
    .map(({ path, explain }) => ({ line: document.lineOf(path), reason: explain() }))
    .sort((a, b) => a.line - b.line);
  throw new FleetError(source, problems, findings.length - problems.length);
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
