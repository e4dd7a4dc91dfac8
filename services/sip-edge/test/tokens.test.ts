import { createHmac } from "node:crypto";
import { createRequest, header, parseAddress } from "@mcptt/sip";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Nonces } from "../src/registrar/nonces.ts";
import { hmacUnder } from "../src/tokens/hmac.ts";
import { Keys } from "../src/tokens/keys.ts";
import { RoutingTokens } from "../src/tokens/routing.ts";

const keys = new Keys(Buffer.alloc(32, 1));
const tokens = new RoutingTokens(keys, "mcptt.test");
const ADDRESS = "participating/user/sip:engine-1@mcptt.test";
const invite = (contact = "<sip:s@mcptt.test>") =>
  createRequest(
    { method: "INVITE", uri: "sip:b@h", callId: "c", fromUri: "sip:a@h", fromTag: "t" },
    { headers: { contact } },
  );

afterEach(() => vi.useRealTimers());

test("RFC 2104: the HMAC is OpenSSL's, whatever was hashed before", () => {
  const text = fc.tuple(fc.string({ unit: "binary" }), fc.nat(1100)).map(([end, length]) => "x".repeat(length) + end);
  const property = fc.property(fc.uint8Array({ maxLength: 64 }), fc.array(text, { minLength: 2 }), (key, texts) => {
    const ours = texts.map(hmacUnder(Buffer.from(key)));
    expect(ours).toEqual(texts.map((one) => createHmac("sha256", key).update(one).digest()));
  });
  fc.assert(property, { seed: 2104 });
});

test("a tag that this release sealed opens in every later one", () => {
  const { fromTag } = tokens.seal(invite(), ADDRESS, "h");
  expect(fromTag).toMatchInlineSnapshot(`"K2K5ccL2n0su-0TBk950lS4tDhmfSWIuixQJsLRgoAv30w"`);
  expect(tokens.openTag(fromTag, "c")).toEqual({ address: ADDRESS, plain: "t" });
});

test("any address and Contact come back, and the Contact keeps its parameters", () =>
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), fc.constantFrom("sip:s@mcptt.test", "sip:psi.example"), (id, uri) => {
      const address = `controlling/group/${id}`;
      const contact = header(tokens.seal(invite(`<${uri}>;+x="$&"`), address, "h:1"), "contact");
      expect(contact).toMatch(/^<sip:[\w-]+@h:1>;\+x="\$&"$/);
      expect(tokens.openUri(parseAddress(contact).uri)).toEqual({ address, plain: uri });
    }),
    { seed: 1 },
  ));

test("a token opens only unchanged, in its own place, with its own key", () => {
  const { fromTag } = tokens.seal(invite(), ADDRESS, "h");
  for (let at = 0; at < fromTag.length; at++) {
    const changed = fromTag.slice(0, at) + (fromTag[at] === "A" ? "B" : "A") + fromTag.slice(at + 1);
    expect([tokens.openTag(changed, "c"), tokens.openTag(fromTag.slice(0, at), "c")]).toEqual([undefined, undefined]);
  }
  expect(tokens.openTag(fromTag, "d")).toBeUndefined();
  expect(tokens.openUri(`sip:${fromTag}@h`)).toBeUndefined();
  expect(new RoutingTokens(new Keys(Buffer.alloc(32, 2)), "mcptt.test").openTag(fromTag, "c")).toBeUndefined();
});

test("a nonce is good for one public ID on one flow, for five minutes", () => {
  vi.useFakeTimers();
  const source = { transport: "udp", host: "127.0.0.1", port: 1 };
  const nonce = new Nonces(keys).issue("sip:a@h", source);
  const check = (aor = "sip:a@h", port = 1) => new Nonces(keys).check(nonce, aor, { ...source, port });
  expect([check()?.issuedAt, check("sip:b@h"), check("sip:a@h", 2)]).toEqual([Date.now(), undefined, undefined]);
  vi.advanceTimersByTime(300_000);
  expect(check()).toBeUndefined();
});
