import { printable } from "./table.ts";

/** Beyond this many, only a dry run lists the entries. */
const MAX_LISTED = 50;
const NOUNS = { users: "user", groups: "group", aliases: "alias" };
const SIGNS = { added: "+", changed: "~", removed: "-" };

type Difference = Record<keyof typeof SIGNS, string[]>;

interface Detail {
  id: string;
  key: string;
  from?: unknown;
  to?: unknown;
}

export interface Applied extends Partial<Record<keyof typeof NOUNS, Difference>> {
  details?: Detail[];
  withoutPassword?: string[];
  skippedColumns?: string[];
}

const entriesOf = <Key extends string>(names: Record<Key, string>): [Key, string][] =>
  Object.entries(names) as [Key, string][];

function describeDetail({ key, from, to }: Detail): string {
  const [before, after] = [from, to].map((value) => JSON.stringify(value));
  if (key === "password") return `password: ${to}`;
  return `${key}: ${before && after ? `${before} -> ${after}` : after ? `+ ${after}` : `- ${before}`}`;
}

export function describeDifference(applied: Applied, dryRun: boolean): string {
  const details = new Map<string, string[]>();
  for (const detail of applied.details ?? []) {
    if (!details.has(detail.id)) details.set(detail.id, []);
    details.get(detail.id)?.push(`    ${describeDetail(detail)}`);
  }
  const listed: string[][] = [];
  const totals: string[] = [];
  for (const [kind, noun] of entriesOf(NOUNS)) {
    const counts: string[] = [];
    for (const [how, sign] of entriesOf(SIGNS)) {
      const ids = applied[kind]?.[how] ?? [];
      if (ids.length > 0) counts.push(`${ids.length} ${how}`);
      for (const id of ids) listed.push([`${sign} ${noun} ${id}`, ...(details.get(id) ?? [])]);
    }
    if (counts.length > 0) totals.push(`${kind}: ${counts.join(", ")}`);
  }
  if (totals.length === 0) return "No changes.";
  const lines = dryRun || listed.length <= MAX_LISTED ? listed.flat().map(printable) : [];
  return [...lines, ...totals, ...(dryRun ? ["Dry run: nothing was stored."] : [])].join("\n");
}
