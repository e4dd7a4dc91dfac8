import { expect, test } from "vitest";
import { groupServerList } from "../src/directory/group-servers.ts";
import { partnerList } from "../src/signalling/partners.ts";

test.each([
  ["partners", partnerList],
  ["servers", groupServerList],
])("a list of %s that is no JSON is refused with what was expected", (plural, list) => {
  expect(list.safeParse("[{").error?.issues).toMatchObject([{ message: `expected a JSON list of ${plural}` }]);
  expect(list.safeParse("{}").success).toBe(false);
  expect(list.safeParse("[]").success).toBe(true);
});
