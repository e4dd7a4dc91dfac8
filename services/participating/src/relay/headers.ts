import { REFUSED_BY } from "@mcptt/runtime";
import { type HeaderFields, header, headerList, parseParameterised, type SipMessage } from "@mcptt/sip";

/** 10.1.1.3.1.1, on a 2xx step 4 and on a failure step 2. */
export const RESPONSE_HEADERS = ["warning", "retry-after", "min-se", REFUSED_BY];

export function copyHeaders(message: SipMessage, ...names: string[]): HeaderFields {
  return Object.fromEntries(names.map((name) => [name, headerList(message, name)]));
}

/** A redirect, a challenge or a demand for an extension was addressed to us, and means nothing further on. */
export function statusToPassOn({ status }: SipMessage): number {
  return (status >= 300 && status < 400) || [401, 407, 420, 421].includes(status) ? 480 : status;
}

/** RFC 5373, in lower case. */
export function answerModeIn(request: SipMessage, name: "answer-mode" | "priv-answer-mode"): string | undefined {
  const value = header(request, name);
  return value === undefined ? undefined : parseParameterised(value).value.toLowerCase();
}
