import fc from "fast-check";
import { expect, test } from "vitest";
import { parseTime } from "../src/admin/history.ts";

test.each([
  ["2026-03-01T09:30Z", "2026-03-01T09:30:00.000Z"],
  ["2026-03-01 10:30:00.25 +01:00", "2026-03-01T09:30:00.250Z"],
  ["2026-03-01t04:30-0500", "2026-03-01T09:30:00.000Z"],
  ["2026-03-01 09:30", new Date(2026, 2, 1, 9, 30).toISOString()],
  ["2026-03-01", new Date(2026, 2, 1).toISOString()],
  ["90m", "1969-12-31T22:30:00.000Z"],
])("%s is a time", (text, expected) => {
  expect(parseTime(text, 0)).toBe(expected);
});

test.each(["", "1", "yesterday", "2026-02-30", "2026-13-01", "2026-03-01T25:00Z", "1/3/2026"])("%s is none", (text) => {
  expect(() => parseTime(text)).toThrow("Give a time such as");
});

test("any time that the API prints reads back as itself", () => {
  const times = fc.date({ min: new Date(0), max: new Date("9999-01-01"), noInvalidDate: true });
  fc.assert(
    fc.property(times, (time) => parseTime(time.toISOString()) === time.toISOString()),
    { seed: 1 },
  );
});
