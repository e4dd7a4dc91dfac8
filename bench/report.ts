import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import type { Result } from "./measure.ts";

const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export function describeMachine(): string {
  const memory = Math.round(totalmem() / 2 ** 30);
  const load = digits.format(loadavg()[0] ?? 0);
  return `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory} GiB, Node ${process.versions.node}, load average ${load} at the start`;
}

/** A section of docs/performance.md. */
export function toMarkdown({ name, title, method, figures, notes, error }: Result): string {
  const rows = figures.map(({ what, value, unit }) => `| ${what} | ${`${digits.format(value)} ${unit}`.trim()} |`);
  const table = rows.length > 0 ? [["| Figure | Value |", "| --- | ---: |", ...rows].join("\n")] : [];
  const failure = error ? [`**Failed:** ${error}`] : [];
  const wrapped = method
    .replace(/\s+/g, " ")
    .replace(/(.{1,120})(?: |$)/g, "$1\n")
    .trimEnd();
  return `${[`### ${title} (\`${name}\`)`, wrapped, ...table, ...notes, ...failure].join("\n\n")}\n`;
}
