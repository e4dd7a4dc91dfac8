import { distance } from "fastest-levenshtein";
import { findingsOf } from "./checked.ts";
import { type Row, readTable } from "./csv-table.ts";
import type { UserEntry } from "./entries.ts";
import { FleetError, MAX_PROBLEMS, type Problem } from "./errors.ts";
import type { FleetUser } from "./fleet.ts";
import { entrySchemas } from "./schema.ts";
import { joiningScope, type Surroundings } from "./scope.ts";
import { decodeText } from "./text.ts";
import { quoted } from "./values.ts";

export type Column = keyof UserEntry | "password";

const FORMS: Record<Column, "text" | "flag" | "count" | "list"> = {
  id: "text",
  name: "text",
  publicId: "text",
  password: "text",
  hasPassword: "flag",
  disabled: "flag",
  barredFromGroupCalls: "flag",
  maxAffiliations: "count",
  maxGroupCalls: "count",
  maxClients: "count",
  allow: "list",
  privateCallList: "list",
  implicitAffiliations: "list",
};
const COLUMNS = Object.keys(FORMS) as Column[];

const folded = (heading: string): string => heading.toLowerCase().replace(/[\s_-]/g, "");
const BY_HEADING = new Map<string, Column>([
  ...COLUMNS.map((column) => [folded(column), column] as const),
  ["mcpttid", "id"],
]);

export interface UserSheet {
  /** The keys that the file sets. */
  columns: Column[];
  /** The headings that are not keys. */
  skipped: string[];
  rows: { line: number; user: FleetUser }[];
}

function headerScore(cells: string[]): number {
  const known = cells.flatMap((cell) => BY_HEADING.get(folded(cell)) ?? []);
  return known.includes("id") ? known.length : 0;
}

/** The column that a heading is so near to that skipping it would be a surprise. */
function misspelt(heading: string): Column | undefined {
  const text = folded(heading);
  return COLUMNS.find((column) => distance(text, folded(column)) <= column.length / 4);
}

/** A column that is not ours is `undefined`. */
function columnsOf({ line, cells }: Row, source: string): (Column | undefined)[] {
  const seen = new Set<Column>();
  const reasons: string[] = [];
  const columns = cells.map((cell) => {
    const column = BY_HEADING.get(folded(cell));
    if (column && seen.has(column)) reasons.push(`the column ${column} stands twice`);
    if (column) seen.add(column);
    const meant = column ? undefined : misspelt(cell);
    if (meant) reasons.push(`unknown column ${quoted(cell)}; did you mean ${quoted(meant)}?`);
    return column;
  });
  if (reasons.length === 0) return columns;
  throw new FleetError(
    source,
    reasons.slice(0, MAX_PROBLEMS).map((reason) => ({ line, reason })),
  );
}

/** A row as the entry of a fleet file. `refuse` is told of what only a spreadsheet gets wrong. */
function entryOf(
  { cells }: Row,
  headings: string[],
  columns: (Column | undefined)[],
  refuse: (reason: string) => void,
): object {
  const entry: Partial<Record<Column, unknown>> = {};
  for (const [index, cell] of cells.entries()) {
    const column = columns[index];
    const text = cell.trim();
    if (!(column === "password" ? cell : text)) continue;
    if (!column) {
      if (headings[index]) continue;
      refuse(`cell ${index + 1} has no heading; if a value holds the delimiter, put it in quotes`);
      break;
    }
    const form = FORMS[column];
    if (form === "list") entry[column] = text.split(/[\s,;|]+/).filter(Boolean);
    else if (form === "flag") entry[column] = text === "1" ? "true" : text === "0" ? "false" : text;
    else if (form === "count" && /^\d+\.\d{3}$/.test(text)) refuse(`${column}: write ${quoted(text)} without the dot`);
    else if (cell.includes("\n")) refuse(`${column}: holds a line end; is a quote not closed?`);
    else entry[column] = column === "password" ? cell : text;
  }
  return entry;
}

/** Users as a spreadsheet saves them. Throws a `FleetError` that lists every bad row. */
export function parseUsersCsv(bytes: Uint8Array, source: string, around: Surroundings, encoding?: string): UserSheet {
  const table = readTable(
    decodeText(bytes, source, { encoding, remedy: "or name its encoding, such as windows-1252" }),
    source,
    headerScore,
  );
  if (!table) {
    throw new FleetError(source, [{ line: 1, reason: 'there is no header row with the column "id"; is this CSV?' }]);
  }
  const columns = columnsOf(table.header, source);
  const headings = table.header.cells;
  const { user: schema } = entrySchemas(joiningScope(around));
  const problems: Problem[] = [];
  let omitted = 0;
  const report = (line: number, explain: () => string): void => {
    if (problems.length < MAX_PROBLEMS) problems.push({ line, reason: explain() });
    else omitted++;
  };
  for (const [index, text] of table.preamble.entries()) {
    if (/\b(sips?|tel):\S/i.test(text)) report(index + 1, () => "this row stands above the header row");
  }
  const rows: UserSheet["rows"] = [];
  for (const row of table.rows) {
    const { data, error } = schema.safeParse(
      entryOf(row, headings, columns, (reason) => report(row.line, () => reason)),
    );
    if (data) rows.push({ line: row.line, user: data });
    else for (const { explain } of error.issues.flatMap(findingsOf)) report(row.line, explain);
  }
  if (problems.length > 0) throw new FleetError(source, problems, omitted);
  const skipped = headings.filter((heading, index) => heading && !columns[index]);
  return { columns: columns.filter((column) => column !== undefined), skipped, rows };
}
