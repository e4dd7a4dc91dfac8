export interface Figure {
  what: string;
  value: number;
  unit: string;
}

export interface Run {
  /** The full size of a measure, or with --quick the small one. */
  size(full: number, quick: number): number;
  report(what: string, value: number, unit?: string): void;
  note(text: string): void;
  /** Runs when the measure ends, however it ends; last registered first. */
  defer(task: () => unknown): void;
}

export interface Measure {
  /** For --only. */
  name: string;
  title: string;
  method: string;
  run(run: Run): Promise<void>;
}

export interface Result extends Omit<Measure, "run"> {
  figures: Figure[];
  notes: string[];
  error?: string;
}

export function percentile(samples: number[], percent: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1] ?? Number.NaN;
}

export const median = (samples: number[]): number => percentile(samples, 50);
export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
