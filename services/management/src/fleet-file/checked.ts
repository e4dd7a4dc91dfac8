import type { z } from "zod";
import { FleetError, MAX_PROBLEMS } from "./errors.ts";
import { unknownKeyReason } from "./values.ts";
import type { Path } from "./yaml.ts";

export interface Finding {
  path: Path;
  explain(): string;
}

export function findingsOf(issue: z.core.$ZodIssue): Finding[] {
  const { path } = issue;
  const place = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
  const at = (reason: string): string => (place ? `${place.slice(1)}: ${reason}` : reason);
  if (issue.code === "unrecognized_keys") {
    return issue.keys.map((key) => ({ path: [...path, key], explain: () => at(unknownKeyReason(key, issue.message)) }));
  }
  const reason = (issue.code === "custom" && issue.params?.reason) || issue.message;
  return [{ path, explain: () => at(typeof reason === "string" ? reason : reason()) }];
}

/** Throws a `FleetError` that lists every mistake. */
export function checked<Value>(
  schema: z.ZodType<Value>,
  value: unknown,
  source: string,
  lineOf: (path: Path) => number,
): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const findings = result.error.issues.flatMap(findingsOf);
  const problems = findings
    .slice(0, MAX_PROBLEMS)
    .map(({ path, explain }) => ({ line: lineOf(path), reason: explain() }))
    .sort((a, b) => a.line - b.line);
  throw new FleetError(source, problems, findings.length - problems.length);
}
