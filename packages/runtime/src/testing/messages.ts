import { readWarnings } from "@mcptt/mcptt";
import { header, type SipMessage } from "@mcptt/sip";
import { REFUSED_BY } from "../signalling/refusal.ts";

/** A message in a few words, such as "BYE" or "403/120 by 10.1.1.4.2 8a", for comparing whole outcomes. */
export function summary(message: SipMessage): string {
  if (!message.status) return message.method;
  const step = header(message, REFUSED_BY);
  return [message.status, ...readWarnings(message).map(({ code }) => code)].join("/") + (step ? ` by ${step}` : "");
}
