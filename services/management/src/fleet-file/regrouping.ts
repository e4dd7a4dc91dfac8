import { MAX_CONSTITUENTS } from "@mcptt/mcptt";
import type { z } from "zod";
import { fail, field, quoted, uri } from "./values.ts";

/** Which temporary group each group of a file is part of. */
export class Regrouping {
  readonly #temporaryGroups = new Map<string, string[]>();

  constructor(groups: unknown) {
    for (const group of Array.isArray(groups) ? groups : []) {
      const id = uri.safeParse(field(group, "id")).data;
      const listed = field(group, "constituents");
      for (const constituent of id && Array.isArray(listed) ? listed.map((one) => uri.safeParse(one).data) : []) {
        if (id && constituent)
          this.#temporaryGroups.set(constituent, [...(this.#temporaryGroups.get(constituent) ?? []), id]);
      }
    }
  }

  /** A group's `regroupedInto`: as it says, or as a temporary group of this file implies. */
  settle(group: { id: string; constituents: string[]; regroupedInto: string }, context: z.RefinementCtx): string {
    const { id, constituents, regroupedInto } = group;
    const [into = "", second] = new Set([
      ...(this.#temporaryGroups.get(id) ?? []),
      ...(regroupedInto ? [regroupedInto] : []),
    ]);
    if (constituents.length > MAX_CONSTITUENTS)
      return fail(context, `has over ${MAX_CONSTITUENTS} entries`, ["constituents"]);
    if (second)
      return fail(context, `${quoted(id)} is regrouped into both ${quoted(into)} and ${quoted(second)}`, ["id"]);
    if (into === id) return fail(context, `${quoted(id)} is regrouped into itself`, ["id"]);
    if (into && constituents.length > 0) {
      return fail(context, `${quoted(id)} is a temporary group, so it cannot be regrouped into ${quoted(into)}`, [
        "id",
      ]);
    }
    return into;
  }
}
