import { expect, test } from "vitest";
import { FailedAttempts } from "../src/sign-in/failures.ts";

test("a lock-out ends a minute after the first failure, and the count starts again", () => {
  const failed = new FailedAttempts();
  for (let second = 0; second < 10; second++) failed.record("::1", "radio", second * 1000);
  expect([10_000, 59_999, 60_000].map((now) => failed.wait("::1", "radio", now))).toEqual([50, 1, 0]);
  failed.record("::1", "radio", 60_000);
  expect(failed.wait("::1", "radio", 60_001)).toBe(0);
});
