import { gzipSync } from "node:zlib";
import { createRequest } from "@mcptt/sip";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  affiliationCommandPart,
  aliasForm,
  presencePart,
  publishesAliases,
  readAffiliationCommand,
  readPresence,
} from "../src/index.ts";

const line = { method: "NOTIFY", uri: "sip:a@b.test", callId: "c", fromUri: "sip:a@b.test", fromTag: "t" };
const carrying = (part) => createRequest(line, { parts: [part] });
const id = fc.stringMatching(/^[a-z][a-z0-9&'-]{0,12}$/).map((name) => `sip:${name}@mcptt.test`);
const seeded = { seed: 9, numRuns: 100 };

test("what is written about aliases is read back, and is told from affiliations", () => {
  const status = fc.constantFrom("affiliating", "affiliated", "deaffiliating", "take-over-possible");
  const tuple = fc.record({
    id,
    affiliations: fc.array(fc.record({ group: id, status })),
    takeOver: fc.constant(true),
  });
  fc.assert(
    fc.property(fc.record({ entity: id, pId: fc.uuid(), tuples: fc.array(tuple) }), (presence) => {
      const message = carrying(presencePart(presence, aliasForm));
      expect(readPresence(message, aliasForm)).toEqual(presence);
      expect([
        publishesAliases(message),
        publishesAliases(carrying(presencePart({ ...presence, tuples: [] }))),
      ]).toEqual([true, false]);
    }),
    seeded,
  );
});

test("an affiliation command is read back", () => {
  fc.assert(
    fc.property(fc.record({ affiliate: fc.array(id), deaffiliate: fc.array(id) }), (command) => {
      expect(readAffiliationCommand(carrying(affiliationCommandPart(command)))).toEqual(command);
    }),
    seeded,
  );
});

test.each([
  ["is not gzip", Buffer.from("plain")],
  ["inflates beyond the limit", gzipSync(Buffer.alloc(300_000, " "))],
])("coded PIDF that %s gets 400", (_, content) => {
  const part = { type: "application/pidf+xml", headers: [{ name: "content-encoding", value: "gzip" }], content };
  expect(() => readPresence(carrying(part))).toThrow("is not gzip of at most 262144 bytes");
});
