import { expect, test, vi } from "vitest";
import { memoised } from "../src/memoised.ts";

test("a result is worked out once, until 4,096 others have come", () => {
  const work = vi.fn((text: string) => text.toUpperCase());
  const upper = memoised(work);
  expect([upper("a"), upper("a"), work.mock.calls.length]).toEqual(["A", "A", 1]);
  for (let n = 0; n < 4096; n++) upper(`b${n}`);
  work.mockClear();
  expect([upper("a"), work.mock.calls.length]).toEqual(["A", 1]);
});

test.each(["\ud800", "a".repeat(513)])("text %# is passed on as it is, and not kept", (text) => {
  const work = vi.fn((given: string) => given);
  const same = memoised(work);
  expect([same(text), same(text), work.mock.calls.length]).toEqual([text, text, 2]);
});
