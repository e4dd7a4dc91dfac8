import { expect, test } from "vitest";
import { counter, histogram, MAX_SERIES } from "../src/telemetry/metrics.ts";
import { writePrometheus } from "../src/telemetry/prometheus.ts";

test("label values beyond the limit share one series, and none is lost", () => {
  const metric = counter({ name: "test.things", help: "Things.", labels: ["kind"] });
  for (let kind = 0; kind < 3 * MAX_SERIES; kind++) metric.of(kind).value++;
  expect(metric.series.size).toBe(MAX_SERIES + 1);
  expect(writePrometheus([metric], {})).toContain(`test_things_total{kind="other"} ${2 * MAX_SERIES}\n`);
});

test("a label's text stays text", () => {
  const metric = counter({ name: "test.things", help: "Things.", labels: ["kind"] });
  metric.of('a"} 9\nb\\').value++;
  expect(writePrometheus([metric], {}).split("\n")[2]).toBe(String.raw`test_things_total{kind="a\"} 9\nb\\"} 1`);
});

test("buckets are cumulative and include their bound", () => {
  const metric = histogram({ name: "test.duration", help: "Time." });
  for (const seconds of [0, 0.5, 0.75, 99]) metric.of().observe(seconds);
  expect(writePrometheus([metric], { component: "a" }).split("\n")).toEqual(
    expect.arrayContaining([
      'test_duration_seconds_bucket{component="a",le="0.3"} 1',
      'test_duration_seconds_bucket{component="a",le="0.5"} 2',
      'test_duration_seconds_bucket{component="a",le="30"} 3',
      'test_duration_seconds_bucket{component="a",le="+Inf"} 4',
      'test_duration_seconds_sum{component="a"} 100.25',
      'test_duration_seconds_count{component="a"} 4',
    ]),
  );
});
