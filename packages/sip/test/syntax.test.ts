import fc from "fast-check";
import { expect, test } from "vitest";
import {
  canonicalUri,
  expiresOf,
  parseAddress,
  parseParameterised,
  parseUri,
  quote,
  SipError,
  sameUri,
  unquote,
} from "../src/index.ts";

test.each([
  ["SIP:%61lice@AtLanTa.CoM;Transport=TCP?subject=x", "sip:alice@atlanta.com"],
  ["sip:Alice:secret@h:5060;lr;USER=Phone", "sip:Alice@h:5060;user=phone"],
  ["sip:a%3bb;c@h", "sip:a%3Bb;c@h"],
  ["sip:zoë@h", "sip:zo%C3%AB@h"],
  ["sips:a@[2001:DB8:0:0::1]:5061", "sips:a@[2001:db8::1]:5061"],
  ["TEL:+1-(555)-0100;x=y", "tel:+15550100"],
  ["sip:psi.example.org", "sip:psi.example.org"],
])("19.1.4: %s is %s", (text, canonical) => expect(canonicalUri(text)).toBe(canonical));

test("19.1.4: the user's case, a port and the scheme tell identities apart", () => {
  expect(sameUri("sip:a@H", "sip:%61@h;lr")).toBe(true);
  for (const other of ["sip:A@h", "sip:a@h:5060", "sips:a@h", "junk"]) expect(sameUri("sip:a@h", other)).toBe(false);
  expect(sameUri("junk", "junk")).toBe(false);
});

test.each(["", "sip:", "sip:@h", "sip:a b@h", "sip:a@h:70000", "sip:a@[1::2::3]", "sip:%zz@h", "http://h", "tel:-"])(
  "%j is not a URI",
  (text) => expect(() => parseUri(text)).toThrow(SipError),
);

test.each([
  ['"A <b>; \\"c" <sip:a@h;lr> ; TAG = 1;x="y;z"', "sip:a@h;lr", { tag: "1", x: "y;z" }],
  ["sip:a@[::1]:5;tag=2", "sip:a@[::1]:5", { tag: "2" }],
  ["Zoë Doe<tel:+1>;+g.3gpp.mcptt", "tel:+1", { "+g.3gpp.mcptt": "" }],
])("20.10: %s", (text, uri, params) =>
  expect(parseAddress(text)).toEqual({ uri, params: new Map(Object.entries(params)) }),
);

test.each(["", "*", "<sip:a@h", "sip:a@h>", '"x <sip:a@h', "<>", "<sip:a@h> x"])("%j is not an address", (text) =>
  expect(() => parseAddress(text)).toThrow(SipError),
);

test("20.19: Expires saturates and refuses garbage", () => {
  const of = (value) => expiresOf({ headers: value === undefined ? [] : [{ name: "expires", value }] });
  expect([undefined, "0", "4294967295", "9".repeat(400)].map(of)).toEqual([undefined, 0, 4294967295, 4294967295]);
  for (const value of ["", "-1", "1e3", "soon"]) expect(() => of(value)).toThrow(SipError);
});

test("any text survives as a quoted parameter", () =>
  fc.assert(
    fc.property(fc.string({ unit: "binary-ascii" }), (text) => {
      const oneLine = text.replace(/[\r\n]+/g, " ");
      expect(unquote(quote(text))).toBe(oneLine);
      expect(parseParameterised(`v;a=${quote(text)};b`).params.get("a")).toBe(oneLine);
    }),
    { seed: 1 },
  ));

test("a header value may have 128 parameters", () => {
  const withParameters = (count: number) => `v${Array.from({ length: count }, (_, n) => `;p${n}`).join("")}`;
  expect(parseParameterised(withParameters(128)).params.size).toBe(128);
  expect(() => parseParameterised(withParameters(129))).toThrow("More than 128 parameters");
});

test("any text is read or refused with 400, and a canonical URI is its own canonical form", () => {
  const unit = fc.constantFrom(...'a1:@;=?%[]<>", \\.é', "%41", "%2f", "::1", ";user=");
  fc.assert(
    fc.property(fc.constantFrom("sip:", "<sip:", "tel:", ""), fc.string({ unit }), (start, rest) => {
      for (const read of [parseAddress, parseParameterised, canonicalUri]) {
        let result: unknown;
        try {
          result = read(start + rest);
        } catch (error) {
          expect(error).toMatchObject({ status: 400 });
        }
        if (typeof result === "string") expect(canonicalUri(result)).toBe(result);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
