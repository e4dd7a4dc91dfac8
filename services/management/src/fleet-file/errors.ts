export interface Problem {
  line?: number;
  reason: string;
}

export const MAX_PROBLEMS = 100;

/** A fleet file that is refused whole. */
export class FleetError extends Error {
  readonly problems: Problem[];
  /** How many further problems are not listed. */
  readonly omitted: number;

  constructor(source: string, problems: Problem[], omitted = 0) {
    const lines = problems.map(({ line, reason }) => `${source}${line ? `:${line}` : ""}: ${reason}`);
    super([...lines, ...(omitted > 0 ? [`${source}: and ${omitted} more`] : [])].join("\n"));
    this.problems = problems;
    this.omitted = omitted;
  }
}
