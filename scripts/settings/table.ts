/** The little of a zod schema that is read here. */
export interface Schema {
  def: { type: string; defaultValue?: unknown };
  meta(): { description?: string; fallback?: string } | undefined;
  safeParse(value: unknown): { success: boolean };
}

export type Shape = Record<string, Schema>;

function defaultOf(schema: Schema): string {
  const value = String(schema.def.defaultValue ?? "");
  return (
    schema.meta()?.fallback ?? (value ? `\`${value}\`` : schema.safeParse(undefined).success ? "none" : "required")
  );
}

/** Cells are not padded, so that a new setting changes one line. */
export function tableOf(shape: Shape, heading = "Variable"): string {
  const rows = Object.entries(shape).map(([name, schema]) => {
    const description = schema.meta()?.description;
    if (!description) throw new Error(`${name} has no description: end its schema with .describe("…")`);
    return [`\`${name}\``, defaultOf(schema), description.replaceAll("|", "\\|")];
  });
  return [[heading, "Default", "Meaning"], ["---", "---", "---"], ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

/** Fills each `<!-- generated: NAME -->` block of a page. Every table must have one. */
export function fillPage(page: string, tables: Map<string, string>): string {
  const unplaced = new Set(tables.keys());
  const filled = page.replace(/(<!-- generated: (.+?) -->\n).*?(<!-- end -->)/gs, (_, start, name, end) => {
    if (!unplaced.delete(name)) throw new Error(`there are no settings for the block "${name}", or it stands twice`);
    return `${start}\n${tables.get(name)}\n\n${end}`;
  });
  for (const name of unplaced) throw new Error(`the page needs the lines <!-- generated: ${name} --> and <!-- end -->`);
  return filled;
}
