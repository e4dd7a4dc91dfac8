import type { Envelope } from "@mcptt/proto/bus";
import { createResponse, isRequest, SipError, type SipMessage } from "@mcptt/sip";
import { isWireAddress } from "../bus/address.ts";
import { sipOf } from "../bus/envelope.ts";
import { Unavailable } from "../unavailable.ts";
import type { Input, RequestInput } from "./aggregate.ts";

/** Seconds. */
export const RETRY_AFTER = 2;

/** `undefined` for a payload from a later release. */
export function inputOf({ id, from, payload }: Envelope): Input | undefined {
  if (payload?.$case === "signal") return payload.value.kind && { kind: "signal", signal: payload.value.kind };
  if (!payload?.value.message) return undefined;
  const { message, flow, sourceHost } = payload.value;
  const peer = flow ? { address: "", flow } : { address: from, flow: undefined };
  if (!isRequest(message)) return { kind: "response", response: message, peer, sourceHost };
  const headers = message.headers.filter(({ name }) => name === "record-route");
  const transaction = { id, peer, request: { ...message, headers, parts: [] } };
  return { kind: "request", request: message, transaction, peer, sourceHost };
}

const expectsResponse = (message: SipMessage): boolean =>
  isRequest(message) && message.method !== "ACK" && message.method !== "CANCEL";

export function isNewFromWire(envelope: Envelope): boolean {
  const message = sipOf(envelope)?.message;
  return message !== undefined && isWireAddress(envelope.from) && expectsResponse(message) && !message.toTag;
}

export const needsAnswer = (input: Input): input is RequestInput =>
  input.kind === "request" && expectsResponse(input.request);

export function describeInput(input: Input): string {
  if (input.kind === "request") return input.request.method;
  if (input.kind === "response") return `${input.response.status} ${input.response.method}`;
  return input.kind === "signal" ? input.signal.$case : "timer";
}

/** How a request is answered when gathering or deciding threw. */
export function answerFor(error: unknown): SipError {
  if (error instanceof SipError) return error;
  if (error instanceof Unavailable) {
    return new SipError(503, "A service that this request needs is unavailable", { "retry-after": RETRY_AFTER });
  }
  return new SipError(500, "Internal error");
}

/** RFC 3261 8.1.3.1: the response that stands for a request going stale. */
export function timeoutResponse(request: Envelope): Envelope | undefined {
  const sip = sipOf(request);
  if (!sip?.message || !expectsResponse(sip.message)) return undefined;
  const message = isWireAddress(request.to)
    ? createResponse(sip.message, 408)
    : createResponse(sip.message, 503, { headers: { "retry-after": RETRY_AFTER } });
  return {
    id: `${request.id}.timeout`,
    from: request.to,
    to: request.from,
    after: "",
    staleAt: 0,
    traceparent: request.traceparent,
    payload: { $case: "sip", value: { message, flow: sip.flow, answers: request.id, sourceHost: "" } },
  };
}

/** The id of the request that this response shows to need no more repeats. */
export function requestSettledBy(envelope: Envelope): string | undefined {
  const { message, answers } = sipOf(envelope) ?? {};
  return answers && message && (message.status >= 200 || message.method === "INVITE") ? answers : undefined;
}
