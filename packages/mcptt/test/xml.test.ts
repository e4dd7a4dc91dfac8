import { textPart, toHeaders } from "@mcptt/sip";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseXml } from "../src/xml/read.ts";
import { element, xmlPart } from "../src/xml/write.ts";
import { refusal, textOf } from "./messages.ts";

const TYPE = "application/xml";
const parse = (text: string) => parseXml(textPart(TYPE, text));
const parseBytes = (content: Uint8Array, charset?: string) =>
  parseXml({ type: TYPE, content, headers: toHeaders({ "content-type": charset && `${TYPE}; Charset="${charset}"` }) });
const declared = (encoding: string) => `<?xml version="1.0" encoding='${encoding}'?><a>Zürich</a>`;

test.each([
  ["UTF-8 by default", Buffer.from("<a>Zürich</a>"), undefined],
  ["a UTF-8 mark, against the charset", Buffer.from("\ufeff<a>Zürich</a>"), "iso-8859-1"],
  ["UTF-16LE with a mark", Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le"), undefined],
  ["UTF-16BE with a mark", Buffer.from(`\ufeff${declared("UTF-16")}`, "utf16le").swap16(), "utf-16"],
  ["UTF-16BE with none", Buffer.from(declared("UTF-16"), "utf16le").swap16(), "utf-16"],
  ["a declared ISO-8859-1", Buffer.from(declared("ISO-8859-1"), "latin1"), undefined],
  ["the charset, against the declaration", Buffer.from(declared("UTF-8"), "latin1"), "ISO-8859-1"],
  ["a line break before the declaration", Buffer.from(`\r\n${declared("utf-8")}`), undefined],
  ["references, comments and CDATA", Buffer.from("<a>\n Z&#252;<!-- x --><![CDATA[rich]]>\n</a>"), undefined],
])("RFC 7303: %s", (_, content, charset) => {
  expect(parseBytes(content, charset).text).toBe("Zürich");
});

test("an unknown charset gets 415, and bytes of another than the stated one 400", () => {
  expect(refusal(() => parse(declared("EBCDIC-9")))).toMatch(/^415 .*EBCDIC-9/);
  expect(refusal(() => parseBytes(Buffer.from("<a>ü</a>", "latin1")))).toMatch(/^400 .*not valid utf-8/);
});

const nested = (depth: number) => "<a>".repeat(depth) + "</a>".repeat(depth);
const list = (length: number) => `<a>${"<b/>".repeat(length)}</a>`;
const attributes = (count: number) => `<a ${Array.from({ length: count }, (_, i) => `b${i}="1"`).join(" ")}/>`;

test.each([
  ["has a DOCTYPE", '<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>'],
  ["not well-formed", "<a><b></a>"],
  ["not well-formed", "<p:a/>"],
  ["not well-formed", "<a/><a/>"],
  ["not well-formed", ""],
  ["deeper than 32", nested(33)],
  ["more than 2000 elements", list(2001)],
  ["more than 64 attributes", attributes(65)],
  ["larger than 262144", `<a>${"x".repeat(262_144)}</a>`],
])("400: %s (%#)", (cause, text) => {
  expect(refusal(() => parse(text))).toMatch(new RegExp(`^400 .*${cause}`));
});

test("a document at the limits is read", () => {
  expect([nested(32), list(2000), attributes(64)].map((text) => parse(text).name)).toEqual(["a", "a", "a"]);
});

test("any text stays text, and makes no empty line", () => {
  const unit = fc.constantFrom(..."<>&\"' \t\r\n]ab;#é😀", "]]>", "\r\n\r\n", "&amp;");
  const property = fc.property(fc.string({ unit }), (inner) => {
    const text = `x${inner}x`;
    const part = xmlPart(TYPE, element("a", { b: text }, text));
    expect(parseXml(part)).toMatchObject({ text, attributes: new Map([["b", text]]), children: [] });
    expect(textOf(part).split(/[\r\n]+/)).toHaveLength(2);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("characters that XML cannot hold are replaced", () => {
  expect(parseXml(xmlPart(TYPE, element("a", {}, "a\0\ud800\uffffb"))).text).toBe("a\ufffd\ufffd\ufffdb");
});

test("empty elements are left out", () => {
  expect(element("a", { b: undefined }, [element("c", {}, [element("d", {}, " ")])]).xml).toBe("");
});
