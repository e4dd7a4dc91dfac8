import { canonicalUri, SipError } from "@mcptt/sip";
import { distance } from "fastest-levenshtein";
import { z } from "zod";

const MAX_TEXT_LENGTH = 256;

/** A reason as it is, or one that is worked out only if it is going to be shown. */
type Reason = string | (() => string);

export function fail(context: z.RefinementCtx, reason: Reason, path: PropertyKey[] = []): never {
  context.addIssue({ code: "custom", message: "", params: { reason }, path });
  return z.NEVER;
}

export const quoted = (text: string): string => JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);

/** `; did you mean "x"?` when one of `known` is near. */
export function hint(word: string, known: Iterable<string>): string {
  let [best, least] = ["", Math.min(4, word.length / 2 + 1)];
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best && `; did you mean ${quoted(best)}?`;
}

const expected =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined || input === null ? `is required (${what})` : `must be ${what}`;

export const scalar = (what: string): z.ZodString =>
  z
    .string({ error: expected(what) })
    .max(MAX_TEXT_LENGTH, { error: `is longer than ${MAX_TEXT_LENGTH} characters`, abort: true });

/** A key with no value counts as absent. */
export const withDefault = <Value>(schema: z.ZodType<Value>, fallback: Value): z.ZodType<Value> =>
  schema.nullish().transform((value) => value ?? fallback);

export const list = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> => z.array(item, { error: expected("a list") });

/** Order and repeats mean nothing. */
export const set = (item: z.ZodType<string>): z.ZodType<string[]> =>
  withDefault(list(item), []).transform((items) => [...new Set(items)]);

export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  // The error of an unknown key carries the known ones, for `unknownKeyReason`.
  const error = (issue: z.core.$ZodRawIssue): string =>
    issue.code === "unrecognized_keys" ? keys.join(", ") : `must be a mapping with the keys ${keys.join(", ")}`;
  return z.strictObject(shape, { error });
}

export function unknownKeyReason(key: string, known: string): string {
  return `unknown key ${quoted(key)}${hint(key, known.split(", ")) || `; the keys here are ${known}`}`;
}

export const domainName = scalar("a host name such as mcptt.example.org")
  .trim()
  .toLowerCase()
  .regex(/^[a-z\d]([a-z\d.-]*[a-z\d])?$/, "must be a host name such as mcptt.example.org");

export const label = scalar("text").refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "must hold no control characters");

export function choice<Name extends string>(names: readonly Name[], what: string): z.ZodType<Name> {
  const byLowerCase = new Map(names.map((name) => [name.toLowerCase(), name]));
  return scalar(what).transform(
    (text, context) =>
      byLowerCase.get(text.trim().toLowerCase()) ??
      fail(context, () => `${quoted(text)} is not ${what}${hint(text.replace(/^allow-/, ""), names)}`),
  );
}

export const flag = <Fallback extends boolean | undefined>(fallback: Fallback): z.ZodType<boolean | Fallback> =>
  withDefault<boolean | Fallback>(
    choice(["true", "false", "yes", "no", "on", "off"], "true or false").transform((word) =>
      ["true", "yes", "on"].includes(word),
    ),
    fallback,
  );

function number(what: string, min: number, max: number, scale: number): z.ZodType<number> {
  const range = `${what} from ${min} to ${max}`;
  return scalar(range).transform((text, context) => {
    const value = /^\+?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
    const valid = value >= min && value <= max && (scale > 1 || Number.isInteger(value));
    return valid ? Math.round(value * scale) : fail(context, `${quoted(text)} is not ${range}`);
  });
}

export const count = (min: number, max: number, fallback: number): z.ZodType<number> =>
  withDefault(number("a whole number", min, max, 1), fallback);

/** Written in seconds, read as milliseconds. */
export const seconds = (min: number, max: number, fallback: number): z.ZodType<number> =>
  withDefault(number("a number of seconds", min, max, 1000), fallback * 1000);

/** A public service identity may be a bare host, as in the profiles that MCOP ships. */
export const serviceUri = scalar("a SIP URI").transform((written, context) => {
  const text = written.trim();
  try {
    return canonicalUri(text);
  } catch (error) {
    if (!(error instanceof SipError)) throw error;
    return fail(context, `${quoted(text)} is not a SIP URI such as sip:NAME@HOST (${error.message})`);
  }
});

export const uri = serviceUri.transform((id, context) =>
  id.includes("@") || id.startsWith("tel:")
    ? id
    : fail(context, `${quoted(id)} has no user part; write it as sip:NAME@HOST`),
);

/** A look at a file that has not been checked yet. */
export function field(value: unknown, key: string): unknown {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>)[key] : undefined;
}
