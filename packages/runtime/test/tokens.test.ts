import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterEach, expect, test, vi } from "vitest";
import { TokenVerifier, Unavailable } from "../src/index.ts";

const issuer = "https://mcptt.test/idms";
const mcpttId = "sip:user@mcptt.test";
const [ours, other, stronger] = await Promise.all(["ES256", "ES256", "ES384"].map((alg) => generateKeyPair(alg)));
const published = async (pairs) => ({
  issuer,
  jwks: JSON.stringify({
    keys: await Promise.all(
      Object.entries(pairs).map(async ([kid, pair]) => ({ ...(await exportJWK(pair.publicKey)), kid })),
    ),
  }),
});
const keys = await published({ ours, stronger });
const claims = { iss: issuer, exp: Date.now() / 1000 + 3600, scope: "3gpp:mc:ptt_service", mcptt_id: mcpttId };
const sign = (changes = {}, { key = ours.privateKey, ...header } = {}) =>
  new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg: "ES256", kid: "ours", ...header }).sign(key);
const verify = async (token) => new TokenVerifier(async () => keys).verify(await token);

afterEach(() => vi.useRealTimers());

test.each([
  {},
  { scope: "openid 3gpp:mc:ptt_service" },
  { scope: ["3gpp:mcptt:ptt_server"] },
  { mcptt_id: "SIP:user@MCPTT.test" },
])("TS 33.180 B.2.2: a token with %j names its user", async (changes) => {
  expect(await verify(sign(changes))).toEqual({ mcpttId });
});

async function withAnotherPayload() {
  const [genuine, changed] = await Promise.all([sign(), sign({ mcptt_id: "sip:chief@mcptt.test" })]);
  return genuine.split(".").with(1, changed.split(".")[1]).join(".");
}

test.each([
  ["another's signature", () => sign({}, { key: other.privateKey }), "signature"],
  ["a changed payload", withAnotherPayload, "signature"],
  ["an unknown key", () => sign({}, { key: other.privateKey, kid: "other" }), "no applicable key"],
  ["no signature", () => new UnsecuredJWT(claims).encode(), "alg"],
  ["an HMAC under the public keys", () => sign({}, { key: Buffer.from(keys.jwks), alg: "HS256" }), "alg"],
  ["another algorithm", () => sign({}, { key: stronger.privateKey, alg: "ES384", kid: "stronger" }), "alg"],
  ["another issuer", () => sign({ iss: "https://other.test" }), '"iss"'],
  ["a past expiry", () => sign({ exp: Date.now() / 1000 - 2 }), '"exp"'],
  ["no expiry", () => sign({ exp: undefined }), '"exp"'],
  ["a start in the future", () => sign({ nbf: claims.exp }), '"nbf"'],
  ["another scope", () => sign({ scope: "3gpp:mc:ptt_service_not" }), "scope"],
  ["no scope", () => sign({ scope: undefined }), "scope"],
  ["no owner", () => sign({ mcptt_id: undefined }), "no mcptt_id"],
  ["an owner that is no URI", () => sign({ mcptt_id: "user" }), "not a URI"],
  ["too many characters", () => sign({ padding: "a".repeat(8192) }), "over 8192"],
  ["no structure", () => "a.b", "Invalid"],
])("a token with %s is refused", async (_, token, fault) => {
  expect(await verify(token())).toEqual({ fault: expect.stringContaining(fault) });
});

test("a new key is fetched, but unknown keys cannot force more than a fetch in 10 s", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const fetchKeys = vi
    .fn()
    .mockResolvedValueOnce(keys)
    .mockResolvedValue(await published({ other }));
  const verifier = new TokenVerifier(fetchKeys);
  const token = await sign({}, { key: other.privateKey, kid: "other" });
  for (const _ of [1, 2]) expect((await verifier.verify(token)).fault).toContain("no applicable key");
  vi.advanceTimersByTime(10_001);
  expect(await verifier.verify(token)).toEqual({ mcpttId });
  expect(fetchKeys).toHaveBeenCalledTimes(2);
});

test("keys that cannot be had are no verdict, and are asked for again", async () => {
  const verifier = new TokenVerifier(vi.fn().mockRejectedValueOnce(new Unavailable()).mockResolvedValue(keys));
  await expect(verifier.verify(await sign())).rejects.toThrow(Unavailable);
  expect(await verifier.verify(await sign())).toEqual({ mcpttId });
});
