import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { identityProvider } from "../../../tests/support/identity-provider.ts";
import { parseSettings, TokenVerifier, Unavailable } from "../src/index.ts";

const mcpttId = "sip:user@mcptt.test";
const claims = { mcptt_id: mcpttId };
const own = await generateKeyPair("ES256");
const builtIn = { issuer: "https://mcptt.test/idms", jwks: JSON.stringify({ keys: [await exportJWK(own.publicKey)] }) };
const fault = (text) => ({ fault: expect.stringContaining(text) });

let provider: Awaited<ReturnType<typeof identityProvider>>;
let sign: (claims: object) => Promise<string>;
beforeEach(async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  provider = await identityProvider();
  sign = await provider.addKey("ES256", "first");
});
afterEach(() => {
  vi.useRealTimers();
  provider.close();
});

function verifierWith(env = {}) {
  const settings = parseSettings({}, { MCPTT_OIDC_ISSUER: provider.issuer, ...env });
  const verifier = new TokenVerifier(async () => builtIn, { settings, log: { warn() {} } });
  return async (token) => verifier.verify(await token);
}
const signWith = (key, alg, iss) =>
  new SignJWT({ ...claims, iss, exp: Date.now() / 1000 + 60, scope: "3gpp:mc:ptt_service" })
    .setProtectedHeader({ alg })
    .sign(key);

test.each(["RS256", "PS256", "ES384", "EdDSA"])("many %s tokens cost one discovery and one key set", async (alg) => {
  const token = (await provider.addKey(alg, "other"))(claims);
  const verify = verifierWith();
  expect(await Promise.all([verify(token), verify(token)])).toEqual([{ mcpttId }, { mcpttId }]);
  expect(provider.requests).toEqual(["/realm/.well-known/openid-configuration", "/keys"]);
});

test.each([true, false])(
  "a JWKS URL needs no discovery, and built-in tokens still work (issuer: %s)",
  async (named) => {
    const verify = verifierWith({ MCPTT_OIDC_JWKS_URL: provider.jwksUrl, ...(named ? {} : { MCPTT_OIDC_ISSUER: "" }) });
    expect(await verify(sign(claims))).toEqual({ mcpttId });
    expect(await verify(signWith(own.privateKey, "ES256", builtIn.issuer))).toEqual({ mcpttId });
    expect(await verify(sign({ ...claims, iss: builtIn.issuer }))).toHaveProperty("fault");
    expect(provider.requests).toEqual(["/keys"]);
  },
);

test("audience, claim and scope are as configured", async () => {
  const verify = verifierWith({ MCPTT_OIDC_AUDIENCE: "ptt", MCPTT_OIDC_CLAIM: "uri", MCPTT_OIDC_SCOPE: "talk" });
  const good = { aud: ["mail", "ptt"], uri: mcpttId, scope: undefined, scp: "read talk" };
  expect(await verify(sign(good))).toEqual({ mcpttId });
  expect(await verify(sign({ ...good, aud: "mail" }))).toEqual(fault('"aud"'));
  expect(await verify(sign({ ...good, ...claims, uri: undefined }))).toEqual(fault("no uri"));
  expect(await verify(sign({ ...good, scp: "read" }))).toEqual(fault("scope"));
  expect(await verify(sign({ ...good, exp: Date.now() / 1000 - 31 }))).toEqual(fault('"exp"'));
  expect(await verify(sign({ ...good, iss: "https://other.test" }))).toHaveProperty("fault");
});

test("a symmetric key is refused even when the provider publishes it, and so is a key that is too short", async () => {
  const secret = Buffer.alloc(32, 1);
  const signRsa = await provider.addKey("RS256", "short");
  provider.keys[1].n = provider.keys[1].n.slice(0, 172);
  provider.keys.push({ kty: "oct", k: secret.toString("base64url") });
  const verify = verifierWith();
  expect(await verify(signWith(secret, "HS256", provider.issuer))).toEqual(fault('"alg"'));
  expect(await verify(signRsa(claims))).toEqual(fault("cannot be used"));
});

test.each(["second", undefined])("rotation to the key %s: it works within 10 s", async (kid) => {
  const verify = verifierWith();
  await verify(sign(claims));
  const token = (await provider.addKey("ES256", kid))(claims);
  expect(await verify(token)).toHaveProperty("fault");
  vi.advanceTimersByTime(10_000);
  expect([await verify(token), await verify(sign(claims))]).toEqual([{ mcpttId }, { mcpttId }]);
});

test("a withdrawn key stops working once the keys are 5 minutes old", async () => {
  const verify = verifierWith();
  await verify(sign(claims));
  provider.keys.length = 0;
  vi.advanceTimersByTime(300_000);
  await expect.poll(() => verify(sign(claims))).toEqual(fault("no applicable key"));
});

test("through an outage known keys work, and an unknown one is no verdict", async () => {
  const verify = verifierWith();
  await verify(sign(claims));
  provider.answer = (response) => response.writeHead(503).end();
  const signNew = await provider.addKey("ES256", "second");
  vi.advanceTimersByTime(86_400_000);
  await expect(verify(signNew(claims))).rejects.toThrow(Unavailable);
  expect(await verify(sign(claims))).toEqual({ mcpttId });
  expect(provider.requests).toHaveLength(3);
  provider.answer = undefined;
  vi.advanceTimersByTime(10_000);
  expect(await verify(signNew(claims))).toEqual({ mcpttId });
});

test.each([
  ["over 262144 bytes", (response) => response.end(" ".repeat(262_145))],
  ["answered 302", (response) => response.writeHead(302, { location: "/keys" }).end()],
  ["not the JSON expected", (response) => response.end("<html>")],
  ["calls itself", (response) => response.end(JSON.stringify({ issuer: "x", jwks_uri: provider.jwksUrl }))],
  ["timeout", (response) => response.write("{")],
])("a provider's fault is named: %s", async (cause, answer) => {
  provider.answer = answer;
  const verify = verifierWith();
  for (const _ of [1, 2]) await expect(verify(sign(claims))).rejects.toThrow(cause);
  expect(provider.requests).toHaveLength(1);
});

test("wrong settings are named", () => {
  expect(() => verifierWith({ MCPTT_OIDC_ISSUER: "ftp://127.0.0.1" })).toThrow("MCPTT_OIDC_ISSUER: expected an http");
  expect(() => verifierWith({ MCPTT_OIDC_ISSUER: "", MCPTT_OIDC_AUDIENCE: "ptt" })).toThrow("must be set");
});
