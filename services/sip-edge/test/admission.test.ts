import { parseSettings } from "@mcptt/runtime";
import { createRequest } from "@mcptt/sip";
import { expect, test } from "vitest";
import { Admission } from "../src/inbound/admission.ts";
import { edgeSettings } from "../src/settings.ts";

test("under load, priority calls go before other new requests, and dialogs before both", () => {
  const settings = parseSettings(edgeSettings, { MCPTT_SIP_MAX_PENDING: "10" });
  const admission = new Admission({ settings, link: { bus: { connected: true } } });
  const line = { method: "INVITE", uri: "sip:b@h", callId: "c", fromUri: "sip:a@h", fromTag: "f" };
  const source = { transport: "udp", host: "127.0.0.1", port: 1 };
  for (const [request, limit] of [
    [createRequest(line), 10],
    [createRequest(line, { headers: { "resource-priority": "mcpttp.15" } }), 20],
    [createRequest({ ...line, toTag: "t" }), 40],
  ]) {
    admission.check(request, source, limit - 1);
    expect(() => admission.check(request, source, limit)).toThrow("Too many pending requests");
  }
});

test("MCPTT_TRUST takes addresses and ranges of both families, and names a wrong one", () => {
  const trusts = parseSettings(edgeSettings, { MCPTT_TRUST: "127.0.1.0/24, ::1" }).MCPTT_TRUST;
  expect(["127.0.1.9", "::1", "127.0.0.1", "::2"].map(trusts)).toEqual([true, true, false, false]);
  expect(parseSettings(edgeSettings, {}).MCPTT_TRUST("127.0.0.1")).toBe(false);
  for (const wrong of ["localhost", "127.0.0.1/33"]) {
    expect(() => parseSettings(edgeSettings, { MCPTT_TRUST: wrong })).toThrow(`got "${wrong}"`);
  }
});
