import type { CommonSettings } from "@mcptt/runtime";
import { canonicalUri, SipError } from "@mcptt/sip";
import { z } from "zod";
import { checked } from "../fleet-file/checked.ts";
import { FleetError } from "../fleet-file/errors.ts";
import { type EntrySchemas, entrySchemas } from "../fleet-file/schema.ts";
import { joiningScope, surroundingsOf } from "../fleet-file/scope.ts";
import { decodeText } from "../fleet-file/text.ts";
import { uri } from "../fleet-file/values.ts";
import { YamlDocument } from "../fleet-file/yaml.ts";
import { fleetProblem, HttpProblem } from "../http/problem.ts";

const SOURCE = "body";

/** An identity in a URL, in any spelling. What is no URI names nothing, and so is not found. */
export const identity = z
  .string()
  .describe("A SIP URI, percent-encoded")
  .transform((text) => {
    try {
      return canonicalUri(text);
    } catch (error) {
      if (error instanceof SipError) return text;
      throw error;
    }
  });

/** The fleet file's schema reads scalars as text. */
const asText = (entry: object): object =>
  JSON.parse(JSON.stringify(entry), (_, value) => (typeof value === "object" ? value : String(value)));

/** One entry in a request, as JSON or YAML. */
export class EntryBody {
  readonly keys: Record<string, unknown>;
  readonly #document: YamlDocument;
  readonly #settings: CommonSettings;

  /** `id` is the one in the path, if there is one. */
  constructor(bytes: Buffer, settings: CommonSettings, id?: string) {
    try {
      this.#document = new YamlDocument(decodeText(bytes, SOURCE), SOURCE);
    } catch (error) {
      throw error instanceof FleetError ? fleetProblem(400, error) : error;
    }
    const { value } = this.#document;
    if (typeof value !== "object" || Array.isArray(value)) throw new HttpProblem(422, "The body must be an object.");
    this.keys = { ...(id && { id }), ...value };
    this.#settings = settings;
    if (id !== undefined && this.keys.id !== id && uri.safeParse(this.keys.id).data !== id) {
      throw new HttpProblem(422, "The id in the body is not the one in the path. An id cannot be changed.");
    }
  }

  /** The entry that the body's keys make of `base`. Throws a `FleetError`. */
  read<Name extends keyof EntrySchemas>(name: Name, base: object = {}): z.output<EntrySchemas[Name]> {
    const entry = { ...asText(base), ...this.keys };
    const schema: z.ZodType = entrySchemas(joiningScope(surroundingsOf(this.#settings), [entry]))[name];
    return checked(schema, entry, SOURCE, (path) => this.#document.lineOf(path)) as z.output<EntrySchemas[Name]>;
  }
}
