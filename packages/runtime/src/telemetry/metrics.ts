// Metrics are plain numbers, so that counting costs an addition and no library is loaded for it.

/** Beyond this many, a metric's new label sets share one series whose labels are all "other". */
export const MAX_SERIES = 500;
/** Upper bounds, in seconds. */
export const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2.5, 5, 10, 30];

export type Labels = Record<string, string>;

export interface Definition {
  /** In OpenTelemetry's spelling, such as "mcptt.commit.duration". */
  name: string;
  help: string;
  unit?: "s" | "By";
  labels?: string[];
}

export interface Reading {
  readonly labels: Labels;
  value: number;
}

export class Distribution {
  /** One for each bucket, and one for what is beyond them. */
  readonly counts: number[] = Array.from({ length: BUCKETS.length + 1 }, () => 0);
  sum = 0;

  constructor(
    readonly labels: Labels,
    private readonly metric: Histogram,
  ) {}

  observe(seconds: number): void {
    let bucket = 0;
    while (seconds > (BUCKETS[bucket] ?? Infinity)) bucket++;
    this.counts[bucket] = (this.counts[bucket] ?? 0) + 1;
    this.sum += seconds;
    this.metric.onObserved?.(seconds, this.labels);
  }
}

abstract class Family<Series> {
  readonly series = new Map<string, Series>();

  constructor(readonly definition: Definition) {}

  /** The series with these label values, which is reported from now on. A hot path keeps what this returns. */
  of(...values: (string | number | boolean)[]): Series {
    const key = values.join("\n");
    const known = this.series.get(key);
    if (known) return known;
    const overflow = values.map(() => "other");
    if (this.series.size >= MAX_SERIES && key !== overflow.join("\n")) return this.of(...overflow);
    const { labels = [] } = this.definition;
    const series = this.create(Object.fromEntries(labels.map((label, index) => [label, String(values[index])])));
    this.series.set(key, series);
    return series;
  }

  protected abstract create(labels: Labels): Series;
}

export class Scalar extends Family<Reading> {
  constructor(
    readonly kind: "counter" | "gauge",
    definition: Definition,
  ) {
    super(definition);
  }

  /** For a number that is kept elsewhere: `read` is asked at each collection. */
  follow(read: () => number, ...values: string[]): void {
    Object.defineProperty(this.of(...values), "value", { get: read });
  }

  protected create(labels: Labels): Reading {
    return { labels, value: 0 };
  }
}

export class Histogram extends Family<Distribution> {
  readonly kind = "histogram";
  onObserved: ((seconds: number, labels: Labels) => void) | undefined;

  protected create(labels: Labels): Distribution {
    return new Distribution(labels, this);
  }
}

export type Metric = Scalar | Histogram;

const declared = new Map<string, Metric>();
let onDeclared: ((metric: Metric) => void) | undefined;

function declare<Declared extends Metric>(metric: Declared): Declared {
  declared.set(metric.definition.name, metric);
  onDeclared?.(metric);
  return metric;
}

export const counter = (definition: Definition): Scalar => declare(new Scalar("counter", definition));
export const gauge = (definition: Definition): Scalar => declare(new Scalar("gauge", definition));
export const histogram = (definition: Omit<Definition, "unit">): Histogram =>
  declare(new Histogram({ ...definition, unit: "s" }));

export const allMetrics = (): Metric[] => [...declared.values()];

/** Calls `listener` for each metric, now and when one is declared later. */
export function watchMetrics(listener: (metric: Metric) => void): void {
  onDeclared = listener;
  for (const metric of declared.values()) listener(metric);
}
