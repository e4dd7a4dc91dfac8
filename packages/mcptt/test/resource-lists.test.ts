import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_RECIPIENTS, mediaTypes, readResourceList, resourceListPart } from "../src/index.ts";
import { refusal, textOf, withBody, withParts } from "./messages.ts";

const NAMESPACE = "urn:ietf:params:xml:ns:resource-lists";
const seeded = { seed: 5366, numRuns: 200 };
const read = (text: string) => readResourceList(withBody(mediaTypes.resourceLists, text));
const document = (content: string) => `<resource-lists xmlns="${NAMESPACE}">${content}</resource-lists>`;
const uri = fc.string({ unit: fc.constantFrom(..."ab1%?=&<>\"';é🚒") }).map((user) => `sip:${user}@x`);

test("any list is read as it was written", () => {
  fc.assert(
    fc.property(fc.array(uri, { minLength: 1 }), fc.boolean(), (uris, anonymize) => {
      expect(readResourceList(withParts(resourceListPart(uris, { anonymize })))).toEqual(uris);
    }),
    seeded,
  );
});

test("nesting, prefixes and foreign elements change nothing", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.array(fc.oneof({ maxDepth: 3 }, fc.nat(), tie("tree")), { maxLength: 3 }),
  }));
  const write = (node) =>
    Array.isArray(node)
      ? `<r:list><x:entry uri="sip:foreign@x"/>${node.map(write).join("\n")}</r:list>`
      : `<r:entry x:uri="sip:foreign@x" uri=' sip:${node}@x '><r:display-name>n</r:display-name></r:entry>`;
  fc.assert(
    fc.property(tree, (list) => {
      const found = read(`<r:resource-lists xmlns:r="${NAMESPACE}" xmlns:x="urn:x">${write(list)}</r:resource-lists>`);
      expect(found.toSorted()).toEqual(
        list
          .flat(Infinity)
          .map((user) => `sip:${user}@x`)
          .toSorted(),
      );
    }),
    seeded,
  );
});

test("a damaged list is read or refused with a 4xx", () => {
  const whole = textOf(resourceListPart(["sip:a@x", "sip:b@x"]));
  fc.assert(
    fc.property(fc.nat(whole.length), fc.nat(20), fc.string(), (at, cut, inserted) => {
      expect(refusal(() => read(whole.slice(0, at) + inserted + whole.slice(at + cut)))).toMatch(/^(accepted|4\d\d )/);
    }),
    seeded,
  );
});

test("an entry needs a URI, and the limit counts nested entries", () => {
  expect(refusal(() => read(document("<list><entry/></list>")))).toBe("400 <entry> has no uri");
  const nested = (count: number) => document(`<list>${'<list><entry uri="sip:a@x"/></list>'.repeat(count)}</list>`);
  expect(read(nested(MAX_RECIPIENTS))).toHaveLength(MAX_RECIPIENTS);
  expect(refusal(() => read(nested(MAX_RECIPIENTS + 1)))).toBe("413 The resource list has over 100 entries");
});
