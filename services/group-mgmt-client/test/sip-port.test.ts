import { createRequest, createResponse } from "@mcptt/sip";
import { afterEach, expect, test, vi } from "vitest";
import { SipPort } from "../src/outside/sip-port.ts";

afterEach(() => vi.useRealTimers());

function subscribing() {
  vi.useFakeTimers();
  const link = { send: vi.fn(), listen: vi.fn(), awaitAcknowledgement() {}, forget() {}, delay: { milliseconds: 0 } };
  const port = new SipPort(link);
  const statuses = [];
  port.users.set("call", { onResponse: ({ status }) => statuses.push(status) });
  const uri = "sip:gms@gms.test";
  const request = createRequest({ method: "SUBSCRIBE", uri, callId: "call", fromUri: uri, fromTag: "ours" });
  port.send(request, {});
  return { link, request, statuses };
}

test("a response through another edge ends the request's repeats", () => {
  const { link, request, statuses } = subscribing();
  const payload = { $case: "sip", value: { message: createResponse(request, 200), answers: "" } };
  link.listen.mock.calls[0][1]({ id: "stray", to: link.send.mock.calls[0][0].from, staleAt: 0, payload }, () => {});
  vi.advanceTimersByTime(40_000);
  expect([statuses, link.send.mock.calls.length]).toEqual([[200], 1]);
});

test("a request that no edge takes ends in 408", () => {
  const { statuses } = subscribing();
  vi.advanceTimersByTime(40_000);
  expect(statuses).toEqual([408]);
});
