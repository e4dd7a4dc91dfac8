import { expect, test } from "vitest";
import { table } from "../src/admin/table.ts";

test("a table is aligned, and a name cannot control the terminal", () => {
  const items = [{ name: "a\u001b[2J\u202e", on: true }, { name: "" }];
  expect(table(items, { name: (item) => item.name, on: (item) => item.on }).split("\n")).toEqual([
    "NAME              ON",
    "a\\u001b[2J\\u202e  yes",
    "-                 -",
  ]);
});
