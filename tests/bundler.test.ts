import { expect, test } from "vitest";
import { withStableShapes } from "../scripts/stable-shapes.mjs";

test("only a spread that begins an object literal is changed", () => {
  const untouched = 'const { ...rest } = a, list = [...b], text = "{ ...c }", late = { d, ...e }; ({ ...f } = g);';
  expect(withStableShapes(untouched)).toBe(untouched);
  expect(withStableShapes('f("é𝄞", { ...{ ...a, b }, c: { ...d } })')).toBe(
    'f("é𝄞", { ...null, ...{ ...null, ...a, b }, c: { ...null, ...d } })',
  );
});
