import { infoPart, referralContent } from "@mcptt/mcptt";
import { parseSettings } from "@mcptt/runtime";
import { createRequest } from "@mcptt/sip";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Admission } from "../src/inbound/admission.ts";
import { Peers } from "../src/peers.ts";
import { edgeSettings } from "../src/settings.ts";

const line = { method: "INVITE", uri: "sip:b@h", callId: "c", fromUri: "sip:a@h", fromTag: "f" };
const source = { transport: "udp", host: "127.0.0.1", port: 1 };
const priority = { headers: { "resource-priority": "mcpttp.15" } };
const refer = (content) => createRequest({ ...line, method: "REFER" }, content);
const referring = (embedded) => refer(referralContent(["sip:g@h"], embedded, "id"));
let transactions = 0;
let admission: Admission;

beforeEach(() => {
  vi.useFakeTimers();
  const env = { MCPTT_SIP_MAX_PENDING: "10", MCPTT_SIP_OVERLOAD_DELAY_MS: "100", MCPTT_TRUST: source.host };
  const settings = parseSettings(edgeSettings, env);
  admission = new Admission({ settings, peers: new Peers(settings), link: { bus: { connected: true } } });
});
afterEach(() => vi.useRealTimers());

function laneOf(request, load, transaction = String(transactions++)) {
  try {
    return admission.check(request, transaction, source, { pending: 0, delay: 0, ...load });
  } catch (error) {
    return error.status;
  }
}

test.each([
  ["a new request", createRequest(line), 10],
  ["a call with emergency-ind false", createRequest(line, { parts: [infoPart({ emergency: false })] }), 10],
  ["a REGISTER, whatever it claims", createRequest({ ...line, method: "REGISTER", toTag: "t" }, priority), 10],
  ["a call with Resource-Priority", createRequest(line, priority), 20],
  ["a call with emergency-ind", createRequest(line, { parts: [infoPart({ emergency: true })] }), 20],
  ["an alert", createRequest({ ...line, method: "MESSAGE" }, { parts: [infoPart({ alert: true })] }), 20],
  ["a call with imminentperil-ind", createRequest(line, { parts: [infoPart({ imminentPeril: true })] }), 20],
  ["a call by REFER", referring({ parts: [infoPart({ emergency: false })] }), 10],
  ["a REFER that embeds Resource-Priority", referring(priority), 20],
  ["a REFER that embeds emergency-ind", referring({ parts: [infoPart({ emergency: true })] }), 20],
  ["a REFER that leaves a call", refer({ headers: { "refer-to": "<sip:s@h;gr=1;method=BYE>" } }), 40],
  ["a request in a dialog", createRequest({ ...line, toTag: "t" }), 40],
])("the room for %s", (_, request, limit) => {
  expect(laneOf(request, { pending: limit - 1 })).not.toBe(503);
  expect(laneOf(request, { pending: limit })).toBe(503);
  expect(laneOf(request, { delay: Infinity }) === 503).toBe(limit === 10);
});

test.each([
  [100, 1000],
  [150, 600],
  [200, 200],
  [2000, 0],
])("at a delay of %i ms, %i of 1,000 new requests are let in, and all as soon as it has gone", (delay, count) => {
  const lanes = Array.from({ length: 1000 }, () => laneOf(createRequest(line), { delay }));
  expect(lanes.filter((lane) => lane === "ordinary").length).toBeCloseTo(count, -1.5);
  expect(laneOf(createRequest(line), {})).toBe("ordinary");
});

test("a short delay refuses none of a burst of 200, and a standing one lets in 50 a second", () => {
  const letIn = (count) =>
    Array.from({ length: count }, () => laneOf(createRequest(line), { delay: 500 })).filter((lane) => lane !== 503);
  expect(letIn(200)).toHaveLength(200);
  expect(letIn(1)).toHaveLength(0);
  vi.advanceTimersByTime(1000);
  expect(letIn(100)).toHaveLength(50);
  vi.advanceTimersByTime(60_000);
  expect(letIn(300)).toHaveLength(200);
});

test("a repeat of a refused request is refused, though the load has gone", () => {
  expect([laneOf(createRequest(line), { pending: 10 }, "one"), laneOf(createRequest(line), {}, "one")]).toEqual([
    503, 503,
  ]);
});

test("a user has the priority lane five times in ten seconds", () => {
  const request = createRequest(line, { headers: { "p-asserted-identity": "<sip:a@h>" } });
  const spend = () => admission.spendPriority(request, String(transactions++), source);
  for (let count = 0; count < 5; count++) spend();
  expect(spend).toThrow("overloaded");
  vi.advanceTimersByTime(10_000);
  expect(spend).not.toThrow();
});

test("MCPTT_TRUST takes addresses and ranges of both families, and names a wrong one", () => {
  const trusts = parseSettings(edgeSettings, { MCPTT_TRUST: "127.0.1.0/24, ::1" }).MCPTT_TRUST;
  expect(["127.0.1.9", "::1", "127.0.0.1", "::2"].map(trusts)).toEqual([true, true, false, false]);
  expect(parseSettings(edgeSettings, {}).MCPTT_TRUST("127.0.0.1")).toBe(false);
  for (const wrong of ["localhost", "127.0.0.1/33"]) {
    expect(() => parseSettings(edgeSettings, { MCPTT_TRUST: wrong })).toThrow(`got "${wrong}"`);
  }
});
