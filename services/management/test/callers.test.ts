import { expect, test } from "vitest";
import { callerOf, namedTokens } from "../src/admin-api/callers.ts";

test("a token may hold colons, and only the whole of it counts", () => {
  const settings = { MCPTT_API_TOKENS: namedTokens.parse("ann@hq:administrator:a:b") };
  expect(callerOf("bearer a:b", settings)).toEqual({ name: "ann@hq", role: "administrator" });
  for (const header of ["Bearer a", "Bearer ", "a:b", undefined]) expect(callerOf(header, settings)).toBeUndefined();
});

test.each(["hush", "ann:hush", "ann:root:hush", "ann:read-only:", "a:read-only:hush,b:administrator:hush"])(
  "the setting %s is refused without being quoted",
  (text) => {
    expect(namedTokens.safeParse(text).error?.message.includes("hush")).toBe(false);
  },
);
