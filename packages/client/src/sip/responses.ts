import { readWarnings } from "@mcptt/mcptt";
import { header, type SipMessage } from "@mcptt/sip";

export const isChallenge = ({ status }: SipMessage): boolean => status === 401 || status === 407;

/** How an edge or an IMS core refuses a flow that is not registered. A refusal by an MCPTT function says more. */
export function mayBeForgotten(response: SipMessage): boolean {
  if (response.status !== 403) return isChallenge(response);
  return readWarnings(response).length === 0 && header(response, "mcptt-refused-by") === undefined;
}

export function retryAfterMs(response: SipMessage): number | undefined {
  const seconds = response.status === 503 ? Number.parseInt(header(response, "retry-after") ?? "", 10) : Number.NaN;
  // The extra spreads out the radios that were refused together.
  return seconds >= 0 ? seconds * 1000 + 50 + Math.random() * 250 : undefined;
}
