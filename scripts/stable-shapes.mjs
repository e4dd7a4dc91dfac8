// V8 in Node 20 builds `{ ...old, added }` by cloning, and gives each result a hidden class of its own: ten times the
// cost, and every function that reads such objects misses its caches. A literal that begins empty shares its classes.
import { parse } from "acorn";
import { simple } from "acorn-walk";

/** The same module with `...null,`, which adds nothing, before each spread that begins an object literal. */
export function withStableShapes(source) {
  if (!source.includes("...")) return source;
  const cuts = [];
  simple(parse(source, { ecmaVersion: "latest", sourceType: "module" }), {
    ObjectExpression({ properties: [first] }) {
      if (first?.type === "SpreadElement") cuts.push(first.start);
    },
  });
  cuts.sort((a, b) => a - b);
  return [0, ...cuts].map((start, index) => source.slice(start, cuts[index])).join("...null, ");
}
