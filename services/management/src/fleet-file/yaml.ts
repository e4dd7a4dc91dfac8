import {
  constructFromEvents,
  EVENT_ID,
  type Event,
  FAILSAFE_SCHEMA,
  getScalarValue,
  mergeTag,
  nullCoreTag,
  parseEvents,
  YAMLException,
} from "js-yaml";
import { FleetError } from "./errors.ts";

export type Path = readonly PropertyKey[];

const MAX_DEPTH = 16;
const MAX_VALUES = 10_000_000;
/** Scalars stay as they were written, so that the password 007 is not 7. The fleet's schema converts them. */
const schema = FAILSAFE_SCHEMA.withTags(nullCoreTag, mergeTag);

/** Aliases let a short file describe a huge or endless tree. */
function isTooLarge(root: unknown): boolean {
  let budget = MAX_VALUES;
  const fits = (value: unknown, depth: number): boolean =>
    --budget >= 0 &&
    depth <= MAX_DEPTH &&
    (typeof value !== "object" || value === null || Object.values(value).every((item) => fits(item, depth + 1)));
  return !fits(root, 0);
}

/** Causes that the parser's own reason would hide, or in a password's case quote. */
const USUAL_CAUSES: [RegExp, string][] = [
  [/password["']?\s*:\s*[!*&@%`|>]/, "put the password in quotes"],
  [/^ *```/m, "remove the ``` lines"],
  [/^ *\/[/*]/m, "a comment begins with #"],
  [/(^ *|[:-])\u00A0/m, "there is a no-break space on or before this line; type an ordinary space"],
];

function syntaxError({ reason, mark }: YAMLException, text: string, source: string): FleetError {
  const line = (mark?.line ?? 0) + 1;
  const nearby = text.split("\n", line).slice(-3).join("\n");
  const cause = USUAL_CAUSES.find(([pattern]) => pattern.test(nearby))?.[1] ?? reason;
  return new FleetError(source, [{ line, reason: `not valid YAML or JSON: ${cause}` }]);
}

function offsetOf(event: Event): number {
  if (event.type === EVENT_ID.SCALAR) return event.valueStart;
  if (event.type === EVENT_ID.ALIAS) return event.anchorStart;
  return "start" in event ? event.start : -1;
}

/** A YAML or JSON document that can say on which line a value stands. */
export class YamlDocument {
  readonly value: unknown;
  readonly #text: string;
  readonly #events: Event[];

  constructor(text: string, source: string) {
    this.#text = text;
    let documents: unknown[];
    try {
      this.#events = parseEvents(text, { maxDepth: MAX_DEPTH });
      documents = constructFromEvents(this.#events, { source: text, schema, maxTotalMergeKeys: MAX_VALUES });
    } catch (error) {
      throw error instanceof YAMLException ? syntaxError(error, text, source) : error;
    }
    const refuse = (reason: string): FleetError => new FleetError(source, [{ line: 1, reason }]);
    if (documents.slice(1).some((document) => document !== null)) {
      throw refuse("the file holds several documents; remove the --- between them");
    }
    this.value = documents[0];
    if (this.value === undefined || this.value === null) throw refuse("the file is empty");
    if (isTooLarge(this.value)) throw refuse(`the file has over ${MAX_VALUES} values or ${MAX_DEPTH} levels`);
  }

  /** The line of the value at `path`, or of the nearest enclosing value that is written out. */
  lineOf(path: Path): number {
    // Event 0 opens the document.
    let node = 1;
    let offset = this.#offsetAt(node);
    for (const step of path) {
      const child = this.#childOf(node, step);
      if (!child) break;
      node = child.value;
      offset = Math.max(offset, this.#offsetAt(child.label));
    }
    let line = 1;
    for (let at = this.#text.indexOf("\n"); at >= 0 && at < offset; at = this.#text.indexOf("\n", at + 1)) line++;
    return line;
  }

  #offsetAt(index: number): number {
    const event = this.#events[index];
    return event ? offsetOf(event) : -1;
  }

  #childOf(parent: number, step: PropertyKey): { label: number; value: number } | undefined {
    const type = this.#events[parent]?.type;
    if (type !== EVENT_ID.SEQUENCE && type !== EVENT_ID.MAPPING) return undefined;
    for (let at = parent + 1, count = 0; ; count++) {
      const event = this.#events[at];
      if (!event || event.type === EVENT_ID.POP) return undefined;
      const value = type === EVENT_ID.MAPPING ? this.#after(at) : at;
      const name =
        type === EVENT_ID.SEQUENCE ? count : event.type === EVENT_ID.SCALAR && getScalarValue(this.#text, event);
      if (name === step) return { label: at, value };
      at = this.#after(value);
    }
  }

  /** The index of the event that follows the node at `start` and all that it holds. */
  #after(start: number): number {
    let [at, depth] = [start, 0];
    do {
      const type = this.#events[at++]?.type ?? EVENT_ID.POP;
      if (type === EVENT_ID.SEQUENCE || type === EVENT_ID.MAPPING) depth++;
      else if (type === EVENT_ID.POP) depth--;
    } while (depth > 0);
    return at;
  }
}
