import { expect, test } from "vitest";
import {
  createRequest,
  createResponse,
  DigestClient,
  digestChallenge,
  digestHa1,
  header,
  parseDigest,
  verifyDigest,
} from "../src/index.ts";

test.each([
  ["MD5", "8ca523f5e9506fed4657c9700eebdbec"],
  ["SHA-256", "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"],
])("RFC 7616 3.9.1 with %s", (algorithm, response) => {
  const credentials = parseDigest(
    `Digest uri="/dir/index.html", algorithm=${algorithm}, nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v",
     nc=00000001, cnonce="f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ", qop=auth, response="${response}"`,
  );
  const ha1 = (password) => digestHa1(algorithm, "Mufasa", "http-auth@example.org", password);
  expect(verifyDigest(credentials, "GET", ha1("Circle of Life"))).toBe(true);
  expect(verifyDigest(credentials, "GET", ha1("circle of life"))).toBe(false);
  expect(verifyDigest(credentials, "PUT", ha1("Circle of Life"))).toBe(false);
});

test("the client takes the strongest challenge and counts its uses", () => {
  const register = createRequest({ method: "REGISTER", uri: "sip:r", callId: "c", fromUri: "sip:u@r", fromTag: "f" });
  const challenge = (offers) => createResponse(register, 401, { headers: { "www-authenticate": offers } });
  const client = new DigestClient('u"1', "p");
  expect(client.challenged(challenge(["Basic realm=r", 'Digest nonce="n", qop="auth-int"']))).toBeUndefined();
  const offers = ["MD5", "SHA-256"].map((algorithm) => digestChallenge(algorithm, "r", "n", true));
  expect(client.challenged(challenge(offers))).toEqual({ stale: true });
  const credentials = parseDigest(header(client.authorise(client.authorise(register)), "authorization"));
  expect(Object.fromEntries(credentials)).toMatchObject({ username: 'u"1', algorithm: "SHA-256", nc: "00000002" });
  expect(verifyDigest(credentials, "REGISTER", digestHa1("SHA-256", 'u"1', "r", "p"))).toBe(true);
});
