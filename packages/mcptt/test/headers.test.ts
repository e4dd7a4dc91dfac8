import { expect, test } from "vitest";
import {
  ACCEPT_CONTACT,
  acceptsMcptt,
  assertedIdentity,
  assertsMcpttService,
  hasFocus,
  ICSI,
  mcpttContact,
  readWarnings,
  warningHeader,
  warnings,
} from "../src/index.ts";
import { withHeaders } from "./messages.ts";

test("4.4: a warning is 399, the host, and the code before the text", () => {
  expect(warningHeader(warnings.notAffiliated, "x")).toBe('399 x "120 user is not affiliated to this group"');
});

test("4.4: MCPTT warnings are read back, and others skipped", () => {
  const warning = [
    '370 x "100 no bandwidth"',
    '399 x "hm"',
    warningHeader(warnings.functionNotAllowed, "x", 'a "rule"'),
  ];
  expect(readWarnings(withHeaders({ warning }))).toEqual([{ code: 100, text: 'function not allowed due to a "rule"' }]);
});

test.each([
  [ACCEPT_CONTACT, true, true],
  [
    [`* ; +G.3GPP.MCPTT = "TRUE" ; +g.3gpp.icsi-ref="urn%3aother,urn%3aurn-7%3a3gpp-service.ims.icsi.mcptt"`],
    true,
    true,
  ],
  [[`*;+g.3gpp.icsi-ref="${ICSI}"`], false, true],
  [['*;+g.3gpp.mcptt="FALSE"', `*;+g.3gpp.icsi-ref="${ICSI}x"`], false, false],
  [[], false, false],
])("RFC 3841: Accept-Contact %j", (values, mcptt, icsi) => {
  expect(acceptsMcptt(withHeaders({ "accept-contact": values }))).toEqual({ mcptt, icsi });
});

test.each([
  [mcpttContact("sip:a@x", { isFocus: true }), true],
  ['sip:a@x;IsFocus="TRUE"', true],
  [mcpttContact("sip:a@x"), false],
  ['"a;isfocus" <sip:a@x;isfocus>', false],
])("RFC 3840: isfocus in %s", (contact, expected) => {
  expect(hasFocus(withHeaders({ contact }))).toBe(expected);
});

test("RFC 6050: only the MCPTT service counts", () => {
  const asserts = (value: string) => assertsMcpttService(withHeaders({ "p-asserted-service": value }));
  expect([ICSI, `urn:x, ${ICSI.toUpperCase()}`, "urn:x"].map(asserts)).toEqual([true, true, false]);
});

test.each([
  [["<tel:+1-555>", '"Ann" <SIP:ann@X>'], "sip:ann@x"],
  [["sip:+1555@x;user=phone"], "sip:+1555@x;user=phone"],
  [["tel:+1-555"], "tel:+1555"],
  [[], undefined],
])("RFC 3325: the identity of %j", (values, expected) => {
  expect(assertedIdentity(withHeaders({ "p-asserted-identity": values }))).toBe(expected);
});
