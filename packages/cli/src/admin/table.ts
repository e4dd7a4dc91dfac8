type Cell = string | number | boolean | null | undefined | readonly (string | number)[];

/** Each column's heading, and its cell for an item. */
export type Columns<Item> = Record<string, (item: Item) => Cell>;

/** Columns that show an item's field of the same name. */
export const fields = (...names: string[]): Columns<Record<string, Cell>> =>
  Object.fromEntries(names.map((name) => [name.replace(/[A-Z]/g, " $&"), (item: Record<string, Cell>) => item[name]]));

/** Text from users must not move the cursor, or turn the line around. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function textOf(cell: Cell): string {
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return printable(Array.isArray(cell) ? cell.join(", ") : String(cell ?? "")) || "-";
}

export function table<Item>(items: Item[], columns: Columns<Item>): string {
  const cells = Object.values(columns);
  const headings = Object.keys(columns).map((heading) => heading.toUpperCase());
  const rows = [headings, ...items.map((item) => cells.map((cell) => textOf(cell(item))))];
  const widths = headings.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const line = (row: string[]): string => row.map((text, column) => text.padEnd(widths[column] ?? 0)).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

/** A table, or with --json `{items}` as the API gives them. */
export function printList<Item>(items: Item[], columns: Columns<Item>, { json }: { json?: boolean }): void {
  if (json) printJson({ items });
  else console.log(table(items, columns));
}
