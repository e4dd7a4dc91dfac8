import type { Envelope, Signal, Sip } from "@mcptt/proto/bus";
import { newId } from "../ids.ts";

export function signalEnvelope(
  from: string,
  to: string,
  signal: NonNullable<Signal["kind"]>,
  traceparent = "",
): Envelope {
  return {
    id: newId(),
    from,
    to,
    after: "",
    staleAt: 0,
    traceparent,
    payload: { $case: "signal", value: { kind: signal } },
  };
}

export const sipOf = ({ payload }: Envelope): Sip | undefined => (payload?.$case === "sip" ? payload.value : undefined);
