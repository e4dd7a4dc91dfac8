import type { BodyPart } from "@mcptt/proto/sip";
import {
  establishDialog,
  type HeaderFields,
  header,
  listsOption,
  requestInDialog,
  SipError,
  type SipMessage,
  T1,
  TRANSACTION_TIMEOUT,
  toHeaders,
} from "@mcptt/sip";
import { required } from "../required.ts";
import { Refusal } from "../signalling/refusal.ts";
import type { Legs } from "./legs.ts";
import { cseqOf, type Leg } from "./state.ts";

/** For one INVITE. A BYE to a 2xx whose leg is gone skips this many sequence numbers. */
export const MAX_PRACKS = 8;

/** RFC 3262 3, for an INVITE that requires it. A second provisional response is dropped until the first has its PRACK. */
export function sendReliably(legs: Legs, leg: Leg, status: number, fields: HeaderFields, parts: BodyPart[]): void {
  if (leg.provisional) return;
  const rseq = (leg.rseq ?? 0) + 1;
  const headers = toHeaders({ ...fields, require: "100rel", rseq });
  const tag = leg.dialog.localTag;
  const { now } = legs.decision;
  legs.record({
    $case: "provisionalSent",
    value: { leg: tag, rseq, status, headers, parts, firstAt: now, repeatAt: now + T1 },
  });
  transmit(legs, legs.get(tag));
}

/** RFC 3262 3: at doubling intervals. Returns false when it is time to give up. */
export function repeatProvisional(legs: Legs, leg: Leg): boolean {
  const provisional = required(leg.provisional);
  const { now } = legs.decision;
  const waited = now - provisional.firstAt;
  if (waited >= TRANSACTION_TIMEOUT) {
    legs.close([leg], new SipError(504, "No PRACK"));
    return false;
  }
  const repeatAt = Math.min(now + waited + T1, provisional.firstAt + TRANSACTION_TIMEOUT);
  legs.record({ $case: "provisionalSent", value: { ...provisional, repeatAt } });
  transmit(legs, leg);
  return true;
}

function transmit({ decision }: Legs, { provisional, received, dialog }: Leg): void {
  const { status, headers, parts } = required(provisional);
  const fields: Record<string, string[]> = {};
  for (const { name, value } of headers) fields[name] = [...(fields[name] ?? []), value];
  decision.respond(required(received[0]).transaction, status, { headers: fields, parts, toTag: dialog.localTag });
}

/** RFC 3262 3. A PRACK may cross the final response. */
export function takePrack(legs: Legs, { dialog, rseq, received, ack }: Leg, prack: SipMessage): void {
  const [number, cseq, method] = (header(prack, "rack") ?? "").trim().split(/\s+/);
  const invite = received[0] ? cseqOf(received[0].transaction) : ack?.cseq;
  if (Number(number) !== rseq || method !== "INVITE" || Number(cseq) !== (invite ?? Number(cseq))) {
    throw new Refusal(481, "RFC 3262 3");
  }
  legs.record({ $case: "prackReceived", value: { leg: dialog.localTag, cseq: prack.cseq } });
}

/** RFC 3262 4: acknowledges a reliable provisional response in its early dialog. Returns false for a repeat. */
export function prackIfAsked(legs: Legs, { dialog, rseq: last }: Leg, response: SipMessage): boolean {
  const rseq = Number(header(response, "rseq"));
  if (!listsOption(response, "require", "100rel") || !response.toTag || !(rseq >= 1 && rseq < 2 ** 32)) return true;
  if (last !== undefined && rseq !== last + 1) return false;
  if (dialog.localCseq - response.cseq >= MAX_PRACKS) return false;
  const prack = requestInDialog(establishDialog(dialog, response), "PRACK", {
    headers: { rack: `${rseq} ${response.cseq} INVITE` },
  });
  legs.record({ $case: "prackSent", value: { leg: dialog.localTag, cseq: prack.cseq, rseq: Math.floor(rseq) } });
  legs.decision.send(prack, required(dialog.peer));
  return true;
}
