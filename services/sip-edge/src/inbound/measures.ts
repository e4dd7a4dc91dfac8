import { counter, gauge, queueDepth, type Span, startCallSpan } from "@mcptt/runtime";
import type { SipMessage } from "@mcptt/sip";
import { isUnderWay, type Load } from "./admission.ts";
import { METHODS } from "./checks.ts";

const requests = counter({
  name: "mcptt.sip.requests",
  help: "Well-formed requests from the wire, without retransmissions.",
  labels: ["method"],
});
const refusals = counter({
  name: "mcptt.sip.refusals",
  help: "Requests that the edge itself refused or challenged.",
  labels: ["status"],
});

export function measureLoad(load: () => Load): void {
  queueDepth.follow(() => load().pending, "edge");
  const help = "How long messages stand in the slowest queue, as overload control sees it.";
  gauge({ name: "mcptt.queue.delay", unit: "s", help }).follow(() => load().delay / 1000);
  refusals.of(503);
}

/** Counts a request, and starts its span. */
export function noteArrival(request: SipMessage): Span {
  // The method is the sender's text.
  const method = METHODS.includes(request.method) ? request.method : "other";
  requests.of(method).value++;
  const begins = isUnderWay(request) ? undefined : method === "INVITE" || method === "REFER" ? "call" : "other";
  return startCallSpan(`sip-edge ${method}`, request.callId, begins).setAttribute("sip.method", method);
}

export function noteRefusal(span: Span, status: number, cause: string): void {
  refusals.of(status).value++;
  span.setAttribute("mcptt.cause", cause);
}
