import { KeyIssuer, type KeyMaterial } from "@mcptt/crypto";
import { expect, onTestFinished, test, vi } from "vitest";
import { KeyStore, MAX_WAITING } from "../src/key-server/key-store.ts";

const domain = { kmsUri: "kms.mcptt.test", periodSeconds: 3600, offsetSeconds: 0 };
const NOON = Date.UTC(2030, 0, 1, 12);
const ANN = "sip:ann@mcptt.test";

function countIssues() {
  const issue = vi.spyOn(KeyIssuer.prototype, "issue");
  onTestFinished(() => issue.mockRestore());
  return issue.mockImplementation((user, period) => ({ user, period }) as KeyMaterial);
}

test("replicas with one secret give the same keys, and another secret gives others", async () => {
  const [one, same, other] = await Promise.all(
    ["one", "one", "other"].map((secret) => new KeyStore(secret, domain).keysOf(ANN, NOON)),
  );
  for (const name of ["publicEncryptionKey", "publicAuthenticationKey", "decryptionKey"]) {
    expect(same[name]).toBe(one[name]);
    expect(other[name]).not.toBe(one[name]);
  }
});

test("a user's keys are worked out once a period, however often they are asked for", async () => {
  const issue = countIssues();
  const store = new KeyStore("secret", domain);
  const first = await Promise.all(Array.from({ length: 500 }, (_, n) => store.keysOf(ANN, NOON + n * 7200)));
  expect(new Set(first).size).toBe(1);
  expect((await store.keysOf(ANN, NOON + 3_600_000)).period).toBe(first[0].period + 1);
  expect(issue).toHaveBeenCalledTimes(2);
});

test("a user beyond the queue's limit is turned away, and served when it asks again", async () => {
  countIssues();
  const store = new KeyStore("secret", domain);
  const crowd = Array.from({ length: 2 * MAX_WAITING }, (_, n) => `sip:user-${n}@mcptt.test`);
  const answers = await Promise.all(crowd.map((user) => store.keysOf(user, NOON)));
  const turnedAway = crowd.filter((_, n) => answers[n] === undefined);
  expect(turnedAway).toEqual(crowd.slice(MAX_WAITING));
  expect(await store.keysOf(turnedAway[0], NOON)).toMatchObject({ user: turnedAway[0] });
});
