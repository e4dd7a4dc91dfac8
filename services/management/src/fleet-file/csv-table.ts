import { CsvError, parse } from "csv-parse/sync";
import { FleetError } from "./errors.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_LINES = 500_000;
const MAX_LINE_LENGTH = 100_000;
/** How far down the header may stand. */
const HEADER_LINES = 20;

export interface Row {
  /** Where it begins: a quoted cell may hold line ends. */
  line: number;
  cells: string[];
}

export interface Table {
  /** The lines above the header, such as a title. */
  preamble: string[];
  header: Row;
  /** Without the empty ones. */
  rows: Row[];
}

const dialect = (delimiter: string): object => ({
  delimiter,
  record_delimiter: "\n",
  trim: true,
  relax_quotes: true,
  relax_column_count: true,
});

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, dialect(delimiter))[0] ?? [];
  } catch {
    return [];
  }
}

/** Reads CSV whose delimiter and header line are those with the highest `score`. Without a score there is no table. */
export function readTable(text: string, source: string, score: (cells: string[]) => number): Table | undefined {
  const lines = text.split("\n", MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new FleetError(source, [{ reason: `the file has over ${MAX_LINES} lines` }]);
  const long = lines.findIndex(({ length }) => length > MAX_LINE_LENGTH) + 1;
  if (long) throw new FleetError(source, [{ line: long, reason: `the line has over ${MAX_LINE_LENGTH} characters` }]);

  let best = { score: 0, skipped: 0, delimiter: "" };
  for (const [skipped, line] of lines.slice(0, HEADER_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const candidate = { score: score(cellsOf(line, delimiter)), skipped, delimiter };
      if (candidate.score > best.score) best = candidate;
    }
  }
  if (best.score === 0) return undefined;

  const rows: Row[] = [];
  let line = best.skipped + 1;
  try {
    parse(lines.slice(best.skipped).join("\n"), {
      ...dialect(best.delimiter),
      on_record(cells, context) {
        if (cells.some((cell) => cell.trim())) rows.push({ line, cells });
        line = best.skipped + context.lines + 1;
        return null;
      },
    });
  } catch (error) {
    // Its own message would quote the cell, which may be a password.
    if (!(error instanceof CsvError)) throw error;
    throw new FleetError(source, [{ line, reason: "a quote in this row is not closed where its cell ends" }]);
  }
  const header = rows.shift();
  return header && { preamble: lines.slice(0, best.skipped), header, rows };
}
